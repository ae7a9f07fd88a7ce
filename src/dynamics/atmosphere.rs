//! The density of the upper atmosphere through the solar cycle. It is good to a factor of about two, and is
//! used only for ratios: how much faster or slower an orbit decayed at another date and height.

use crate::orbit::constants::{DAYS_PER_YEAR, EARTH_RADIUS_KM};

/// Quarterly means of the observed 10.7 cm solar flux, from 1958 on. Measured by the Dominion Radio
/// Astrophysical Observatory; averaged from CelesTrak's daily space-weather file, with flares capped at 350.
#[rustfmt::skip]
const FLUX_SFU: &[u16] = &[
    239, 229, 235, 225, 238, 214, 211, 178, 173, 164, 168, 143, 111, 105, 112, 94, 99, 95, 83, 85, // 1958
    79, 84, 81, 82, 76, 70, 69, 75, 76, 76, 75, 79, 88, 97, 108, 116, 152, 131, 142, 148, // 1963
    168, 142, 140, 147, 160, 154, 139, 151, 164, 162, 144, 154, 137, 109, 112, 115, 128, 126, 121, 109, // 1968
    100, 98, 91, 85, 81, 88, 88, 90, 75, 70, 82, 77, 74, 72, 72, 75, 79, 83, 88, 98, // 1973
    132, 146, 134, 162, 197, 173, 179, 217, 191, 209, 178, 217, 194, 192, 211, 213, 201, 159, 164, 176, // 1978
    128, 132, 120, 100, 126, 119, 84, 75, 74, 77, 73, 75, 78, 72, 69, 78, 73, 84, 87, 98, // 1983
    109, 126, 153, 175, 221, 206, 208, 219, 193, 182, 194, 190, 233, 199, 201, 199, 206, 133, 124, 139, // 1988
    133, 113, 93, 100, 102, 79, 79, 84, 84, 76, 73, 75, 72, 70, 71, 75, 74, 74, 82, 94, // 1993
    98, 108, 129, 136, 137, 145, 158, 175, 181, 183, 183, 174, 164, 170, 175, 221, 204, 172, 180, 164, // 1998
    134, 124, 121, 139, 111, 99, 111, 105, 96, 93, 99, 85, 79, 82, 78, 85, 78, 74, 69, 72, // 2003
    73, 68, 66, 69, 70, 70, 69, 74, 83, 74, 80, 83, 100, 101, 110, 144, 119, 119, 125, 118, // 2008
    115, 122, 111, 143, 160, 132, 137, 156, 133, 125, 105, 109, 99, 90, 86, 80, 76, 76, 83, 73, // 2013
    70, 71, 69, 69, 71, 71, 67, 69, 71, 69, 71, 84, 75, 77, 82, 93, 111, 127, 126, 135, // 2018
    173, 155, 162, 150, 164, 178, 215, 207, 180, 143, 150, 147, 140, 128, // 2023
];
const QUARTERS_IN_A_CYCLE: i64 = 44;

/// Outside the record, its first or last cycle repeats.
fn solar_flux_sfu(days: f64) -> f64 {
    let quarters = (days / DAYS_PER_YEAR + 2000.0 - 1958.0) * 4.0 - 0.5;
    let (last, cycle) = (FLUX_SFU.len() as i64 - 1, QUARTERS_IN_A_CYCLE);
    let at = |n: i64| {
        let n = if n > last {
            last - (last - n).rem_euclid(cycle)
        } else if n < 0 {
            n.rem_euclid(cycle)
        } else {
            n
        };
        f64::from(FLUX_SFU[n as usize])
    };
    let (whole, share) = (quarters.floor() as i64, quarters - quarters.floor());
    at(whole) * (1.0 - share) + at(whole + 1) * share
}

pub struct Air {
    pub density_kg_m3: f64,
    pub scale_height_km: f64,
}

/// Nitrogen, oxygen, helium and hydrogen in diffusive equilibrium above 200 km, at an exospheric temperature
/// that rises in proportion to the solar flux.
pub fn air(height_km: f64, days: f64) -> Air {
    air_at(height_km, 480.0 + 3.5 * solar_flux_sfu(days))
}

fn air_at(height_km: f64, temperature_k: f64) -> Air {
    const BASE_KM: f64 = 200.0;
    /// g₀ times the atomic mass unit over Boltzmann's constant, in K/km.
    const LAPSE: f64 = 1.1795;
    let (base, radius) = (EARTH_RADIUS_KM + BASE_KM, EARTH_RADIUS_KM + height_km.max(100.0));
    let geopotential_km = EARTH_RADIUS_KM.powi(2) * (1.0 / base - 1.0 / radius);
    // Hydrogen escapes from a hot atmosphere.
    let hydrogen = 2e-16 * (1000.0 / temperature_k).powi(6);
    let (mut density_kg_m3, mut slope) = (0.0, 0.0);
    for (mass, at_base_kg_m3) in [(28.0, 1.4e-10), (16.0, 8e-11), (4.0, 6.5e-14), (1.0, hydrogen)] {
        let per_km = LAPSE * mass / temperature_k;
        let density = at_base_kg_m3 * (-per_km * geopotential_km).exp();
        density_kg_m3 += density;
        slope += density * per_km * (EARTH_RADIUS_KM / radius).powi(2);
    }
    Air { density_kg_m3, scale_height_km: density_kg_m3 / slope }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The US Standard Atmosphere 1976, whose exosphere is at 1,000 K.
    #[test]
    fn densities_follow_the_standard_atmosphere() {
        for (height_km, published) in
            [(200.0, 2.54e-10), (400.0, 2.80e-12), (600.0, 1.14e-13), (800.0, 1.14e-14), (1000.0, 3.56e-15)]
        {
            let ratio = air_at(height_km, 1000.0).density_kg_m3 / published;
            assert!((0.75..1.35).contains(&ratio), "{height_km} km: {ratio}");
        }
    }

    #[test]
    fn the_cycle_goes_on_outside_the_record() {
        for year in [-3000.0, -60.0, 40.0, 7000.0] {
            assert!(
                (solar_flux_sfu(year * DAYS_PER_YEAR) - solar_flux_sfu((year + 11.0) * DAYS_PER_YEAR)).abs()
                    < 1e-6
            );
        }
    }
}
