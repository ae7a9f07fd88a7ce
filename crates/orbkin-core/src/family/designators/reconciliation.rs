//! Reads the families off the clouds, with what the catalogue says of their members. It moves none.

use super::launches::{Launches, Possible};
use super::parent::{self, ParentStatus, common_name};
use super::population::Population;
use crate::family::cloud::FittedCloud;
use crate::family::result::{DateQuality, Family, Flag, Member, Parent};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::orbit::{Epoch, Object};
use std::collections::{BTreeMap, HashMap};

/// A family with less than this share of its identified members from one launch is a mixture.
pub const PURE: f64 = 0.8;
/// A family that no launch explains deserves a look from this confidence up.
const WORTH_A_LOOK: f64 = 0.7;
/// A member of another launch is misfiled from this probability up.
const MISFILED_PROBABILITY: f64 = 0.6;
/// A date is doubtful if less than this share of the orbits converge, or the family has less than this confidence; and
/// if its interval is longer than these days.
const DOUBTFUL: f64 = 0.4;
const WIDEST_FAIR_DAYS: f64 = 4.0 * DAYS_PER_YEAR;
/// Two pieces of one launch may well be of two parents. Labels count only beyond so many.
const LABELS_BY_CHANCE: f64 = 2.0;
/// A likely parent gives the family its name, and from this probability up without a question mark.
const SURE_PARENT: f64 = 0.8;
/// Objects that were put in their orbits lie within this distance of their centre, or left at no more than this.
const PLACED_M_S: f64 = 12.0;
/// The most confidence that such a group can have of being a break-up.
const CONSTELLATION_CONFIDENCE: f64 = 0.1;

/// A family, and the evidence for it as numbers.
pub struct Reconciled<'a> {
    pub family: Family,
    pub cloud: &'a FittedCloud,
    /// How many members are filed under each launch, most first.
    pub launches: Vec<(&'a str, usize)>,
    /// The most common name of its launch's members or, without a launch, of the identified ones.
    pub fragments_name: &'a str,
    pub parent_status: ParentStatus,
    pub parent: Option<&'a Object>,
    /// When its first pieces had been catalogued, where their numbers tell.
    pub catalogued_by: Option<Epoch>,
}

/// The families, most prominent first.
pub fn reconcile<'a>(clouds: &'a [FittedCloud], population: &'a Population) -> Vec<Reconciled<'a>> {
    let launches = Launches::new(population);
    let mut all: Vec<_> = clouds.iter().map(|cloud| reconcile_one(cloud, population, &launches)).collect();
    mark_repeats(&mut all);
    all.sort_by(|a, b| {
        b.family.prominence().total_cmp(&a.family.prominence()).then(a.family.id.cmp(&b.family.id))
    });
    all
}

pub fn reconcile_one<'a>(
    cloud: &'a FittedCloud,
    population: &'a Population,
    launches: &Launches,
) -> Reconciled<'a> {
    let objects: Vec<&Object> = cloud.member_ids().filter_map(|id| population.object(id)).collect();
    let counts = count_launches(&objects);
    let (size, filed) = (objects.len(), counts.iter().map(|(_, count)| count).sum::<usize>());
    let most = counts.first().map_or(0, |&(_, count)| count);
    // Without labels, a launch explains a family if it has most of the designators, and they are not a mere handful.
    let (labelled, commonest) =
        (cloud.launch().map(|launch| launch.to_string()), counts.first().map(|&(launch, _)| launch));
    let launch = labelled.as_deref().or(commonest.filter(|_| 2 * most > filed && 4 * most >= size));
    let own = || {
        objects
            .iter()
            .copied()
            .filter(|object| object.has_full_designator() && launch.is_none_or(|_| object.launch() == launch))
    };
    let fragments_name = common_name(own());
    let is_mixed = labelled.is_none() && (most as f64) < PURE * filed as f64 && 2 * filed >= size;

    let possible =
        labelled.as_ref().map(|launch| launches.possible(launch, own().map(|object| object.id).collect()));
    let breakup = match possible {
        Some(Possible { from, until }) => cloud.breakup_within(from, until.unwrap_or(Epoch::LAST)),
        // Without labels the date stands as the orbits give it, unless most members had not been launched by then.
        None => cloud.breakup().filter(|breakup| {
            let later = counts.iter().filter(|(launch, _)| launches.date(launch).0 > breakup.epoch);
            2 * later.map(|(_, count)| count).sum::<usize>() < size
        }),
    };
    let is_placed = cloud.breakup().map_or(cloud.spread_m_s, |breakup| breakup.ejection_m_s) < PLACED_M_S
        || launch.is_some_and(|launch| launches.came_together(launch, &objects));
    let is_constellation = is_placed
        && 2 * objects.iter().filter(|object| object.is_undescribed() && object.is_intact()).count() > size;
    // A mixture of launches that is in doubt as a family has no one date.
    let breakup = breakup
        .filter(|_| !is_constellation && (launch.is_some() || !is_mixed || cloud.confidence >= WORTH_A_LOOK));
    let parents = if is_constellation {
        Vec::new()
    } else {
        parent::parents(cloud, breakup.as_ref(), population, launches)
    };
    let breakup = breakup.map(|breakup| {
        let likely = parents.first().filter(|parent| parent.is_likely());
        let window = likely
            .and_then(|parent| population.jump_at(parent.object_id, &breakup))
            .map(|jump| jump.step.window());
        // A sharp date is that of a passage through the point, and stands unless the jump rules it out.
        let telling =
            window.filter(|&[from, until]| !cloud.is_sharp() || !(from..=until).contains(&breakup.epoch));
        let narrowed = telling.and_then(|[from, until]| breakup.within(from, until));
        narrowed.filter(|narrowed| narrowed.width_days() < breakup.width_days()).unwrap_or(breakup)
    });
    let parent_status = match parents.first() {
        Some(first) if launch.is_some() && population.launch(first.object_id) == launch => {
            ParentStatus::OfTheLaunch
        }
        None if labelled.is_some() && !is_constellation => ParentStatus::Absent,
        _ => ParentStatus::ByOrbit,
    };

    let member = |&(id, probability): &(_, f64)| {
        let other_launch = launch.is_some() && population.launch(id).is_some_and(|own| Some(own) != launch);
        let misfiled = other_launch && labelled.is_some() && probability >= MISFILED_PROBABILITY;
        Member {
            other_launch,
            misfiled,
            in_orbit: population.is_in_orbit(id),
            ..Member::new(id, probability)
        }
    };
    let members: Vec<Member> = cloud.members.iter().map(member).collect();
    // The orbits and the labels are two witnesses, and the family is wrong only if both are.
    let vouched =
        members.iter().filter(|member| labelled.is_some() && population.launch(member.object_id) == launch);
    let vouched: f64 = vouched.map(|member| member.probability).sum();
    let by_labels = vouched / (vouched + LABELS_BY_CHANCE) * (2.0 * vouched / size as f64).min(1.0);
    let confidence = match is_constellation {
        true => cloud.confidence.min(CONSTELLATION_CONFIDENCE),
        false => 1.0 - (1.0 - cloud.confidence) * (1.0 - by_labels),
    };
    let flags = [
        (
            launch.is_none() && confidence >= WORTH_A_LOOK && (!is_mixed || breakup.is_some()),
            Flag::Unexplained,
        ),
        (members.iter().any(|member| member.misfiled), Flag::Strays),
        (is_mixed, Flag::Mixed),
        (is_constellation, Flag::Constellation),
    ];
    let date_quality = breakup.map(|breakup| match cloud.support.converging.min(confidence) {
        _ if cloud.is_sharp() => DateQuality::Sharp,
        DOUBTFUL.. if breakup.width_days() <= WIDEST_FAIR_DAYS => DateQuality::Fair,
        _ => DateQuality::Doubtful,
    });
    let family = Family {
        id: cloud.id,
        members,
        confidence,
        parents,
        breakup,
        launch: launch.map(str::to_owned),
        flags: flags.into_iter().filter_map(|(raised, flag)| raised.then_some(flag)).collect(),
        date_quality,
        ..Family::default()
    };
    let parent = family.parents.first().and_then(|parent| population.object(parent.object_id));
    let mut reconciled = Reconciled {
        family,
        cloud,
        launches: counts,
        fragments_name,
        parent_status,
        parent,
        catalogued_by: possible.and_then(|possible| possible.until),
    };
    reconciled.family.name = reconciled.name();
    reconciled
}

fn count_launches<'a>(objects: &[&'a Object]) -> Vec<(&'a str, usize)> {
    let mut counts = BTreeMap::<&str, usize>::new();
    objects
        .iter()
        .filter_map(|object| object.launch())
        .for_each(|launch| *counts.entry(launch).or_default() += 1);
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts
}

impl Reconciled<'_> {
    fn name(&self) -> String {
        let family = &self.family;
        let probability = family.parents.first().map_or(0.0, |parent| parent.probability);
        let parent = self
            .parent
            .map(|parent| &parent.name)
            .filter(|name| !name.is_empty() && self.family.parents.first().is_some_and(Parent::is_likely));
        match (&family.launch, parent) {
            (None, _)
                if family.flags.contains(&Flag::Mixed) && !family.flags.contains(&Flag::Unexplained) =>
            {
                "several launches".into()
            }
            (Some(_), Some(name)) if probability >= SURE_PARENT => name.clone(),
            (Some(launch), _) => {
                if self.fragments_name.is_empty() { launch } else { self.fragments_name }.into()
            }
            (None, Some(name)) => format!("{name}?"),
            (None, None) => "unknown".into(),
        }
    }
}

/// Marks the families that share a launch with a larger one: as a second event if their dates tell them apart, and as a
/// part of it if neither their dates nor their parents do.
fn mark_repeats(all: &mut [Reconciled]) {
    all.sort_by_key(|one| (std::cmp::Reverse(one.family.members.len()), one.family.id));
    let mut mains = HashMap::new();
    for Reconciled { family, cloud, .. } in all {
        let Some(launch) = family.launch.clone() else { continue };
        let parent =
            family.parents.first().filter(|parent| parent.is_likely()).map(|parent| parent.object_id);
        let (main, main_breakup, main_parent) =
            *mains.entry((launch, cloud.is_simulated())).or_insert((family.id, family.breakup, parent));
        let is_dated_apart = family.breakup.is_some_and(|own| {
            family.date_quality != Some(DateQuality::Doubtful)
                && cloud.confidence >= WORTH_A_LOOK
                && main_breakup.is_none_or(|main| !own.overlaps(&main, 0.0))
        });
        if main == family.id {
            continue;
        } else if is_dated_apart {
            family.flags.push(Flag::Second);
        } else if parent.zip(main_parent).is_none_or(|(own, main)| own == main) {
            family.part_of = Some(main);
            family.flags.push(Flag::Part);
        }
    }
}
