//! Two readings of the families: by launch, and for what the catalogue does not say.

use super::parent::common_name;
use super::population::Population;
use super::recorded::RecordedBreakup;
use crate::family::model::{Launch, SMALLEST_FAMILY};
use crate::family::result::{DateQuality, Family, FamilyId, Flag, Member};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, ObjectId, word_enum};
use std::collections::{BTreeMap, HashMap};

/// An unidentified piece has a likely home from this probability up.
const LIKELY_HOME: f64 = 0.9;
/// A launch lets go of up to so many covers and clamps, which are no break-up.
const RELEASED: usize = 12;

pub struct LaunchSummary {
    /// All the launch's fragments, with the name, date and parents of its largest family. It has no id.
    pub whole: Family,
    /// The families that hold them, each with how many, most first.
    pub families: Vec<(FamilyId, usize)>,
}

/// Every launch with enough fragments for a family, largest first.
pub fn by_launch(families: &[Family], population: &Population) -> Vec<LaunchSummary> {
    let mut fragments = BTreeMap::<&str, Vec<ObjectId>>::new();
    for object in &population.fragments {
        population
            .launch(object.id)
            .into_iter()
            .for_each(|launch| fragments.entry(launch).or_default().push(object.id));
    }
    let holders: HashMap<_, _> = families
        .iter()
        .flat_map(|family| family.members.iter().map(|member| (member.object_id, family.id)))
        .collect();
    let summary = |(launch, ids): (&str, Vec<ObjectId>)| {
        let mut counts = BTreeMap::<FamilyId, usize>::new();
        ids.iter()
            .filter_map(|id| holders.get(id))
            .for_each(|&family| *counts.entry(family).or_default() += 1);
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let own = families.iter().filter(|family| family.launch.as_deref() == Some(launch));
        let main = own.max_by_key(|family| family.members.len()).cloned().unwrap_or_else(|| Family {
            name: common_name(ids.iter().filter_map(|&id| population.object(id))).into(),
            launch: Some(launch.into()),
            ..Family::default()
        });
        let member = |&id: &ObjectId| Member { in_orbit: population.is_in_orbit(id), ..Member::new(id, 1.0) };
        LaunchSummary {
            whole: Family { id: 0, members: ids.iter().map(member).collect(), ..main },
            families: counts,
        }
    };
    let mut all: Vec<_> =
        fragments.into_iter().filter(|(_, ids)| ids.len() >= SMALLEST_FAMILY).map(summary).collect();
    all.sort_by_key(|launch| std::cmp::Reverse(launch.whole.members.len()));
    all
}

word_enum! {
    /// In the order in which they are listed.
    FindingKind {
        /// A well supported cloud that no launch explains.
        NewCloud = "new-cloud",
        /// Another break-up of a launch that has a larger one.
        SecondEvent = "second-event",
        /// A dated break-up that the imported records lack, although they cover its years.
        Unrecorded = "unrecorded",
        /// Pieces whose orbits contradict their designators.
        Misfiled = "misfiled",
        /// Unidentified pieces that very probably belong to a known launch.
        LikelyHome = "likely-home",
    }
}

/// Something that a family says and the catalogue does not.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub kind: FindingKind,
    /// The pieces that it is about, most probable first. Empty if it is about the whole family.
    pub pieces: Vec<Member>,
}

/// Those of one family. `is_identified` says whether an object has a designator.
pub fn findings(
    family: &Family,
    records: &[RecordedBreakup],
    is_identified: impl Fn(ObjectId) -> bool,
) -> Vec<Finding> {
    let epochs = records.iter().map(|record| record.epoch);
    let covered = epochs.clone().min().unwrap_or(Epoch::LAST)..=epochs.max().unwrap_or(Epoch::FIRST);
    let is_unrecorded = family.breakup.is_some_and(|breakup| {
        let launch = family.launch.as_deref().and_then(Launch::parse);
        let is_at_launch =
            launch.is_some_and(|launch| breakup.earliest.days() < launch.earliest_days() + DAYS_PER_YEAR);
        family.date_quality != Some(DateQuality::Doubtful)
            && !(is_at_launch && family.members.len() <= RELEASED)
            && covered.contains(&breakup.earliest)
            && covered.contains(&breakup.latest)
            && RecordedBreakup::matching(records, family).is_none()
    });
    let of_family = [
        (FindingKind::NewCloud, family.flags.contains(&Flag::Unexplained)),
        (FindingKind::SecondEvent, family.flags.contains(&Flag::Second)),
        (FindingKind::Unrecorded, is_unrecorded),
    ];
    let pieces = |is_wanted: &dyn Fn(&Member) -> bool| {
        family.members.iter().copied().filter(is_wanted).collect::<Vec<_>>()
    };
    let is_at_home = |member: &Member| {
        family.launch.is_some() && member.probability >= LIKELY_HOME && !is_identified(member.object_id)
    };
    let of_pieces = [
        (FindingKind::Misfiled, pieces(&|member| member.misfiled)),
        (FindingKind::LikelyHome, pieces(&is_at_home)),
    ];
    let whole = of_family.into_iter().filter(|&(_, holds)| holds).map(|(kind, _)| (kind, Vec::new()));
    whole
        .chain(of_pieces.into_iter().filter(|(_, pieces)| !pieces.is_empty()))
        .map(|(kind, pieces)| Finding { kind, pieces })
        .collect()
}
