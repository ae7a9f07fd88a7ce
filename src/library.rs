//! The public interface: from text to proper elements and families, with no catalogue.

use crate::dynamics::Forces;
use crate::family::{Family, Grouping, Sameness, carry_ids, reconcile};
use crate::formats::{Event, ReadError, ReadOptions, read};
use crate::in_memory::SetsInMemory;
use crate::orbit::{ElementSet, Epoch, Object};
use crate::present::worded;
use crate::progress::Progress;
use crate::proper::{Choice, ProperElements, compute};

/// One element set, and the object that it describes.
#[derive(Debug, Clone, PartialEq)]
pub struct Orbit {
    object: Object,
    set: ElementSet,
}

impl Orbit {
    /// The catalogue number, with Alpha-5 decoded.
    pub fn object_id(&self) -> i64 {
        self.object.id
    }

    /// Empty where the input gave none.
    pub fn name(&self) -> &str {
        &self.object.name
    }

    /// As `2018-079B`.
    pub fn designator(&self) -> Option<&str> {
        self.object.designator.as_deref()
    }

    /// Whether it is a candidate parent rather than a fragment: by its type or, lacking one, if it has a
    /// full designator and its name does not mark it as debris.
    pub fn is_intact(&self) -> bool {
        self.object.is_intact()
    }

    /// When the elements hold.
    pub fn epoch(&self) -> Epoch {
        self.set.epoch
    }
}

/// What [`read_orbits`] found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reading {
    /// In the order of the input.
    pub orbits: Vec<Orbit>,
    /// A line for each record that was repaired or skipped, with its place and the cause.
    pub warnings: Vec<String>,
}

/// An input that cannot be read, or holds no usable record. It prints the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(ReadError);

/// Reads TLE, OMM or an element table, plain or compressed. The format is found from the content.
pub fn read_orbits(input: impl std::io::Read) -> Result<Reading, Error> {
    let mut reading = Reading::default();
    let keep = |event| {
        match event {
            Event::Record(record) => {
                reading.orbits.extend(record.set.map(|set| Orbit { object: record.object, set }))
            }
            Event::Note(note) => reading.warnings.push(note.to_string()),
        }
        Ok(())
    };
    read("input", input, &ReadOptions::default(), keep).map_err(Error)?;
    Ok(reading)
}

/// The proper elements of each orbit, in the same order, by the default method and on rayon's threads.
pub fn proper_elements(orbits: &[Orbit]) -> Vec<ProperElements> {
    let sets: Vec<_> = orbits.iter().map(|orbit| orbit.set).collect();
    // Only cancelling fails, and nobody else holds this progress.
    compute(&sets, Forces::default(), Choice::Auto, &Progress::default()).unwrap_or_default()
}

/// Groups the fragments into families, as `orbkin cluster` does, and numbers them from 1, surest and largest first.
///
/// An object may have several sets: the newest places it, and the older ones help to date its family.
pub fn find_families(orbits: &[Orbit]) -> Vec<Family> {
    let progress = &Progress::default();
    let sets = SetsInMemory::new(orbits.iter().map(|orbit| (&orbit.object, &orbit.set)));
    let families = sets.population(progress).and_then(|population| {
        let mut clouds = population
            .orbits(&mut |id, epoch| sets.around(id, epoch))
            .find_clouds(Grouping::default(), progress)?;
        carry_ids(&mut clouds, &[], Sameness::Strict, 0);
        Ok(worded(reconcile(&clouds, &population)))
    });
    let mut families = families.unwrap_or_default();
    families.sort_by_key(|family| family.id);
    families
}
