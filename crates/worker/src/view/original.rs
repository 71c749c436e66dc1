//! The spectrum that another tool's result came from, where the user has added that too.

use ionladder_core::io::FileKind;
use ionladder_core::pipeline::Run;
use ionladder_core::spectrum::Spectrum;

/// Tools round the precursor's m/z, and some recalibrate it.
const MZ_SLACK: f64 = 0.02;
/// Some give the retention time in hundredths of a minute.
const SECONDS_SLACK: f32 = 0.5;

/// The entry that has the peaks for another tool's result. Where several fit equally well, none is taken.
pub fn original_of(run: &Run, entry: usize) -> Option<usize> {
    let result = run.entries.get(entry)?;
    if run.files[result.file].kind() == FileKind::Spectra {
        return None;
    }
    let spectra = run.entries.iter().map(|entry| &*entry.spectrum);
    find(&result.spectrum, spectra)
}

fn find<'a>(result: &Spectrum, spectra: impl Iterator<Item = &'a Spectrum>) -> Option<usize> {
    // Every run has a scan 7, so a number needs the precursor to bear it out.
    let stem = result.title.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_named = !["", "scan=", "index="].contains(&stem);
    let fits = |spectrum: &Spectrum| match result.precursor_mz.zip(spectrum.precursor_mz) {
        _ if spectrum.peaks.is_empty() => false,
        Some((own, other)) => (own.0 - other.0).abs() <= MZ_SLACK,
        None => is_named && spectrum.title == result.title,
    };
    let scan = scan_of(&result.title);
    let clues: [&dyn Fn(&Spectrum) -> bool; 3] = [
        &|spectrum| spectrum.title == result.title,
        &|spectrum| scan.is_some() && scan_of(&spectrum.title) == scan,
        &|spectrum| {
            (result.retention_seconds.zip(spectrum.retention_seconds))
                .is_some_and(|(own, other)| (own - other).abs() <= SECONDS_SLACK)
        },
    ];
    let fitting: Vec<_> = spectra.enumerate().filter(|(_, it)| fits(it)).collect();
    clues.iter().find_map(|clue| {
        let mut found = fitting.iter().filter(|(_, spectrum)| clue(spectrum));
        found
            .next()
            .filter(|_| found.next().is_none())
            .map(|&(entry, _)| entry)
    })
}

/// From `scan=7`, `7`, `run:7` or `run.7.7.2`.
fn scan_of(title: &str) -> Option<u64> {
    if let Some((_, rest)) = title.rsplit_once("scan=") {
        return rest
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok();
    }
    if let Ok(scan) = title.rsplit(':').next()?.parse() {
        return Some(scan);
    }
    let mut parts = title.rsplit('.').skip(1).map(str::parse::<u64>);
    let (last, first) = (parts.next()?.ok()?, parts.next()?.ok()?);
    (first == last).then_some(first)
}

#[cfg(test)]
mod tests {
    use ionladder_core::chem::Mz;
    use ionladder_core::spectrum::Peak;

    use super::*;

    #[test]
    fn a_result_gets_the_one_spectrum_that_fits_it() {
        let result = |title: &str, mz: Option<f64>, retention_seconds| Spectrum {
            title: title.to_owned(),
            precursor_mz: mz.map(Mz),
            retention_seconds,
            ..Spectrum::default()
        };
        let spectra = [
            ("controllerType=0 controllerNumber=1 scan=7", 500.25, 60.0),
            ("scan=8", 500.25, 61.2),
            ("liver 9", 620.3, 70.0),
            ("scan=8", 500.25, 300.0),
        ]
        .map(|(title, mz, seconds)| Spectrum {
            peaks: vec![Peak {
                mz: 147.1,
                intensity: 1.0,
            }]
            .into(),
            ..result(title, Some(mz), Some(seconds))
        });
        for (title, mz, seconds, expected) in [
            ("run.00007.00007.2", Some(500.251), None, Some(0)),
            ("F1:7", Some(500.25), None, Some(0)),
            ("scan=7", Some(733.4), Some(60.0), None),
            ("scan=8", Some(500.25), None, None),
            ("scan=8", Some(500.25), Some(300.0), Some(3)),
            ("index=1", Some(620.3), Some(70.2), Some(2)),
            ("liver 9", None, None, Some(2)),
            ("scan=8", None, Some(300.0), None),
        ] {
            let found = find(&result(title, mz, seconds), spectra.iter());
            assert_eq!(found, expected, "{title} {mz:?} {seconds:?}");
        }
    }
}
