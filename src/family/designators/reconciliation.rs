//! Lays what the catalogue says beside the blind stage's clouds. It moves no member.

use super::launches::{Launches, Possible};
use super::parent::{self, ParentStatus, common_name};
use super::population::Population;
use crate::family::cloud::Cloud;
use crate::family::result::{DateQuality, Family, Flag, Member};
use crate::orbit::{Epoch, Object};
use std::collections::{BTreeMap, HashMap};

/// A family with less than this share of its identified members from one launch is a mixture.
const PURE: f64 = 0.8;
/// A launch with this share of a mixture's identified members may have its parent.
const SIZEABLE: f64 = 0.1;
/// A family that no launch explains deserves a look from this confidence up.
const WORTH_A_LOOK: f64 = 0.7;
/// A member is misfiled if it is this probable, in a family this sure, and this far from all else of its own launch.
const MISFILED_PROBABILITY: f64 = 0.9;
const MISFILED_M_S: f64 = 150.0;
/// A date is doubtful if less than this share of the orbits converge, or the family has less than this confidence.
const DOUBTFUL: f64 = 0.4;
/// A parent gives the family its name from this probability up, and without a question mark from that.
const NAMING: (f64, f64) = (0.5, 0.8);
/// Objects that were put in their orbits lie within this distance of their centre, or left at no more than this.
const PLACED_M_S: f64 = 12.0;
/// The most confidence that such a group can have of being a break-up.
const CONSTELLATION_CONFIDENCE: f64 = 0.1;

/// A family, and the evidence for it as numbers.
pub struct Reconciled<'a> {
    pub family: Family,
    pub cloud: &'a Cloud,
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
pub fn reconcile<'a>(clouds: &'a [Cloud], population: &'a Population) -> Vec<Reconciled<'a>> {
    let launches = Launches::new(population);
    let mut all: Vec<_> = clouds.iter().map(|cloud| reconcile_one(cloud, population, &launches)).collect();
    mark_parts(&mut all);
    all.sort_by(|a, b| {
        b.family.prominence().total_cmp(&a.family.prominence()).then(a.family.id.cmp(&b.family.id))
    });
    all
}

pub(super) fn reconcile_one<'a>(
    cloud: &'a Cloud,
    population: &'a Population,
    launches: &Launches,
) -> Reconciled<'a> {
    let objects: Vec<&Object> = cloud.member_ids().filter_map(|id| population.object(id)).collect();
    let counts = count_launches(&objects);
    let (size, filed) = (objects.len(), counts.iter().map(|(_, count)| count).sum::<usize>());
    let most = counts.first().map_or(0, |&(_, count)| count);
    // A launch explains a family if it has most of the designators, and they are not a mere handful.
    let launch = counts.first().map(|&(launch, _)| launch).filter(|_| 2 * most > filed && 4 * most >= size);
    let own = || {
        objects
            .iter()
            .copied()
            .filter(|object| object.has_full_designator() && launch.is_none_or(|_| object.launch() == launch))
    };
    let fragments_name = common_name(own());
    let is_mixed = (most as f64) < PURE * filed as f64 && 2 * filed >= size;

    let possible = match launch {
        Some(launch) => launches.possible(launch, own().map(|object| object.id).collect()),
        None => Possible { from: Epoch::FIRST, until: None },
    };
    let is_placed = cloud.breakup.map_or(cloud.spread_m_s, |breakup| breakup.ejection_m_s) < PLACED_M_S;
    let is_constellation = is_placed
        && 2 * objects.iter().filter(|object| object.is_undescribed() && object.is_intact()).count() > size;
    // A mixture of launches that is in doubt as a family has no one date.
    let is_one_event =
        !is_constellation && (launch.is_some() || !is_mixed || cloud.confidence >= WORTH_A_LOOK);
    let breakup = cloud.breakup.filter(|_| is_one_event).and_then(|breakup| possible.cut(breakup));
    let (parents, parent_status) = match launch {
        _ if is_constellation => (Vec::new(), ParentStatus::ByOrbit),
        Some(launch) => {
            match parent::of_launch(cloud, launch, fragments_name, breakup.as_ref(), population, launches) {
                parents if parents.is_empty() => (parents, ParentStatus::Absent),
                parents => (parents, ParentStatus::OfTheLaunch),
            }
        }
        None => {
            let sizeable =
                counts.iter().filter(|&&(_, count)| is_mixed && count as f64 >= SIZEABLE * filed as f64);
            let among: Vec<&str> = sizeable.map(|&(launch, _)| launch).collect();
            let parents = parent::by_orbit(cloud, breakup.as_ref(), &among, population, launches);
            (if is_mixed && among.is_empty() { Vec::new() } else { parents }, ParentStatus::ByOrbit)
        }
    };

    let is_sure = cloud.confidence >= MISFILED_PROBABILITY && !is_mixed;
    let member = |&(id, probability): &(_, f64)| {
        let other = population.launch(id).filter(|&own| launch.is_some_and(|launch| own != launch));
        let misfiled = other.is_some_and(|own| {
            is_sure && probability >= MISFILED_PROBABILITY && is_alone(id, own, population, launches)
        });
        Member {
            other_launch: other.is_some(),
            misfiled,
            in_orbit: population.is_in_orbit(id),
            ..Member::new(id, probability)
        }
    };
    let members: Vec<Member> = cloud.members.iter().map(member).collect();
    let confidence =
        if is_constellation { cloud.confidence.min(CONSTELLATION_CONFIDENCE) } else { cloud.confidence };
    let flags = [
        (
            launch.is_none() && confidence >= WORTH_A_LOOK && (!is_mixed || breakup.is_some()),
            Flag::Unexplained,
        ),
        (members.iter().any(|member| member.misfiled), Flag::Strays),
        (is_mixed, Flag::Mixed),
        (is_constellation, Flag::Constellation),
    ];
    let date_quality = breakup.map(|_| match cloud.support.converging.min(confidence) {
        _ if cloud.along_track_agrees => DateQuality::Sharp,
        DOUBTFUL.. => DateQuality::Fair,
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
        catalogued_by: possible.until,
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

/// Whether the rest of an object's launch is in the catalogue, and all of it in another plane.
fn is_alone(id: i64, launch: &str, population: &Population, launches: &Launches) -> bool {
    let Some(point) = population.history(id).map(|history| history.point) else { return false };
    let others = launches.objects(launch).iter().filter(|filing| filing.object.id != id);
    let tilts_deg = others
        .filter_map(|filing| Some((population.history(filing.object.id)?.point.i_deg - point.i_deg).abs()));
    tilts_deg
        .reduce(f64::min)
        .is_some_and(|tilt_deg| tilt_deg.to_radians() * point.speed_m_s() > MISFILED_M_S)
}

impl Reconciled<'_> {
    fn name(&self) -> String {
        let family = &self.family;
        let probability = family.parents.first().map_or(0.0, |parent| parent.probability);
        let parent =
            self.parent.map(|parent| &parent.name).filter(|name| !name.is_empty() && probability >= NAMING.0);
        match (&family.launch, parent) {
            (None, _)
                if family.flags.contains(&Flag::Mixed) && !family.flags.contains(&Flag::Unexplained) =>
            {
                "several launches".into()
            }
            (Some(_), Some(name)) if probability >= NAMING.1 => name.clone(),
            (Some(launch), _) => {
                if self.fragments_name.is_empty() { launch } else { self.fragments_name }.into()
            }
            (None, Some(name)) => format!("{name}?"),
            (None, None) => "unknown".into(),
        }
    }
}

/// Marks the families that share a launch, and a name, with a larger one. Such a part keeps a date of its own only if
/// that is sharp or well borne out, for a launch can have two break-ups.
fn mark_parts(all: &mut [Reconciled]) {
    all.sort_by_key(|one| (std::cmp::Reverse(one.launches.first().map(|&(_, count)| count)), one.family.id));
    let mut mains = HashMap::new();
    for one in all {
        let (family, cloud) = (&mut one.family, one.cloud);
        let Some(launch) = family.launch.clone() else { continue };
        let (main, main_breakup) =
            *mains.entry((launch, one.fragments_name)).or_insert((family.id, family.breakup));
        let is_own_event = family.breakup.is_some_and(|own| {
            main_breakup.is_none_or(|main| !own.overlaps(&main, 0.0))
                && (cloud.along_track_agrees
                    || cloud.confidence >= MISFILED_PROBABILITY && cloud.support.converging >= PURE)
        });
        if main != family.id && !is_own_event {
            (family.part_of, family.breakup, family.date_quality) = (Some(main), None, None);
            family.flags.push(Flag::Part);
        }
    }
}
