//! What a saved spectrum plot says of itself.

use crate::{Sheet, SpectrumPlot, Trace};

const FIRST_PANEL_HEIGHT: f64 = 460.0;
const FURTHER_PANEL_HEIGHT: f64 = 180.0;
const SHADING: &str = "Residues on green are at least 90% sure, and those on yellow at least 50%.";

impl SpectrumPlot {
    pub fn sheet(&self) -> Sheet {
        let Some(first) = self.traces.first() else {
            return Sheet::default();
        };
        let is_one_spectrum = (self.traces.iter()).all(|it| it.peaks == first.peaks);
        let note = |(index, trace): (usize, &Trace)| {
            let place = match (self.traces.len(), index) {
                (1, _) => String::new(),
                (2, 0) => "Above: ".to_owned(),
                (2, _) => "Below: ".to_owned(),
                _ => format!("{}: ", index + 1),
            };
            place + &facts(trace, !is_one_spectrum)
        };
        let mut notes: Vec<_> = self.traces.iter().enumerate().map(note).collect();
        if self.traces.iter().any(|it| !it.confidence.is_empty()) {
            notes.push(SHADING.to_owned());
        }
        let further = self.traces.len() - 1;
        let (kind, others) = match further {
            0 => ("spectrum", String::new()),
            _ if is_one_spectrum => ("mirror", String::new()),
            _ => ("spectra", format!(" and {further} more")),
        };
        let title = match first.source.title.as_str() {
            "" => "Spectrum",
            title => title,
        };
        Sheet {
            title: format!("{title}{others}"),
            notes,
            name_parts: vec![
                kind.to_owned(),
                first.source.file.clone(),
                first.source.title.clone(),
                first.peptide.sequence(),
            ],
            height: FIRST_PANEL_HEIGHT + FURTHER_PANEL_HEIGHT * further as f64,
        }
    }
}

fn facts(trace: &Trace, with_title: bool) -> String {
    let source = &trace.source;
    let facts = [
        with_title.then(|| source.title.clone()),
        (!trace.peptide.is_empty()).then(|| trace.peptide.to_string()),
        (source.precursor_mz).map(|mz| format!("precursor m/z {:.4}", mz.0)),
        source.charge.map(|charge| format!("charge {charge}+")),
        Some(source.file.clone()),
    ];
    Vec::from_iter(facts.into_iter().flatten().filter(|it| !it.is_empty())).join(" · ")
}
