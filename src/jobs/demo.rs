//! A simulated sky to explore: break-ups of many ages and heights among objects that have none.

use super::simulate::{FIRST_SIMULATED_LAUNCH, Filing, Simulated, simulate};
use crate::breakup::{Event, ParentType, Simulation, random_stream};
use crate::catalogue::Catalogue;
use crate::orbit::constants::{DAYS_PER_YEAR, EARTH_RADIUS_KM};
use crate::orbit::{ElementSet, Epoch, Keplerian, Object, ObjectType};
use crate::progress::Progress;
use anyhow::Result;
use rand::RngExt;
use std::ops::Range;

/// 2025-01-01, fixed so that the sky is the same on every run.
const OBSERVED_DAYS: f64 = 9_131.5;
const A_FEW: f64 = 0.02;

const fn explosion(parent_type: ParentType, min_size_m: f64) -> Event {
    Event { min_size_m, ..Event::explosion(parent_type) }
}

/// Name, event, age in years, share unidentified, and a, e, i. CEDAR and DAMSON overlap in all three
/// elements, no piece of HAZEL is identified, and LARCH is three weeks old.
const BREAKUPS: [(&str, Event, f64, f64, [f64; 3]); 9] = [
    ("ALDER", explosion(ParentType::RocketBody, 0.08), 1.4, A_FEW, [7_230.0, 0.003, 98.8]),
    ("BIRCH", Event::collision(400.0, 2.0, 10_000.0), 5.2, A_FEW, [7_850.0, 0.005, 74.0]),
    ("CEDAR", explosion(ParentType::RocketBody, 0.12), 11.7, A_FEW, [20_600.0, 0.03, 30.0]),
    ("DAMSON", explosion(ParentType::Spacecraft, 0.14), 30.9, A_FEW, [20_650.0, 0.03, 30.2]),
    ("ELM", explosion(ParentType::RocketBody, 0.11), 6.3, A_FEW, [27_500.0, 0.48, 12.0]),
    ("FIR", explosion(ParentType::Transtage, 0.28), 33.1, A_FEW, [41_700.0, 0.01, 9.0]),
    ("HAZEL", explosion(ParentType::Battery, 0.2), 1.6, 1.0, [14_500.0, 0.35, 39.0]),
    (SMEARED, explosion(ParentType::Transtage, 0.15), 55.0, A_FEW, [33_000.0, 0.02, 20.0]),
    ("LARCH", explosion(ParentType::RocketBody, 0.15), 0.06, A_FEW, [7_050.0, 0.004, 65.0]),
];
/// It breaks up at the top of its orbit, where a kick turns the node and hardly the inclination. Its proper
/// inclinations stay together, while the Moon and the Sun spread the mean ones over degrees.
const SMEARED: &str = "GINKGO";
/// Each cloud that existed then was also seen so many years ago.
const SEEN_YEARS_AGO: [f64; 6] = [0.25, 1.0, 3.0, 6.0, 10.0, 15.0];

/// Objects spread evenly through a region.
struct Population {
    object_type: ObjectType,
    count: usize,
    perigee_km: Range<f64>,
    /// The apogee's height over the perigee's.
    rise_km: Range<f64>,
    i_deg: Range<f64>,
}

const fn population(
    object_type: ObjectType,
    count: usize,
    perigee_km: Range<f64>,
    rise_km: Range<f64>,
    i_deg: Range<f64>,
) -> Population {
    Population { object_type, count, perigee_km, rise_km, i_deg }
}

const BACKGROUND: [Population; 9] = [
    population(ObjectType::Payload, 250, 500.0..900.0, 0.0..40.0, 97.0..99.5),
    population(ObjectType::Payload, 250, 550.0..1_500.0, 0.0..80.0, 45.0..90.0),
    population(ObjectType::RocketBody, 150, 600.0..1_500.0, 0.0..300.0, 60.0..101.0),
    population(ObjectType::Debris, 400, 600.0..1_600.0, 0.0..500.0, 50.0..105.0),
    population(ObjectType::Payload, 70, 19_000.0..23_300.0, 0.0..500.0, 53.0..66.0),
    population(ObjectType::RocketBody, 60, 8_000.0..18_000.0, 0.0..3_000.0, 10.0..45.0),
    population(ObjectType::RocketBody, 120, 600.0..8_000.0, 22_000.0..35_000.0, 2.0..30.0),
    population(ObjectType::Debris, 120, 1_000.0..20_000.0, 0.0..25_000.0, 2.0..45.0),
    population(ObjectType::Payload, 180, 35_600.0..36_200.0, 0.0..150.0, 0.0..14.0),
];

/// Fills an empty catalogue. Like a real one, it knows no area-to-mass ratios.
pub fn demo_sky(catalogue: &mut Catalogue, progress: &Progress) -> Result<()> {
    let random = &mut random_stream(0, 0);
    for (seed, (name, event, years, unidentified, [a_km, e, i_deg])) in (1..).zip(BREAKUPS) {
        let age_days = years * DAYS_PER_YEAR;
        let mut parent = oriented(a_km, e, i_deg, random);
        if name == SMEARED {
            (parent.raan_deg, parent.argp_deg, parent.mean_anomaly_deg) = (270.0, 90.0, 0.0);
        }
        let fresh = Simulation::new(parent, Epoch::from_days(OBSERVED_DAYS - age_days), event);
        let filing = Filing { parent: None, name: Some(format!("SIM {name}")), unidentified };
        let simulation = Simulation { seed, age_days, radiation: false, ..fresh }.with_drag_if_low();
        let simulated = simulate(catalogue, &simulation, &filing, progress)?;
        add_history(catalogue, &simulation, &simulated, progress)?;
    }
    let mut import = catalogue.begin_import("simulated background")?;
    let members = BACKGROUND.iter().flat_map(|population| std::iter::repeat_n(population, population.count));
    for ((serial, id), population) in (0..).zip(import.next_simulated_id()?..).zip(members) {
        let [perigee_km, rise_km, i_deg] = [&population.perigee_km, &population.rise_km, &population.i_deg]
            .map(|range| random.random_range(range.clone()));
        let a_km = EARTH_RADIUS_KM + perigee_km + rise_km / 2.0;
        let elements = oriented(a_km, rise_km / (2.0 * a_km), i_deg, random);
        // Each has a launch of its own, numbered past those of the break-ups.
        let launch = format!("{}-{}", 1975 + serial % 50, FIRST_SIMULATED_LAUNCH + 10 + serial / 50);
        let name = match population.object_type {
            ObjectType::Payload => format!("SIM {launch}"),
            ObjectType::RocketBody => format!("SIM {launch} R/B"),
            _ => format!("SIM {launch} DEB"),
        };
        let object = match population.object_type == ObjectType::Debris && random.random_bool(A_FEW) {
            true => Object { id, ..Object::default() },
            false => {
                Object { id, name, designator: Some(launch + "A"), object_type: Some(population.object_type) }
            }
        };
        import.add_set(&object, &ElementSet::mean(Epoch::from_days(OBSERVED_DAYS), elements), false)?;
    }
    import.commit()?;
    Ok(())
}

/// Earlier sets of the parent, and of the fragments that are still up.
fn add_history(
    catalogue: &mut Catalogue,
    simulation: &Simulation,
    today: &Simulated,
    progress: &Progress,
) -> Result<()> {
    let mut import = catalogue.begin_import(&format!("simulated history of {}", today.parent.name))?;
    let ages_days = SEEN_YEARS_AGO.map(|years| simulation.age_days - years * DAYS_PER_YEAR);
    for age_days in ages_days.into_iter().filter(|&days| days > 0.0) {
        let then = Simulation { age_days, ..*simulation }.run(progress)?;
        import.add_set(&today.parent, &then.parent, false)?;
        for (id, survivor) in (today.first_fragment_id..).zip(&today.cloud.survivors) {
            if let Some(earlier) = then.survivors.iter().find(|earlier| earlier.fragment == survivor.fragment)
            {
                import.add_set(&Object { id, ..Object::default() }, &earlier.observed, false)?;
            }
        }
    }
    import.commit()?;
    Ok(())
}

fn oriented(a_km: f64, e: f64, i_deg: f64, random: &mut impl rand::Rng) -> Keplerian {
    let [raan_deg, argp_deg, mean_anomaly_deg] = [(); 3].map(|()| random.random_range(0.0..360.0));
    Keplerian { a_km, e, i_deg, raan_deg, argp_deg, mean_anomaly_deg }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::ChangeKind;
    use crate::jobs::inspect::current_analysis;
    use crate::stats::mad;
    use crate::view_model::PlottedOrbit;
    use std::collections::BTreeSet;

    #[test]
    fn each_cloud_is_one_family_one_is_smeared_and_one_raises_an_alarm() {
        let (mut catalogue, progress) = (Catalogue::in_memory().unwrap(), Progress::default());
        demo_sky(&mut catalogue, &progress).unwrap();
        let analysis = current_analysis(&mut catalogue, &progress).unwrap();
        let family = |name: &str| {
            let named: Vec<_> =
                analysis.families.iter().filter(|family| family.known_as().contains(name)).collect();
            assert_eq!(named.len(), 1, "{name}");
            named[0]
        };
        for (name, ..) in BREAKUPS {
            assert_eq!(family(name).news() == Some(ChangeKind::Breakup), name == "LARCH", "{name}");
        }
        let rows = family(SMEARED).rows.iter().map(|&row| row as usize);
        let scatter_deg = |orbits: &[PlottedOrbit]| {
            mad(&rows.clone().map(|row| orbits[row].i_deg).collect::<Vec<_>>()).unwrap()
        };
        let [mean, proper] = [&analysis.sky.mean[..], &analysis.sky.proper].map(scatter_deg);
        assert!(mean > 5.0 * proper, "{mean} against {proper}");
        assert!(rows.clone().all(|row| analysis.sky.entries[row].sets == 7));
    }

    #[test]
    fn the_sky_has_parents_fragments_strays_and_unique_designators_on_one_day() {
        let mut catalogue = Catalogue::in_memory().unwrap();
        demo_sky(&mut catalogue, &Progress::default()).unwrap();
        let (entries, truth) = (catalogue.latest().unwrap(), catalogue.truth().unwrap());
        let parents: BTreeSet<_> = truth.iter().map(|t| t.parent_id).collect();
        assert_eq!(
            entries.iter().filter(|e| parents.contains(&e.object.id) && e.object.is_intact()).count(),
            BREAKUPS.len()
        );
        assert!(truth.len() > 1000 && entries.len() == truth.len() + BREAKUPS.len() + 1600);
        let designators: Vec<_> = entries.iter().filter_map(|e| e.object.designator.as_ref()).collect();
        assert_eq!(designators.iter().collect::<BTreeSet<_>>().len(), designators.len());
        assert!((50..120).contains(&(entries.len() - designators.len())));
        assert!(entries.iter().all(|e| (e.set.epoch.days() - OBSERVED_DAYS).abs() < 1e-6));
    }
}
