//! Scan numbers, from native ids, titles and lists. A place in a file, such as `index=7`, is never taken for one.

/// Native ids with one of these count their scans anew in each function or frame.
const COUNTED_WITHIN: [&str; 3] = ["function=", "frame=", "declaration="];

/// The scan that a native id or a title names: `controllerType=0 controllerNumber=1 scan=7`, `scanId=7`, `scans: 7`,
/// `Scan 7`, `FinneganScanNumber: 7` or `run.7.7.2`. Of several scans, the first.
pub fn scan_in_title(title: &str) -> Option<u32> {
    let title = title.to_ascii_lowercase();
    // msconvert fills `run.7.7.2` with the index where the native id that follows has no scan.
    let native_id = title.split_once("nativeid:").map(|(_, id)| id);
    let named = native_id.unwrap_or(&title);
    if COUNTED_WITHIN.iter().any(|key| named.contains(key)) {
        return None;
    }
    after_keyword(named).or_else(|| match native_id {
        Some(_) => None,
        None => title.split_whitespace().find_map(scan_in_dta_name),
    })
}

fn after_keyword(title: &str) -> Option<u32> {
    title.match_indices("scan").find_map(|(start, scan)| {
        let before = title[..start].trim_end_matches("finnegan");
        if before.ends_with(|c: char| c.is_alphanumeric() || c == '_') {
            return None;
        }
        let rest = &title[start + scan.len()..];
        let rest = (["s", "id", "number", " number"].iter())
            .find_map(|ending| rest.strip_prefix(ending))
            .unwrap_or(rest);
        // `scan7` may be part of a file's name.
        let value = rest.strip_prefix(['=', ':', ' ', '\t'])?;
        leading_scan(value.trim_start_matches(['=', ':', ' ', '\t', '"', '#']))
    })
}

/// Sequest's `run.first.last.charge.dta`, in lower case. Titles leave out the ending, and an unknown charge.
fn scan_in_dta_name(name: &str) -> Option<u32> {
    // SCIEX numbers its samples, periods, cycles and experiments in this way.
    if name.starts_with("locus:") {
        return None;
    }
    let stem = name.strip_suffix(".dta");
    let scan = |name: &str| {
        let mut parts = name.rsplit('.');
        let (charge, last, first, _run) =
            (parts.next()?, parts.next()?, parts.next()?, parts.next()?);
        let (first, last) = (scan_number(first)?, scan_number(last)?);
        let is_charge = charge.len() <= 2 && charge.bytes().all(|byte| byte.is_ascii_digit());
        // Without the ending, only the repeat tells these numbers from a date.
        (is_charge && (first == last || (stem.is_some() && first < last))).then_some(first)
    };
    // pParse adds the precursor's rank.
    scan(stem.unwrap_or(name)).or_else(|| scan(stem?.rsplit_once('.')?.0))
}

/// The scan in the name of a DTA file, which may come with its folders and be gzipped.
pub(super) fn scan_in_file_name(path: &str) -> Option<u32> {
    let name = path.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
    scan_in_dta_name(name.trim_end_matches(".gz"))
}

/// The first scan in a field that is meant for scans: `7`, `7-9`, `7,12`, or PEAKS's `F1:7`.
pub(super) fn first_scan(list: &str) -> Option<u32> {
    let is_fraction = |name: &str| {
        name.strip_prefix(['F', 'f'])
            .and_then(scan_number)
            .is_some()
    };
    let list = list.trim();
    let after_fraction = list.split_once(':').filter(|(name, _)| is_fraction(name));
    let scans = after_fraction.map_or(list, |(_, scans)| scans);
    // `15 scans` is a count.
    leading_scan(scans).filter(|_| !scans.ends_with(char::is_alphabetic))
}

/// The number that a text starts with, unless that is the start of a word or has decimals.
fn leading_scan(text: &str) -> Option<u32> {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"._".contains(c));
    scan_number(text[..end.unwrap_or(text.len())].trim_end_matches('.'))
}

/// `7`, `0007` or `7.0`. Scans count from 1, and writers put 0 or -1 for one that they do not know.
pub(super) fn scan_number(text: &str) -> Option<u32> {
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    let is_whole = decimals.bytes().all(|digit| digit == b'0');
    whole.parse().ok().filter(|&scan| is_whole && scan > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_give_their_scan() {
        for title in [
            "scan=17",
            "controllerType=0 controllerNumber=1 scan=17",
            "controllerType=0 controllerNumber=1 scan=17 [PRECURSOR=controllerType=0 scan=16]",
            "scanId=17",
            "run.raw:scan=17 charge=2",
            "File193 Spectrum9 scans: 17",
            "File: \"a.raw\"; SpectrumID: \"9\"; scans: \"17\"",
            "Elution from: 1.5 to 1.5 FinneganScanNumber: 17",
            "3: Scan 17 (rt=1.5)",
            "Scan Number: 17",
            "run.17.17.2",
            "my run.00017.00017.",
            "run.17.19.2.DTA",
            "run.17.17.2.0.dta",
            "run.3.3.2 File:\"run.raw\", NativeID:\"controllerType=0 controllerNumber=1 scan=17\"",
        ] {
            assert_eq!(scan_in_title(title), Some(17), "{title}");
        }
    }

    #[test]
    fn other_numbers_are_not_taken_for_scans() {
        for title in [
            "",
            "17",
            "run:17",
            "index=17",
            "spectrum=17",
            "scan=0",
            "scan=-1",
            "scan=99999999999",
            "Cmpd 17, +MSn(450.6), 22.5 min",
            "sample=1 period=1 cycle=17 experiment=2",
            "function=2 process=0 scan=17",
            "frame=9 scan=17",
            "merged=3 frame=9 scanStart=17 scanEnd=19",
            "run.17.17.2 File:\"run.mgf\", NativeID:\"index=17\"",
            "Locus:1.1.1.1.2",
            "run.2024.05.17",
            "Sum of 2 scans in range 17 to 19",
            "prescan=17",
            "scan17.raw",
            "full scan 17.5 min",
        ] {
            assert_eq!(scan_in_title(title), None, "{title}");
        }
    }

    #[test]
    fn a_list_gives_its_first_scan() {
        for list in ["17", " 0017", "17.0", "17-19", "17,30", "17;30", "F2:17"] {
            assert_eq!(first_scan(list), Some(17), "{list}");
        }
        for list in ["", "0", "-1", "a-b", "run:17", "1.7e1", "17.5", "17 scans"] {
            assert_eq!(first_scan(list), None, "{list}");
        }
    }
}
