//! How strong each peak is, against the whole spectrum and against its neighbours.

use crate::spectrum::Peak;

#[derive(Debug, Clone, Copy)]
pub struct RatedPeak {
    pub mz: f32,
    /// Relative to the mean of the five strongest peaks.
    pub intensity: f32,
    /// See [`level`].
    pub level: f32,
    /// 0 for the strongest.
    pub rank: u16,
    /// The rank, from 1 for the strongest to about 0.
    pub standing: f32,
    /// The level against the strongest peak nearby: 1 for that peak itself.
    pub prominence: f32,
    /// For charges 1 to 3, how well the next isotope peak fits: 0 to 1.
    pub isotope_after: [f32; 3],
    /// How well it fits as an isotope peak of an earlier one: 0 to 1.
    pub is_isotope: f32,
}

/// A relative intensity on a logarithmic scale, on which 1 stays 1 and a thousandth is 0.
pub fn level(intensity: f32) -> f32 {
    (1.0 + intensity.log10() / 3.0).max(0.0)
}

/// The peaks must be by rising m/z, and of positive intensity. Their isotopes are not yet marked.
pub(super) fn rate(peaks: &[Peak]) -> Vec<RatedPeak> {
    // Positive floats are in the order of their bits.
    let key = |(peak, index): (&Peak, u64)| u64::from(!peak.intensity.to_bits()) << 32 | index;
    let mut order = Vec::from_iter(peaks.iter().zip(0..).map(key));
    order.sort_unstable();
    let order = Vec::from_iter(order.into_iter().map(|key| key as u32 as usize));
    let strongest = &order[..order.len().min(5)];
    let reference: f32 = strongest
        .iter()
        .map(|&index| peaks[index].intensity / strongest.len() as f32)
        .sum();
    let mut rated: Vec<RatedPeak> = (peaks.iter())
        .map(|peak| {
            let intensity = (peak.intensity / reference).max(1e-9);
            RatedPeak {
                mz: peak.mz,
                intensity,
                level: level(intensity),
                rank: 0,
                standing: 0.0,
                prominence: 0.0,
                isotope_after: [0.0; 3],
                is_isotope: 0.0,
            }
        })
        .collect();
    for (rank, &index) in order.iter().enumerate() {
        rated[index].rank = rank as u16;
        rated[index].standing = 1.0 - (1.0 + rank as f32 / 4.0).ln() / 4.7;
    }
    let levels = Vec::from_iter(rated.iter().map(|peak| peak.level.to_bits() as i32));
    let (mut start, mut end) = (0, 0);
    for (rated, &Peak { mz, .. }) in rated.iter_mut().zip(peaks) {
        start += (peaks[start..].iter())
            .take_while(|peak| peak.mz < mz - 56.0)
            .count();
        end += (peaks[end..].iter())
            .take_while(|peak| peak.mz <= mz + 56.0)
            .count();
        // No level is negative, and the greatest of integers is found a vector at a time.
        let highest = levels[start..end]
            .iter()
            .fold(0, |highest, &level| level.max(highest));
        rated.prominence = 1.0 - 1.5 * (f32::from_bits(highest as u32) - rated.level);
    }
    rated
}
