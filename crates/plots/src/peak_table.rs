//! The numbers behind a spectrum plot.

use crate::Trace;

/// A row for each peak, tab-separated, with its likeliest ion. Spectra are numbered from the top of the plot.
pub fn peak_table(traces: &[Trace]) -> String {
    let mut table = "spectrum\tpeptide\tmz\tintensity\tion\tppm\n".to_owned();
    for (number, trace) in (1..).zip(traces) {
        let mut ions = vec![None; trace.peaks.len()];
        trace.likeliest().for_each(|ion| ions[ion.peak] = Some(ion));
        for (peak, ion) in trace.peaks.iter().zip(ions) {
            let error = ion.and_then(|ion| trace.error(ion));
            table += &format!(
                "{number}\t{}\t{}\t{}\t{}\t{}\n",
                trace.peptide,
                peak.mz,
                peak.intensity,
                ion.map_or(String::new(), |mark| mark.ion.to_string()),
                error.map_or(String::new(), |(_, ppm)| format!("{ppm:.1}")),
            );
        }
    }
    table
}
