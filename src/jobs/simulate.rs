//! Adds a simulated break-up to the catalogue.

use super::ballistics::space_weather;
use crate::breakup::{AgedCloud, Simulation, random_stream};
use crate::catalogue::{Catalogue, Import, Truth};
use crate::dynamics::{DEFAULT_TOLERANCE, Status, propagate};
use crate::orbit::{ElementSet, Epoch, Object, ObjectId, ObjectType};
use crate::progress::Progress;
use anyhow::{Context, Result, ensure};
use chrono::Datelike;
use rand::RngExt;
use std::collections::BTreeSet;

/// No year has had nearly this many real launches.
pub(super) const FIRST_SIMULATED_LAUNCH: u32 = 900;
/// Designators skip I and O.
const PIECE_LETTERS: &[u8; 24] = b"ABCDEFGHJKLMNPQRSTUVWXYZ";

/// How a simulation's objects are filed.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Filing {
    /// The parent, if it is in the catalogue already.
    pub parent: Option<Object>,
    /// The start of the objects' names; by default `SIM` and the launch.
    pub name: Option<String>,
    /// The share of the fragments that get neither name nor designator.
    pub unidentified: f64,
}

/// What a simulation added.
#[derive(Debug, Clone, PartialEq)]
pub struct Simulated {
    pub parent: Object,
    /// The survivors' ids count up from this one.
    pub first_fragment_id: ObjectId,
    pub cloud: AgedCloud,
}

/// A catalogued object and its orbit on `date`, from its nearest set; without a date, its newest set.
pub fn catalogued_parent(
    catalogue: &Catalogue,
    id: ObjectId,
    date: Option<Epoch>,
) -> Result<(Object, ElementSet)> {
    let wanted = date.unwrap_or(Epoch::LAST).unix_micros();
    let entries = catalogue.history(id)?.into_iter().rev();
    let entry =
        entries.min_by_key(|entry| entry.set.epoch.unix_micros().abs_diff(wanted)).with_context(|| {
            format!("the catalogue has no orbit for object {id}; import one, or give the parent's elements")
        })?;
    let Some(date) = date else { return Ok((entry.object, entry.set)) };
    let end =
        propagate(&[(entry.set, date)], Simulation::forces(), DEFAULT_TOLERANCE, &Progress::default())?[0];
    ensure!(
        end.status == Status::Ok,
        "the orbit of object {id} ends on {} ({}); choose a nearer date",
        end.set.epoch.date(),
        end.status
    );
    Ok((entry.object, end.set))
}

/// Stores everything or nothing, as one import.
pub fn simulate(
    catalogue: &mut Catalogue,
    simulation: &Simulation,
    filing: &Filing,
    progress: &Progress,
) -> Result<Simulated> {
    let cloud = simulation.run_in(&space_weather(catalogue, None)?, progress)?;
    // The launch is chosen under the import's lock, so that two simulations at once cannot share it.
    let mut import = catalogue.begin_import("simulated")?;
    let launch = match filing.parent.as_ref().and_then(Object::launch) {
        Some(launch) => launch.to_owned(),
        None => free_launch(&import, simulation.parent.epoch)?,
    };
    let mut designators = Designators { taken: import.designators(&launch)?, launch, issued: 0 };
    let name = filing.name.clone().unwrap_or_else(|| format!("SIM {}", designators.launch));
    import.set_source(&format!(
        "simulated {} {name}, seed {}",
        simulation.event.cause.word(),
        simulation.seed
    ))?;
    let parent = match &filing.parent {
        Some(known) => known.clone(),
        None => {
            let (name, object_type) = match simulation.event.parent_type.is_rocket_body() {
                true => (format!("{name} R/B"), Some(ObjectType::RocketBody)),
                false => (name.clone(), Some(ObjectType::Payload)),
            };
            let parent = Object {
                id: import.next_simulated_id()?,
                name,
                designator: Some(designators.issue()),
                object_type,
            };
            import.add_set(&parent, &cloud.parent, false)?;
            parent
        }
    };
    let simulated = Simulated { first_fragment_id: import.next_simulated_id()?, parent, cloud };
    let mut hidden = random_stream(simulation.seed, u64::MAX);
    let describe = |id| match hidden.random::<f64>() < filing.unidentified {
        true => Object { id, ..Object::default() },
        false => Object {
            id,
            name: format!("{name} DEB"),
            designator: Some(designators.issue()),
            object_type: Some(ObjectType::Debris),
        },
    };
    store_fragments(&mut import, &simulated, simulation.parent.epoch, describe, progress)?;
    import.commit()?;
    Ok(simulated)
}

fn store_fragments(
    import: &mut Import,
    simulated: &Simulated,
    breakup: Epoch,
    mut describe: impl FnMut(ObjectId) -> Object,
    progress: &Progress,
) -> Result<()> {
    progress.begin("storing fragments", simulated.cloud.survivors.len() as u64);
    for (object_id, survivor) in (simulated.first_fragment_id..).zip(&simulated.cloud.survivors) {
        import.add_set(&describe(object_id), &survivor.observed, false)?;
        import.add_truth(&Truth {
            object_id,
            parent_id: simulated.parent.id,
            breakup,
            fragment: survivor.fragment,
        })?;
        progress.advance(1)?;
    }
    Ok(())
}

/// An unused launch of the break-up's year or, when that is full, of an earlier one.
fn free_launch(import: &Import, breakup: Epoch) -> Result<String> {
    for year in (1957..=breakup.datetime().year().clamp(1960, 2056)).rev() {
        let taken = import.designators(&format!("{year}-9"))?;
        let is_free = |launch: &String| {
            taken.range(launch.clone()..).next().is_none_or(|next| !next.starts_with(launch))
        };
        if let Some(launch) =
            (FIRST_SIMULATED_LAUNCH..1000).map(|number| format!("{year}-{number}")).find(is_free)
        {
            return Ok(launch);
        }
    }
    anyhow::bail!("every simulated launch number is in use; start another catalogue with --db")
}

/// Hands out a launch's unused designators in their official order: A to Z, AA to ZZ, AAA to ZZZ.
struct Designators {
    launch: String,
    taken: BTreeSet<String>,
    issued: usize,
}

impl Designators {
    /// After ZZZ, pieces are known by their launch alone.
    fn issue(&mut self) -> String {
        loop {
            self.issued += 1;
            let (mut designator, mut rest) = (self.launch.clone(), self.issued);
            while rest > 0 {
                designator
                    .insert(self.launch.len(), char::from(PIECE_LETTERS[(rest - 1) % PIECE_LETTERS.len()]));
                rest = (rest - 1) / PIECE_LETTERS.len();
            }
            if designator.len() > self.launch.len() + 3 {
                return self.launch.clone();
            } else if !self.taken.contains(&designator) {
                return designator;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn designators_follow_the_official_order_and_skip_those_in_use() {
        let mut designators =
            Designators { launch: "2020-900".into(), taken: ["2020-900B".into()].into(), issued: 0 };
        let issued: Vec<String> = (0..14_425).map(|_| designators.issue()).collect();
        let pieces = [0, 1, 7, 22, 23, 14_422, 14_423].map(|n| &issued[n][8..]);
        assert_eq!(pieces, ["A", "C", "J", "Z", "AA", "ZZZ", ""]);
    }
}
