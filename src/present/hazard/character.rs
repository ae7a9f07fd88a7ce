//! What kind of event made a family, in sentences that give the evidence and no odds.

use super::approaches::to_the_minute;
use crate::breakup::{Expected, TRACKED_SIZE_M};
use crate::family::Breakup;
use crate::hazard::{Approach, Collision, Manner, NEAR_KM, RELEVANT_SET_DAYS, WIDEST_SCREENED_DAYS};
use crate::text::{counted, grouped};

/// The passers that are named.
const MOST_NAMED: usize = 3;

#[derive(Debug, Clone, PartialEq)]
pub struct Character {
    pub manner: Manner,
    /// All members, in orbit or not.
    pub pieces: usize,
    /// The spread of their inclinations, as a speed.
    pub tilt_m_s: f64,
    pub breakup: Option<Breakup>,
    pub expected: Expected,
    pub other_cloud: Option<OtherCloud>,
    pub company: Company,
}

/// A second family from the same point and time.
#[derive(Debug, Clone, PartialEq)]
pub struct OtherCloud {
    pub name: String,
    /// Between the dates that each gives alone.
    pub apart_days: f64,
    pub collision: Collision,
}

/// What else was at the point, or why that is not known.
#[derive(Debug, Clone, PartialEq)]
pub enum Company {
    NoPoint,
    VagueDate,
    NoParent,
    NoSets,
    Screened {
        objects: usize,
        /// Closest first.
        passers: Vec<Passer>,
        /// As near passes of the parent at other places and times, in `days` about the break-up.
        elsewhere: usize,
        days: f64,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub struct Passer {
    pub title: String,
    pub approach: Approach,
    /// How far from the break-up the further of the two sets is.
    pub oldest_days: f64,
}

impl Character {
    /// As headings and text.
    pub fn description(&self) -> Vec<(String, String)> {
        let is_burst = self.manner == Manner::Burst;
        let has_company =
            matches!(self.company, Company::Screened { .. }) || is_burst && self.other_cloud.is_none();
        let sections = [
            ("Kind", Some(self.manner())),
            ("Collision", self.collision()),
            ("NASA's model", is_burst.then(|| self.model())),
            ("At the point", has_company.then(|| self.company())),
        ];
        sections.into_iter().filter_map(|(heading, text)| Some((heading.into(), text?))).collect()
    }

    fn manner(&self) -> String {
        let (pieces, tilt_m_s) = (counted(self.pieces, "piece"), self.tilt_m_s);
        let [median, fast] = self.breakup.map_or([f64::NAN; 2], |at| [at.ejection_m_s, at.ejection_90_m_s]);
        let speeds = format!(
            "{pieces} left at one time, at a median of {median:.0} m/s and nine in ten under {fast:.0} m/s"
        );
        match self.manner {
            Manner::Burst => format!("A burst: {speeds}."),
            Manner::Release => format!("A gentle release, as of covers or clamps: {speeds}."),
            Manner::Shed => format!(
                "Probably shed slowly: the orbits of its {pieces} show no one time of origin, and their inclinations agree to \
                 {tilt_m_s:.1} m/s. An old burst can look the same, if it was weak or at the orbit's highest latitude."
            ),
            Manner::Unknown if tilt_m_s.is_finite() => format!(
                "Not known: the inclinations of its {pieces} differ by {tilt_m_s:.0} m/s, which is more than shedding gives, \
                 but their orbits show no sure time of origin."
            ),
            Manner::Unknown => "Not known: there are too few orbits to tell.".into(),
        }
    }

    fn model(&self) -> String {
        let Expected { explosion_pieces, collision_kg, explosion_m_s, collision_m_s } = self.expected;
        let unit = 10_f64.powf((collision_kg.log10().floor() - 1.0).max(0.0));
        let mass = match collision_kg {
            ..1.0 => "under 1".into(),
            _ => format!("about {}", grouped(((collision_kg / unit).round() * unit) as usize)),
        };
        format!(
            "An explosion gives {} of {:.0} cm and more, at a median of {:.0} m/s and nine in ten under {:.0} m/s. \
             A collision gives this cloud's {} if it destroys {mass} kg, at {:.0} and {:.0} m/s. \
             Catalogued pieces of real collisions are as slow as those of explosions, so speed does not tell the cause.",
            counted(explosion_pieces, "piece"),
            100.0 * TRACKED_SIZE_M,
            explosion_m_s[0],
            explosion_m_s[1],
            grouped(self.pieces),
            collision_m_s[0],
            collision_m_s[1],
        )
    }

    fn collision(&self) -> Option<String> {
        let OtherCloud { name, apart_days, collision: Collision { gap_km, speed_km_s } } =
            self.other_cloud.as_ref()?;
        let apart = match apart_days * 1440.0 {
            ..1.0 => "a minute".into(),
            minutes @ ..120.0 => format!("{:.0} minutes", minutes.ceil()),
            minutes => format!("{:.0} hours", (minutes / 60.0).ceil()),
        };
        Some(format!(
            "{name} left the same point at the same time, to within {:.0} km and {apart}, so the two are one collision, at {speed_km_s:.1} km/s.",
            gap_km.ceil()
        ))
    }

    fn company(&self) -> String {
        let cause = match &self.company {
            Company::NoPoint => "the orbits give no point".into(),
            Company::VagueDate => format!("the date is not known to within {WIDEST_SCREENED_DAYS} days"),
            Company::NoParent => "the parent is not known".into(),
            Company::NoSets => format!(
                "that needs TLEs of the parent and of the sky from within {RELEVANT_SET_DAYS} days of the event"
            ),
            Company::Screened { objects, passers, .. } if passers.is_empty() => {
                return format!(
                    "None of the {} with a TLE of that time passed within {NEAR_KM} km of the parent there. \
                     That does not rule out an uncatalogued object, such as a small fragment or a missile.",
                    counted(*objects, "object")
                );
            }
            Company::Screened { passers, elsewhere, days, .. } => {
                let named: Vec<_> = passers.iter().take(MOST_NAMED).map(Passer::sentence).collect();
                return format!(
                    "{} A pass is no proof of a hit: the parent had {elsewhere} more within {NEAR_KM} km elsewhere in {}.",
                    named.join(" "),
                    counted(*days as usize, "day")
                );
            }
        };
        format!("Whether another object was there is not known, since {cause}.")
    }
}

impl Passer {
    fn sentence(&self) -> String {
        let Approach { tca, miss_km, speed_km_s, .. } = self.approach;
        format!(
            "{} passed the parent at that point at {}, by {miss_km:.1} km and at {speed_km_s:.1} km/s, going by sets within {} of then.",
            self.title,
            to_the_minute(tca),
            counted(self.oldest_days.ceil() as usize, "day")
        )
    }
}
