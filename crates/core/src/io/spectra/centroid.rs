//! From a profile, which samples each peak many times, to one m/z a peak.

use crate::spectrum::Peak;

/// Files mislabel spectra both ways, and text formats say nothing, so the points decide: in a profile, the strongest
/// maxima have close, evenly spaced neighbours on both sides that are a good part of their height.
pub(super) fn looks_like_profile(points: &[Peak], declared: Option<bool>) -> bool {
    // An ion trap samples more coarsely than a 4+ isotope pattern is spaced; only its own word tells them apart.
    let (widest_step, share) = match declared {
        Some(true) => (0.21, 0.5),
        _ => (0.105, 0.8),
    };
    let mut maxima: Vec<(f32, bool)> = (points.windows(3))
        .filter(|w| w[1].intensity > w[0].intensity && w[1].intensity >= w[2].intensity)
        .map(|w| {
            let (left, right) = (w[1].mz - w[0].mz, w[2].mz - w[1].mz);
            let is_sampled = left.max(right) <= widest_step
                && left.max(right) < 1.5 * left.min(right)
                && w[0].intensity + w[2].intensity > 0.3 * w[1].intensity;
            (w[1].intensity, is_sampled)
        })
        .collect();
    if maxima.len() > 20 {
        maxima.select_nth_unstable_by(20, |a, b| b.0.total_cmp(&a.0));
        maxima.truncate(20);
    }
    let sampled = maxima.iter().filter(|(_, is_sampled)| *is_sampled).count();
    sampled as f32 > share * maxima.len() as f32
}

/// Each local maximum becomes a peak of its height, at the centre of the points above half that height.
pub(super) fn centroid(points: &[Peak]) -> Vec<Peak> {
    let step = |index: usize| points[index + 1].mz - points[index].mz;
    // Files leave out runs of zeros, so a step much wider than those beside it parts two peaks.
    let joins = |index: usize| {
        let beside = (index.saturating_sub(1)..(index + 2).min(points.len() - 1)).map(step);
        step(index) <= 0.25 && step(index) <= 3.0 * beside.fold(f32::MAX, f32::min)
    };
    let mut peaks = Vec::new();
    let mut start = 0;
    while start < points.len() {
        let mut end = start;
        let mut walk = |goes_on: fn(f32, f32) -> bool| {
            while end + 1 < points.len()
                && goes_on(points[end].intensity, points[end + 1].intensity)
                && joins(end)
            {
                end += 1;
            }
            end
        };
        let apex = walk(|here, next| next >= here);
        let end = walk(|here, next| next <= here);
        peaks.extend(centre(&points[start..=end], points[apex].intensity));
        start = end + 1;
    }
    peaks
}

/// Weighing by the excess over half height keeps a point that only just passes it from pulling the centre.
fn centre(hill: &[Peak], height: f32) -> Option<Peak> {
    let (mut weight, mut moment) = (0.0, 0.0);
    for point in hill {
        let excess = f64::from((point.intensity - height / 2.0).max(0.0));
        weight += excess;
        moment += excess * f64::from(point.mz);
    }
    (weight > 0.0).then(|| Peak {
        mz: gaussian_centre(hill, height).unwrap_or(moment / weight) as f32,
        intensity: height,
    })
}

/// With few points on a peak, the Gaussian through its top three is far closer than any mean.
fn gaussian_centre(hill: &[Peak], height: f32) -> Option<f64> {
    let high = hill.iter().filter(|point| point.intensity > height / 2.0);
    let top = (hill.windows(3)).find(|w| w[1].intensity == height)?;
    if high.count() > 4 || top.iter().any(|point| point.intensity <= 0.0) {
        return None;
    }
    let [(x0, y0), (x1, y1), (x2, y2)] =
        [0, 1, 2].map(|i| (f64::from(top[i].mz), f64::from(top[i].intensity).ln()));
    let (rise, fall) = ((y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1));
    (rise > fall).then(|| (x0 + x1) / 2.0 + (x2 - x0) / 2.0 * rise / (rise - fall))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn gaussian_peaks_are_found_within_two_ppm(
            offsets in prop::collection::vec(0.0..0.9_f64, 3..12),
            points_a_sigma in 0.8..4.0_f64,
        ) {
            let centres: Vec<f64> = (offsets.iter().enumerate()).map(|(i, at)| 500.0 + i as f64 + at).collect();
            let (sigma, step) = (0.006, 0.006 / points_a_sigma);
            let points: Vec<Peak> = (0..(14.0 / step) as usize)
                .map(|index| 499.0 + index as f64 * step)
                .map(|mz| (mz, centres.iter().map(|c| 1e4 * (-0.5 * ((mz - c) / sigma).powi(2)).exp()).sum::<f64>()))
                .filter(|&(_, height)| height > 1.0)
                .map(|(mz, height)| Peak { mz: mz as f32, intensity: height as f32 })
                .collect();
            prop_assert!(looks_like_profile(&points, None));
            let peaks = centroid(&points);
            prop_assert_eq!(peaks.len(), centres.len());
            for (peak, centre) in peaks.iter().zip(&centres) {
                prop_assert!((f64::from(peak.mz) - centre).abs() < 1e-3);
            }
            prop_assert!(!looks_like_profile(&peaks, Some(true)));
        }
    }
}
