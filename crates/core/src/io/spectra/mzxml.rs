//! mzXML 1.1 to 3.2, with scans side by side or nested in their parents.

use super::binary::{Numbers, Packing};
use super::{Draft, Parser};
use crate::io::number::{charges, number};
use crate::io::xml::{Element, Node, Xml};
use crate::io::{Problem, Text};

pub(super) struct MzXml<'a> {
    xml: Xml<'a>,
    content: Vec<u8>,
    count: u32,
    open: Option<Draft>,
    /// From a `peaks` element that holds no intensities; they come in the next.
    mz: Vec<f64>,
}

impl<'a> MzXml<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self {
            xml: Xml::new(text),
            content: Vec::new(),
            count: 0,
            open: None,
            mz: Vec::new(),
        }
    }
}

/// An XML duration, such as `PT1M30.5S`.
fn seconds(duration: &str) -> Option<f64> {
    let Some((_, time)) = duration.split_once('T') else {
        return number(duration);
    };
    let part = |part: &str| {
        let units = [('H', 3600.0), ('M', 60.0), ('S', 1.0)];
        (units.iter()).find_map(|&(unit, size)| Some(number(part.strip_suffix(unit)?)? * size))
    };
    time.split_inclusive(['H', 'M', 'S']).map(part).sum()
}

fn start_scan(scan: &Element<'_>, index: u32) -> Option<Draft> {
    (scan.number("msLevel") == Some(2.0)).then(|| Draft {
        title: (scan.get("num")).map_or(String::new(), |scan| format!("scan={scan}")),
        retention_seconds: scan.get("retentionTime").and_then(|time| seconds(&time)),
        is_negative: scan.text("polarity") == "-",
        is_electron_activated: scan.text("filterLine").contains("@etd"),
        is_profile: scan.number("centroided").map(|flag| flag == 0.0),
        ..Draft::new(scan.line, index)
    })
}

impl Parser for MzXml<'_> {
    fn next_draft(&mut self) -> Result<Option<Draft>, Problem> {
        loop {
            let element = match self.xml.next_node()? {
                Node::Open(element) => element,
                Node::Close(tag) if tag.local_name().as_ref() == b"scan" && self.open.is_some() => {
                    return Ok(self.open.take());
                }
                Node::End => return Ok(None),
                _ => continue,
            };
            let line = element.line;
            match (element.name(), &mut self.open) {
                (b"scan", _) => {
                    // A scan's own peaks come before the scans that it holds.
                    let parent =
                        std::mem::replace(&mut self.open, start_scan(&element, self.count));
                    self.count = self.count.saturating_add(1);
                    if parent.is_some() {
                        return Ok(parent);
                    }
                }
                (b"precursorMz", Some(draft)) if draft.precursor_mz.is_none() => {
                    draft.charges = (["precursorCharge", "possibleCharges"].iter())
                        .filter_map(|name| charges(&element.get(name)?))
                        .find(|charges| !charges.is_empty())
                        .unwrap_or_default();
                    if let Some(method) = element.get("activationMethod") {
                        draft.add_activation(&method);
                    }
                    self.xml.read_content(&mut self.content)?;
                    draft.set_precursor(line, String::from_utf8_lossy(&self.content).trim());
                }
                (b"peaks", Some(draft)) => {
                    let packing = Packing {
                        numbers: match element.text("precision").as_str() {
                            "64" => Numbers::Float64,
                            _ => Numbers::Float32,
                        },
                        is_deflated: element.text("compressionType") == "zlib",
                        is_big_endian: true,
                    };
                    let content = element.text("contentType");
                    self.xml.read_content(&mut self.content)?;
                    let values = draft.unpack(line, packing, &mut self.content);
                    match content.as_str() {
                        "" | "m/z-int" => {
                            let column = |first| {
                                Vec::from_iter(values.iter().copied().skip(first).step_by(2))
                            };
                            // Writers put a pair of zeros in a scan without peaks.
                            if values != [0.0, 0.0] {
                                draft.add_peaks(&column(0), &column(1));
                            }
                        }
                        "m/z" => self.mz = values,
                        "intensity" => draft.add_peaks(&std::mem::take(&mut self.mz), &values),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_read_in_every_unit() {
        assert_eq!(seconds("PT1H2M3.5S"), Some(3723.5));
        assert_eq!(seconds("PT1.5M"), Some(90.0));
        assert_eq!(seconds("PTS"), None);
    }
}
