//! Ion mobility: an ion is seen in many scans of a frame, each time at a slightly different m/z.

use super::Draft;
use crate::spectrum::Peak;

/// How far the points of one ion lie from its strongest: as a share of the m/z, and at least.
const SPREAD: f32 = 40e-6;
const LEAST_SPREAD: f32 = 0.006;

/// The frame of a lone mobility scan, whose native id is like `frame=7 scan=120`.
pub(super) fn frame_of(draft: &Draft) -> Option<u32> {
    let value = |key| (draft.title.split(' ')).find_map(|part| part.strip_prefix(key));
    value("scan=").and(value("frame="))?.parse().ok()
}

/// Sorts the points, and adds up those of the same m/z.
pub(super) fn sum_repeats(points: &mut Vec<Peak>) {
    points.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    points.dedup_by(|point, kept| {
        let is_repeat = point.mz == kept.mz;
        if is_repeat {
            kept.intensity = (kept.intensity + point.intensity).min(1e30);
        }
        is_repeat
    });
}

/// One peak for each ion, at the weighted mean of its sorted points. The strongest point takes its neighbours first, so
/// that a dense spectrum does not run together.
pub(super) fn sum_ions(mut points: Vec<Peak>) -> Vec<Peak> {
    let mut strongest_first = Vec::from_iter(0..points.len());
    strongest_first.sort_by(|&a, &b| points[b].intensity.total_cmp(&points[a].intensity));
    let mut peaks = Vec::new();
    for index in strongest_first {
        let top = points[index];
        if top.intensity <= 0.0 {
            continue;
        }
        let spread = (top.mz * SPREAD).max(LEAST_SPREAD);
        let start = points.partition_point(|point| point.mz < top.mz - spread);
        let end = points.partition_point(|point| point.mz <= top.mz + spread);
        let (mut sum, mut moment) = (0.0, 0.0);
        for point in &mut points[start..end] {
            let intensity = f64::from(std::mem::take(&mut point.intensity));
            sum += intensity;
            moment += intensity * f64::from(point.mz);
        }
        peaks.push(Peak {
            mz: (moment / sum) as f32,
            intensity: sum.min(1e30) as f32,
        });
    }
    peaks
}
