//! Puts the peaks of any spectrum on one scale, by their rank and their height, overall and nearby (He and Ma 2010).

use crate::spectrum::cleaning::RatedPeak;

/// For each peak, from 1 for the strongest to near 0.
pub fn significance(peaks: &[RatedPeak]) -> Vec<f32> {
    const NEARBY: f32 = 56.0;
    let standing = |peak: &RatedPeak, among: &[RatedPeak]| {
        let mut heights: Vec<f32> = among.iter().map(|other| other.intensity).collect();
        heights.sort_unstable_by(|a, b| b.total_cmp(a));
        let top = heights.iter().take(3).sum::<f32>() / heights.len().min(3) as f32;
        let rank = heights.partition_point(|&height| height > peak.intensity) + 1;
        ((rank as f32).ln(), (top / peak.intensity).max(1.0).ln())
    };
    let mut strongest = peaks.to_vec();
    strongest.sort_unstable_by_key(|peak| peak.rank);
    let top = strongest
        .iter()
        .take(3)
        .map(|peak| peak.intensity)
        .sum::<f32>()
        / peaks.len().min(3) as f32;
    let rate = |peak: &RatedPeak| {
        let nearby = peaks.partition_point(|other| other.mz < peak.mz - NEARBY)
            ..peaks.partition_point(|other| other.mz <= peak.mz + NEARBY);
        let (local_rank, local_ratio) = standing(peak, &peaks[nearby]);
        let (rank, ratio) = (
            f32::from(peak.rank + 1).ln(),
            (top / peak.intensity).max(1.0).ln(),
        );
        let weakness = 0.22 * rank + 0.4 * local_rank + 0.05 * ratio + 0.33 * local_ratio;
        (1.0 - weakness / 5.0).max(0.05).powi(2)
    };
    peaks.iter().map(rate).collect()
}
