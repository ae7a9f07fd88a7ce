//! The names of resonances, and how an orbit moves in one.

use crate::dynamics::{
    AngleMotion, Forces, SecularRates, Strengths, moon_node_rad, sun_longitude_rad, track_drift_rad_day,
    track_longitude_deg,
};
use crate::orbit::constants::{MOON_NODE_RATE_DEG_DAY, SUN_RATE_DEG_DAY};
use crate::orbit::{Epoch, Keplerian};
use std::fmt;
use std::sync::LazyLock;

/// A resonance, which prints as its name.
///
/// `1:1` and `2:1` are with the Earth's rotation. The others are lunisolar or secular, and named after their angle: a
/// sum of the argument of perigee `w`, the node `O`, the Moon's node `N` and the Sun's longitude `S`, such as `2w+O`.
/// Three have their usual names instead: `critical` for `w`, `polar` for `O` and `lunar-node` for `O-N`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Resonance {
    word: &'static str,
    multiples: Multiples,
}

/// Of ω, Ω, Ω☾ and λ☉ in a secular resonance's angle.
pub type Multiples = [i8; 4];

const USUAL_NAMES: [(Multiples, &str); 3] =
    [([1, 0, 0, 0], "critical"), ([0, 1, 0, 0], "polar"), ([0, 1, -1, 0], "lunar-node")];

/// Every angle that the Moon's hexadecapole or a quadrupole has, in lowest terms and in order of name.
static SECULAR: LazyLock<Vec<(String, Multiples)>> = LazyLock::new(|| {
    let own = (0..=4).flat_map(|p| (-4..=4).map(move |m| [p, m])).filter(|&own| own > [0, 0]);
    let all = own.flat_map(|[p, m]| (-2..=2).flat_map(move |l| (-2..=2).map(move |s| [p, m, l, s])));
    let name = |multiples| match USUAL_NAMES.iter().find(|(usual, _)| *usual == multiples) {
        Some((_, word)) => (*word).into(),
        None => sum(multiples, ["w", "O", "N", "S"], ["+", "-"]),
    };
    let mut named: Vec<_> = all.filter(|&k| lowest_terms(k) == k).map(|k| (name(k), k)).collect();
    named.sort();
    named
});

/// Divided by their common factor, with the first that is not zero positive.
pub fn lowest_terms(multiples: Multiples) -> Multiples {
    let first = multiples.into_iter().find(|&k| k != 0).unwrap_or(1);
    let factor = (1..=first.abs()).rfind(|factor| multiples.iter().all(|k| k % factor == 0)).unwrap_or(1);
    multiples.map(|k| k / factor * first.signum())
}

fn sum(multiples: Multiples, symbols: [&str; 4], [plus, minus]: [&str; 2]) -> String {
    let mut text = String::new();
    for (k, symbol) in multiples.into_iter().zip(symbols).filter(|&(k, _)| k != 0) {
        if !text.is_empty() {
            text += if k > 0 { plus } else { minus };
        }
        text.extend(char::from_digit(k.unsigned_abs().into(), 10).filter(|&digit| digit != '1'));
        text += symbol;
    }
    text
}

impl Resonance {
    const TESSERAL: [Self; 2] =
        [Self { word: "1:1", multiples: [0; 4] }, Self { word: "2:1", multiples: [0; 4] }];

    /// The name used in tables and in the catalogue.
    pub fn word(self) -> &'static str {
        self.word
    }

    #[doc(hidden)]
    pub fn from_word(word: &str) -> Option<Self> {
        Self::TESSERAL.into_iter().find(|tesseral| tesseral.word == word).or_else(|| {
            let (word, multiples) =
                &SECULAR[SECULAR.binary_search_by(|(name, _)| name.as_str().cmp(word)).ok()?];
            Some(Self { word, multiples: *multiples })
        })
    }

    #[doc(hidden)]
    pub fn tesseral(revolutions_per_day: f64) -> Self {
        Self::TESSERAL[usize::from(revolutions_per_day > 1.0)]
    }

    #[doc(hidden)]
    pub fn secular(multiples: Multiples) -> Option<Self> {
        let multiples = lowest_terms(multiples);
        SECULAR.iter().find(|(_, k)| *k == multiples).map(|(word, _)| Self { word, multiples })
    }

    /// `None` for a tesseral resonance.
    #[doc(hidden)]
    pub fn multiples(self) -> Option<Multiples> {
        Some(self.multiples).filter(|&multiples| multiples != [0; 4])
    }

    /// What to call the resonant angle.
    #[doc(hidden)]
    pub fn angle_name(self) -> String {
        match self.multiples() {
            Some(multiples) => sum(multiples, ["ω", "Ω", "Ω☾", "λ☉"], [" + ", " − "]),
            None if self == Self::TESSERAL[0] => "longitude".into(),
            None => "longitude of the node".into(),
        }
    }

    fn revolutions_per_day(self) -> f64 {
        if self == Self::TESSERAL[1] { 2.0 } else { 1.0 }
    }

    /// After which the resonant angle repeats. A 2:1 ground track has two ascending nodes.
    #[doc(hidden)]
    pub fn turn_deg(self) -> f64 {
        360.0 / self.revolutions_per_day()
    }

    /// With the angle pω + mΩ + …, Delaunay's G and H move as p to m, which leaves mG − pH. Over √(μa).
    #[doc(hidden)]
    pub fn action(self, e: f64, i_deg: f64) -> f64 {
        let [of_g, of_h, ..] = lowest_terms([self.multiples[1], -self.multiples[0], 0, 0]).map(f64::from);
        (1.0 - e * e).sqrt() * (of_g + of_h * i_deg.to_radians().cos())
    }

    /// The resonant angle's share of these values of ω, Ω, Ω☾ and λ☉.
    fn combined(self, parts: [f64; 4]) -> Option<f64> {
        Some(self.multiples()?.iter().zip(parts).map(|(&k, part)| f64::from(k) * part).sum())
    }

    #[doc(hidden)]
    pub fn angle_deg(self, mean: &Keplerian, epoch: Epoch) -> f64 {
        let [moon, sun] = [moon_node_rad, sun_longitude_rad].map(|angle| angle(epoch.days()).to_degrees());
        self.combined([mean.argp_deg, mean.raan_deg, moon, sun])
            .unwrap_or_else(|| track_longitude_deg(mean, epoch, self.revolutions_per_day()))
            .rem_euclid(self.turn_deg())
    }

    /// The angle's steady rate, which is zero at the resonance's centre.
    #[doc(hidden)]
    pub fn rate_rad_day(self, mean: &Keplerian) -> f64 {
        let strengths = Strengths::new(Forces::default(), mean.a_km, 0.0);
        let rates = SecularRates::new(&strengths, mean.e, mean.i_deg.to_radians().cos());
        self.combined([
            rates.perigee,
            rates.node,
            MOON_NODE_RATE_DEG_DAY.to_radians(),
            SUN_RATE_DEG_DAY.to_radians(),
        ])
        .unwrap_or_else(|| track_drift_rad_day(mean, &rates, self.revolutions_per_day()))
    }
}

impl fmt::Display for Resonance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.word)
    }
}

impl fmt::Debug for Resonance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Resonance({self})")
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Resonance {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.word)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Resonance {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?;
        let unknown =
            || serde::de::Error::custom(format!("{word:?} is not a resonance, such as 1:1 or 2w+O"));
        Self::from_word(&word).ok_or_else(unknown)
    }
}

/// An orbit in or near a resonance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ResonantMotion {
    pub resonance: Resonance,
    /// `None` where other resonances overlap it, so that no motion lasts.
    pub angle: Option<AngleMotion>,
    /// The combination of Delaunay's G and H that a secular resonance conserves, over √(μa).
    pub action: Option<f64>,
}

impl ResonantMotion {
    pub fn overlapped(resonance: Resonance) -> Self {
        Self { resonance, angle: None, action: None }
    }

    pub fn librates(&self) -> bool {
        matches!(self.angle, Some(AngleMotion::Librates { .. }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Under J2 alone pω̇ + mΩ̇ is zero where p (5 cos² i − 1) = 2m cos i.
    #[test]
    fn the_centres_are_at_the_known_inclinations_and_radii() {
        let brackets = |word: &str, below: [f64; 2], above: [f64; 2]| {
            let [below, above] = [below, above].map(|[a_km, i_deg]| {
                Resonance::from_word(word).unwrap().rate_rad_day(&Keplerian {
                    a_km,
                    i_deg,
                    ..Keplerian::default()
                })
            });
            below * above < 0.0
        };
        for (word, i_deg) in
            [("w+O", 46.4), ("2w+O", 56.1), ("critical", 63.4), ("2w-O", 69.0), ("w-O", 73.1)]
        {
            assert!(brackets(word, [10_000.0, i_deg - 0.1], [10_000.0, i_deg + 0.1]), "{word}");
        }
        assert!(
            brackets("1:1", [42_163.0, 0.0], [42_168.0, 0.0])
                && brackets("2:1", [26_555.0, 55.0], [26_565.0, 55.0])
        );
    }

    #[test]
    fn names_are_in_lowest_terms_and_read_back() {
        let named = [
            ([2, 1, 0, 0], "2w+O"),
            ([-2, 0, 0, 0], "critical"),
            ([0, -2, 2, 0], "lunar-node"),
            ([2, -2, 1, 0], "2w-2O+N"),
            ([2, 2, 0, -2], "w+O-S"),
        ];
        for (multiples, word) in named {
            let resonance = Resonance::secular(multiples).unwrap();
            assert_eq!((resonance.word(), Resonance::from_word(word)), (word, Some(resonance)));
        }
        assert_eq!(Resonance::from_word("2:1").map(Resonance::turn_deg), Some(180.0));
        assert_eq!([Resonance::secular([0, 0, 1, 0]), Resonance::from_word("2w+2O")], [None; 2]);
    }
}
