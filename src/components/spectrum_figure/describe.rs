//! What the spectrum plot says of the residue or the peak under the pointer.

use ionladder_core::chem::Peptide;
use ionladder_plots::{SpectrumPlot, Spot};

use super::residues::mass_of;
use crate::format::{decimal, percent};

/// The most explanations of one peak that are listed.
const MAX_IONS: usize = 3;

pub fn describe_residue(plot: &SpectrumPlot, index: usize) -> Option<String> {
    let trace = plot.traces.first()?;
    let letter = char::from(*trace.peptide.letters().get(index)?);
    let sure = trace
        .confidence
        .get(index)
        .map(|&chance| format!(", {} sure", percent(chance)));
    Some(format!(
        "Residue {}: {letter}{}",
        index + 1,
        sure.unwrap_or_default()
    ))
}

/// With an `anchor`, the last line is the step from that peak to this one, with those of `residues` that fit it.
pub fn describe_peak(
    plot: &SpectrumPlot,
    spot: Spot,
    anchor: Option<(usize, usize)>,
    residues: &[Peptide],
) -> Option<Vec<String>> {
    let trace = plot.traces.get(spot.trace)?;
    let peak = trace.peaks.get(spot.peak)?;
    let share = trace.relative_intensity()(spot.peak);
    let mut lines = vec![
        format!("m/z {:.4}", peak.mz),
        format!("intensity {:.3e} ({share:.1}%)", peak.intensity),
    ];
    let ions = trace.ions.iter().filter(|ion| ion.peak == spot.peak);
    lines.extend(ions.take(MAX_IONS).map(|ion| match trace.error(ion) {
        Some((da, ppm)) => format!(
            "{}: {} ppm, {} Da",
            ion.name,
            decimal(ppm, 1),
            decimal(da, 4)
        ),
        None => ion.name.clone(),
    }));
    if anchor == Some((spot.trace, spot.peak)) {
        lines.push("Measuring from here: point at another peak".to_owned());
    } else if let Some(from) =
        anchor.and_then(|(trace, peak)| plot.traces.get(trace)?.peaks.get(peak))
    {
        let step = (f64::from(peak.mz) - f64::from(from.mz)).abs();
        let tolerance = (trace.instrument.fragment_tolerance).at(peak.mz.max(from.mz).into());
        let mut parts = vec![format!("{step:.4} from m/z {:.2}", from.mz)];
        for (charge, note) in [(1.0, ""), (2.0, " at 2+")] {
            let fits = |residue: &&Peptide| (mass_of(residue) / charge - step).abs() < tolerance;
            let fitting = residues.iter().filter(fits);
            parts.extend(fitting.map(|residue| format!("{residue}{note}")));
        }
        lines.push(parts.join(" · "));
    }
    Some(lines)
}
