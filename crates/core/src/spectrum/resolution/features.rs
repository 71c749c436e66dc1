//! The signs of a spectrum's resolution. Most count peaks by how far they miss a distance or a mass that is known exactly.

use std::sync::LazyLock;

use crate::chem::{ISOTOPE_STEP, residue_mass};
use crate::spectrum::{Peak, keep_most_intense};

/// The last few are zero, to fill the network's lanes.
pub const FEATURE_COUNT: usize = 48;

/// Isotopes and light ions are sought among so many of the strongest peaks, and steps among so many.
const MOST_PEAKS: usize = 150;
const MOST_STEPPED: usize = 40;
/// The upper edges of the classes of a miss, in m/z.
const MISSES: [f32; 5] = [0.004, 0.012, 0.03, 0.08, 0.3];
/// The same for the distance between neighbours, which a trap merges below about half a unit.
const SPACINGS: [f32; 5] = [0.1, 0.25, 0.45, 0.8, 1.5];
/// The same for how far a light peak lies from the mass defect of peptides.
const DEFECTS: [f32; 5] = [0.03, 0.06, 0.1, 0.16, 1.0];
const LIGHT_MZ: f32 = 350.0;
const FRAGMENT_MZ_A_NUCLEON: f32 = 1.000_55;
/// The immonium ions of H, F, K and Y, and y1 of K, with and without its ammonia, and of R.
const LIGHT_IONS: [f32; 7] = [
    110.0713, 120.0808, 129.1022, 136.0757, 147.1128, 130.0863, 175.119,
];
/// Ammonia, water and carbon monoxide.
const LOSSES: [f32; 3] = [17.026_55, 18.010_56, 27.994_91];
const LONGEST_STEP: usize = 186;

/// The mass of the residue of each nominal mass. Those that share theirs with another, or are often modified, are left out.
static RESIDUES: LazyLock<[Option<f32>; LONGEST_STEP + 1]> = LazyLock::new(|| {
    let mut residues = [None; _];
    for mass in b"GASPVTLNDEHFRYW".iter().filter_map(|&c| residue_mass(c)) {
        residues[mass.0.round() as usize] = Some(mass.0 as f32);
    }
    residues
});

#[derive(Default)]
struct Counts([f32; 5]);

impl Counts {
    fn add(&mut self, edges: &[f32; 5], value: f32) {
        if let Some(class) = edges.iter().position(|&edge| value.abs() <= edge) {
            self.0[class] += 1.0;
        }
    }
}

/// The distance of each two peaks up to `widest` apart, and how a miss there compares with one at m/z 800.
fn gaps(peaks: &[Peak], widest: f32) -> impl Iterator<Item = (f32, f32)> {
    peaks.iter().enumerate().flat_map(move |(place, below)| {
        (peaks[place + 1..].iter())
            .map(|above| (above.mz - below.mz, 0.6 + above.mz / 2000.0))
            .take_while(move |&(gap, _)| gap < widest)
    })
}

/// `all` are by rising m/z.
pub fn features(all: &[Peak]) -> [f32; FEATURE_COUNT] {
    let mut peaks = all.to_vec();
    keep_most_intense(&mut peaks, MOST_PEAKS);
    let mut strongest = peaks.clone();
    keep_most_intense(&mut strongest, MOST_STEPPED);

    let [mut residues, mut losses] = [(); _].map(|()| Counts::default());
    let (masses, mut steps) = (&*RESIDUES, 0.0);
    for (gap, scale) in gaps(&strongest, LONGEST_STEP as f32 + 0.5) {
        steps += 1.0;
        if let Some(&Some(residue)) = masses.get((gap + 0.5) as usize) {
            residues.add(&MISSES, (gap - residue) / scale);
        } else if let Some(loss) = LOSSES.iter().find(|&loss| (gap - loss).abs() < 0.5) {
            losses.add(&MISSES, (gap - loss) / scale);
        }
    }
    let [mut isotopes, mut half_isotopes] = [(); _].map(|()| Counts::default());
    for (gap, scale) in gaps(&peaks, 1.5) {
        isotopes.add(&MISSES, (gap - ISOTOPE_STEP.0 as f32) / scale);
        half_isotopes.add(&MISSES, (gap - ISOTOPE_STEP.0 as f32 / 2.0) / scale);
    }
    let [mut spacings, mut defects, mut light_ions] = [(); _].map(|()| Counts::default());
    (all.windows(2)).for_each(|pair| spacings.add(&SPACINGS, pair[1].mz - pair[0].mz));
    for peak in peaks.iter().take_while(|peak| peak.mz < LIGHT_MZ) {
        let nucleons = peak.mz / FRAGMENT_MZ_A_NUCLEON;
        defects.add(&DEFECTS, nucleons - nucleons.round());
        (LIGHT_IONS.iter()).for_each(|ion| light_ions.add(&MISSES, peak.mz - ion));
    }
    let is_in_tenths = |peak: &&Peak| (10.0 * peak.mz - (10.0 * peak.mz).round()).abs() < 0.004;
    let in_tenths = strongest.iter().filter(is_in_tenths).count() as f32;

    let classes = [
        residues,
        losses,
        isotopes,
        half_isotopes,
        spacings,
        defects,
        light_ions,
    ];
    let counts = classes.into_iter().flat_map(|counts| counts.0);
    let totals = [all.len() as f32, strongest.len() as f32, steps];
    let values = (counts.map(|count| count.ln_1p() - 1.0))
        .chain(totals.map(|count| count.ln_1p() - 4.0))
        .chain([in_tenths / strongest.len().max(1) as f32]);
    let mut features = [0.0; FEATURE_COUNT];
    (features.iter_mut().zip(values)).for_each(|(feature, value)| *feature = value);
    features
}

#[cfg(test)]
mod tests {
    use super::*;

    fn peaks(mzs: impl IntoIterator<Item = f32>) -> Vec<Peak> {
        let peak = |mz| Peak { mz, intensity: 1.0 };
        mzs.into_iter().map(peak).collect()
    }

    #[test]
    fn a_step_of_glycine_is_counted_by_how_far_it_misses() {
        for (class, miss) in [0.0, -0.008, 0.02, 0.05, -0.2].into_iter().enumerate() {
            let features = features(&peaks([743.0, 800.021_5 + miss]));
            let counted = (0..35).filter(|&place| features[place] > -1.0);
            assert_eq!(Vec::from_iter(counted), [class]);
        }
    }

    #[test]
    fn any_peaks_give_finite_features() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 0..300 {
            let span = [1e-3, 1.0, 2e3, 1e30][count % 4];
            let mut peaks = peaks((0..count).map(|_| span * rng.f32()));
            keep_most_intense(&mut peaks, count);
            assert!(features(&peaks).iter().all(|value| value.is_finite()));
        }
    }
}
