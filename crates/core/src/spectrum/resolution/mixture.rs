//! Whether a file holds spectra of one resolution or of both, and where to part them.

use crate::spectrum::Resolution;
use crate::tensor::sigmoid;

/// Greater log odds than this count as this.
const SUREST: f32 = 20.0;
/// A whole run holds noise and chemicals that the network never saw, so its odds count for only so much.
const TRUST: f32 = 0.8;
/// Both kinds must explain the odds better than one does, by so many nats.
const LEAST_GAIN: f64 = 2.0;
const HALVINGS: usize = 40;

/// The resolution of each of a file's spectra, from the log odds that each is of low resolution.
pub fn resolutions(odds: &[f32]) -> Vec<Resolution> {
    let odds = Vec::from_iter(odds.iter().map(|odds| odds.clamp(-SUREST, SUREST)));
    let boundary = match share_of_low(&odds) {
        Some(share) => boundary(&odds, share),
        None if odds.iter().sum::<f32>() > 0.0 => f32::NEG_INFINITY,
        None => f32::INFINITY,
    };
    let resolution = |&odds: &f32| match odds > boundary {
        true => Resolution::Low,
        false => Resolution::High,
    };
    odds.iter().map(resolution).collect()
}

/// The likeliest share, unless one kind alone will do.
fn share_of_low(odds: &[f32]) -> Option<f64> {
    let ratios = Vec::from_iter(odds.iter().map(|odds| f64::from(TRUST * odds).exp()));
    let likelihoods = |share: f64| ratios.iter().map(move |ratio| 1.0 + share * (ratio - 1.0));
    // The log likelihood is concave in the share.
    let (mut least, mut most) = (0.0, 1.0);
    for _ in 0..HALVINGS {
        let share = (least + most) / 2.0;
        let slopes =
            (ratios.iter().zip(likelihoods(share))).map(|(ratio, own)| (ratio - 1.0) / own);
        match slopes.sum::<f64>() > 0.0 {
            true => least = share,
            false => most = share,
        }
    }
    let fit = |share| likelihoods(share).map(f64::ln).sum::<f64>();
    (fit(least) > fit(0.0).max(fit(1.0)) + LEAST_GAIN).then_some(least)
}

/// Where two Gaussians of one width cross. A few spectra that stand well apart from the rest need not be sure ones.
fn boundary(odds: &[f32], share: f64) -> f32 {
    let prior = (share / (1.0 - share)).ln() as f32;
    let [high, low] = [-1.0, 1.0].map(|side| {
        let weighted = || (odds.iter()).map(|&own| (own, sigmoid(side * (TRUST * own + prior))));
        let count: f32 = weighted().map(|(_, weight)| weight).sum();
        let mean = weighted().map(|(own, weight)| own * weight).sum::<f32>() / count;
        let squares = weighted().map(|(own, weight)| weight * (own - mean).powi(2));
        (mean, squares.sum::<f32>())
    });
    let variance = (high.1 + low.1) / odds.len() as f32;
    let crossing = (high.0 + low.0) / 2.0 - variance * prior / (low.0 - high.0);
    // No spectrum is parted against both its own odds and the shares.
    let by_shares = -prior / TRUST;
    crossing.clamp(by_shares.min(0.0), by_shares.max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn around(mean: f32, count: usize) -> Vec<f32> {
        let mut rng = fastrand::Rng::with_seed(1);
        Vec::from_iter((0..count).map(|_| mean + 6.0 * (rng.f32() - rng.f32())))
    }

    fn count_low(parts: &[Vec<f32>]) -> usize {
        let all = resolutions(&parts.concat());
        all.iter().filter(|&&own| own == Resolution::Low).count()
    }

    #[test]
    fn faint_spectra_and_a_stray_one_go_with_the_rest() {
        let doubtful = around(0.0, 200);
        let [high, low] = [-1.0, 1.0].map(|side| {
            count_low(&[
                around(side * 14.0, 2000),
                doubtful.clone(),
                vec![side * -7.0],
            ])
        });
        assert_eq!([high, low], [0, 2201]);
    }

    #[test]
    fn either_kind_is_found_at_any_share() {
        for (high, low) in [(2000, 5), (2000, 100), (50, 50), (1, 1), (5, 2000)] {
            assert_eq!(count_low(&[around(-16.0, high), around(14.0, low)]), low);
        }
    }

    #[test]
    fn a_lone_spectrum_goes_by_its_own_odds() {
        let counts = [vec![], vec![-1.0], vec![1.0], vec![1e9]].map(|odds| count_low(&[odds]));
        assert_eq!(counts, [0, 0, 1, 1]);
    }
}
