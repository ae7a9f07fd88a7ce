//! The paper's model of observation error (section 6.3).

use super::random_stream;
use crate::orbit::Keplerian;
use rand::RngExt;

/// Keeps the noise's streams apart from those that draw the fragments.
const FIRST_STREAM: u64 = 1 << 63;

/// Multiplies each element by 1 + τ s, with τ drawn from −1, 0 and 1 for each, and s = 0.001 for a,
/// 0.05 for e and 0.005 for the angles. An orbit that this would open or bury is left as it was.
pub fn with_noise(elements: &Keplerian, seed: u64, index: usize) -> Keplerian {
    let mut random = random_stream(seed, FIRST_STREAM + index as u64);
    let mut blur = |value: f64, share: f64| value * (1.0 + share * f64::from(random.random_range(-1..=1)));
    let noisy = Keplerian {
        a_km: blur(elements.a_km, 0.001),
        e: blur(elements.e, 0.05),
        i_deg: blur(elements.i_deg, 0.005).min(180.0),
        raan_deg: blur(elements.raan_deg, 0.005).rem_euclid(360.0),
        argp_deg: blur(elements.argp_deg, 0.005).rem_euclid(360.0),
        mean_anomaly_deg: blur(elements.mean_anomaly_deg, 0.005).rem_euclid(360.0),
    };
    if noisy.check().is_ok() && noisy.perigee_height_km() > 0.0 { noisy } else { *elements }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_element_takes_three_values_equally_often_and_independently() {
        let clean = Keplerian { a_km: 20_000.0, e: 0.1, i_deg: 20.0, ..Keplerian::default() };
        let mut counts = [[0; 3]; 3];
        for index in 0..9_000 {
            let noisy = with_noise(&clean, 1, index);
            let tau = [(noisy.a_km - 20_000.0) / 20.0, (noisy.i_deg - 20.0) / 0.1];
            assert!(tau.iter().all(|t| (t - t.round()).abs() < 1e-9));
            counts[(tau[0] + 1.5) as usize][(tau[1] + 1.5) as usize] += 1;
        }
        assert!(counts.as_flattened().iter().all(|count| (880..1120).contains(count)), "{counts:?}");
    }
}
