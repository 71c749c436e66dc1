//! The ions that two members of a group both show, a label apart. Noise and co-isolated peptides do not follow the
//! label, which the rescorer, given one spectrum at a time, cannot see.

use crate::score::chain::Chain;
use crate::score::ions::ION_KINDS;
use crate::score::processed::ProcessedSpectrum;

/// How many b and y ions of charge 1 or 2 have peaks at two different m/z. Each member has its own chain.
pub fn count_shifted_ions(members: &[ProcessedSpectrum], chains: &[Chain]) -> usize {
    if members.len() < 2 {
        return 0;
    }
    let bonds = 1..chains[0].cleavages.len() - 1;
    let ions = bonds.flat_map(|bond| ION_KINDS[..4].iter().map(move |kind| (bond, kind)));
    ions.filter(|&(bond, kind)| {
        let mut seen = members.iter().zip(chains).filter_map(|(member, chain)| {
            let mz = kind.mz(&chain.cleavages[bond], member.charge)?;
            member.index.find(mz, 0.0).map(|_| mz)
        });
        (seen.next()).is_some_and(|first| seen.any(|other| (other - first).abs() > 0.5))
    })
    .count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::{Chemistry, Peptide, fragments};
    use crate::simulate::Simulation;
    use crate::spectrum::Peak;
    use crate::testing::observed;

    #[test]
    fn only_ions_that_follow_the_label_count() {
        let chemistry = Chemistry::default();
        let count = |measured: [&str; 2], candidate: [&str; 2]| {
            let members = measured.map(|text| {
                let peptide: Peptide = text.parse().unwrap();
                let mut spectrum = Simulation::default().spectrum(&peptide);
                let ions = fragments(&peptide, 1).into_iter();
                let peak = |mz: f64| Peak {
                    mz: mz as f32,
                    intensity: 100.0,
                };
                let plain = ions.filter(|ion| ion.is_plain() && ion.charge == 1);
                spectrum.peaks = plain.map(|ion| peak(ion.mz.0)).collect();
                (spectrum.peaks).edit(|peaks| peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz)));
                ProcessedSpectrum::new(&observed(spectrum), 2, &chemistry)
            });
            let chains = candidate.map(|text| Chain::new(&text.parse().unwrap(), &chemistry));
            count_shifted_ions(&members, &chains)
        };
        let (pair, repeats) = (["LVNEFAK", "LVNEFAK[+8.0142]"], ["LVNEFAK"; 2]);
        assert_eq!(count(pair, pair), 6);
        assert_eq!(count(pair, ["LVENFAK", "LVENFAK[+8.0142]"]), 5);
        assert_eq!(count(repeats, repeats), 0);
    }
}
