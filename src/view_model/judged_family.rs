//! One family, with what the analyst has made of it.

use super::verdict::{MemberChange, Verdict};
use super::{Census, PlottedOrbit, Presence, Sky};
use crate::catalogue::{LoggedChange, VerdictEdit, VerdictEntry};
use crate::family::{Breakup, ChangeKind, Family, FamilyId, Finding, Member, Parent, RecordedBreakup};
use crate::orbit::{Epoch, ObjectId};
use orbkin_core::with_fields;
use std::collections::{HashMap, HashSet};

/// What the analyst has not seen yet comes before all else, and an alarm before that.
const NEWS: f64 = 20.0;
const ALARM: f64 = 100.0;
/// A fit allows for one stray in so many members, so the run's date holds until the analyst has changed more.
const STRAYS_ONE_IN: usize = 10;
/// A date that is typed without a time may be this far from the event.
const TYPED_DATE_DAYS: f64 = 1.0;

#[derive(Debug, Clone, PartialEq)]
pub struct JudgedFamily {
    /// With the analyst's members, parent and date. A member is in orbit while it is listed.
    pub family: Family,
    /// The members' rows in the sky, in the same order.
    pub rows: Vec<u32>,
    /// The members as clustering gave them, sorted.
    pub clustered: Vec<ObjectId>,
    pub verdict: Verdict,
    pub census: Census,
    /// The break-up that the orbits give, whatever the analyst says.
    pub fitted: Option<Breakup>,
    /// The last run lacks this family; it is here for its verdict, with the members it had then.
    pub gone: bool,
    /// Against the run before.
    pub change: MemberChange,
    /// The members' median proper elements.
    pub centre: PlottedOrbit,
    /// The most common name among the identified members.
    pub common_name: String,
    pub unidentified: usize,
    /// Nine members in ten have a set this new, so it is where rewinding starts.
    pub seen: Epoch,
    /// The candidate parents' ids and the flags, each between spaces.
    pub parent_ids: String,
    pub flags: String,
    /// Every change that a run has made to it, oldest first.
    pub timeline: Vec<LoggedChange>,
    /// The break-up on record that it is.
    pub recorded: Option<RecordedBreakup>,
    /// What it says that the catalogue does not, and their kinds between spaces.
    pub findings: Vec<Finding>,
    pub finding_kinds: String,
    /// The family that the analyst has merged it into. It is then empty, and is not listed.
    pub merged_into: Option<FamilyId>,
    /// As clustering left them.
    pub(super) prominence: f64,
    pub(super) found: (String, Vec<Parent>),
    /// Whether members have come or gone since [`Self::survey`].
    pub(super) is_unsurveyed: bool,
}

impl JudgedFamily {
    pub(super) fn new(mut family: Family, sky: &Sky) -> Self {
        let mut rows = Vec::with_capacity(family.members.len());
        family.members.retain(|member| sky.row(member.object_id).map(|row| rows.push(row as u32)).is_some());
        let mut clustered: Vec<_> = family.members.iter().map(|member| member.object_id).collect();
        clustered.sort_unstable();
        let mut judged = Self { rows, clustered, ..Self::alone(family) };
        judged.survey(sky);
        judged
    }

    /// Reads off the sky all that depends on who the members are.
    pub(super) fn survey(&mut self, sky: &Sky) {
        let rows = &self.rows;
        self.census = sky.census(rows);
        for (member, &row) in self.family.members.iter_mut().zip(rows) {
            member.in_orbit = sky.presence_on(row as usize, self.census.date) == Presence::Listed;
        }
        let objects = rows.iter().map(|&row| &sky.entries[row as usize].object);
        let mut names = HashMap::<&str, usize>::new();
        objects
            .clone()
            .filter(|object| object.designator.is_some())
            .for_each(|object| *names.entry(&object.name).or_default() += 1);
        self.common_name =
            names.into_iter().max_by_key(|&(name, count)| (count, name)).unwrap_or_default().0.into();
        self.unidentified = objects.filter(|object| object.designator.is_none()).count();
        let median = |element: fn(&PlottedOrbit) -> f64| {
            let values = rows.iter().map(|&row| element(&sky.proper[row as usize]));
            crate::stats::median(&mut values.filter(|value| value.is_finite()).collect::<Vec<_>>())
                .unwrap_or(f64::NAN)
        };
        self.centre = PlottedOrbit {
            a_km: median(|o| o.a_km),
            e: median(|o| o.e),
            i_deg: median(|o| o.i_deg),
            ..PlottedOrbit::UNKNOWN
        };
        let all_gone = !rows.iter().any(|&row| sky.is_in_orbit(row as usize));
        let is_timely = |&&row: &&u32| sky.is_in_orbit(row as usize) || all_gone;
        let mut days: Vec<_> =
            rows.iter().filter(is_timely).map(|&row| sky.entries[row as usize].epoch.days()).collect();
        self.seen = Epoch::from_days(crate::stats::quantile(&mut days, 0.1).unwrap_or_default());
        self.name_findings();
        self.is_unsurveyed = false;
    }

    pub(super) fn name_findings(&mut self) {
        self.finding_kinds =
            self.findings.iter().map(|finding| finding.kind.word()).collect::<Vec<_>>().join(" ");
    }

    /// Without anything that needs the sky.
    pub(super) fn alone(family: Family) -> Self {
        let flags =
            family.is_new.then_some("new").into_iter().chain(family.flags.iter().map(|flag| flag.word()));
        Self {
            parent_ids: listed(family.parents.iter().map(|parent| &parent.object_id)),
            flags: flags.collect::<Vec<_>>().join(" "),
            timeline: Vec::new(),
            recorded: None,
            findings: Vec::new(),
            finding_kinds: String::new(),
            merged_into: None,
            found: (family.name.clone(), family.parents.clone()),
            prominence: family.prominence(),
            fitted: family.breakup,
            census: Census { listed: family.in_orbit(), ..Census::default() },
            is_unsurveyed: false,
            family,
            rows: Vec::new(),
            clustered: Vec::new(),
            verdict: Verdict::default(),
            gone: false,
            change: MemberChange::default(),
            centre: PlottedOrbit::UNKNOWN,
            common_name: String::new(),
            unidentified: 0,
            seen: Epoch::J2000,
        }
    }

    pub fn id(&self) -> FamilyId {
        self.family.id
    }

    /// `F12`, and the analyst's name for it if there is one.
    pub fn title(&self) -> String {
        format!("F{} {}", self.id(), self.verdict.name).trim_end().into()
    }

    /// The analyst's name for it, or else the program's.
    pub fn known_as(&self) -> &str {
        if self.verdict.name.is_empty() { &self.family.name } else { &self.verdict.name }
    }

    /// `F12 SAMPLE R/B`.
    pub fn name(&self) -> String {
        format!("F{} {}", self.id(), self.known_as())
    }

    /// The weightiest of the changes that the analyst has not seen.
    pub fn news(&self) -> Option<ChangeKind> {
        self.timeline.iter().filter(|change| !change.seen).map(|change| change.kind).min()
    }

    /// News first, and then the order of the command line. Verdicts play no part, so that a row stays put while it is
    /// judged.
    pub fn interest(&self) -> f64 {
        self.prominence
            + self.news().map_or(0.0, |kind| if kind == ChangeKind::Breakup { ALARM } else { NEWS })
    }

    /// The analyst's, or else the program's.
    pub fn date(&self) -> Option<Epoch> {
        self.family.breakup.map(|breakup| breakup.epoch)
    }

    /// Whether the analyst has changed its members so much that the run's date no longer holds.
    pub fn needs_dating(&self) -> bool {
        let mut members: Vec<_> = self.family.members.iter().map(|member| member.object_id).collect();
        members.sort_unstable();
        let changed = MemberChange::between(&self.clustered, &members).count();
        !members.is_empty() && (self.verdict.split_from.is_some() || STRAYS_ONE_IN * changed > members.len())
    }

    /// Takes the break-up that its present members give, in place of the run's.
    pub fn refit(&mut self, fitted: Option<Breakup>) {
        (self.fitted, self.family.date_quality) = (fitted, None);
        self.set_date(self.verdict.date);
        if self.verdict.split_from.is_none() {
            self.family
                .evidence
                .insert_str(0, "It was dated again from its present members. Before they were changed: ");
        }
    }

    /// The place and the speeds of the fit hold only for a date that agrees with it.
    fn set_date(&mut self, date: Option<Epoch>) {
        self.verdict.date = date;
        let corrected = |epoch| {
            let agreeing = self.fitted.filter(|fitted| fitted.overlaps(&Breakup::at(epoch), TYPED_DATE_DAYS));
            with_fields!(agreeing.unwrap_or(Breakup::at(epoch)), { epoch, earliest: epoch, latest: epoch })
        };
        self.family.breakup = date.map(corrected).or(self.fitted);
    }

    /// The members that are listed.
    pub fn ids_in_orbit(&self) -> Vec<ObjectId> {
        self.family.members.iter().filter(|member| member.in_orbit).map(|member| member.object_id).collect()
    }

    pub fn member(&self, id: ObjectId) -> Option<&Member> {
        self.family.members.iter().find(|member| member.object_id == id)
    }

    /// Records a verdict. Members are moved by [`Self::admit`] and [`Self::release`].
    pub(super) fn record(&mut self, decision: &VerdictEntry, sky: &Sky) {
        self.verdict.record(decision);
        match decision.edit {
            VerdictEdit::Status(_)
            | VerdictEdit::Name(_)
            | VerdictEdit::Note(_)
            | VerdictEdit::AddNote(_) => {}
            VerdictEdit::Add(id) => _ = (self.verdict.removed.remove(&id), self.verdict.added.insert(id)),
            VerdictEdit::Remove(id) => _ = (self.verdict.added.remove(&id), self.verdict.removed.insert(id)),
            VerdictEdit::Parent(id) => self.set_parent(id, sky),
            VerdictEdit::Date(epoch) => self.set_date(epoch),
            VerdictEdit::Merge(_, ref members) => self.verdict.merged.extend(members),
            VerdictEdit::Split(from) => self.verdict.split_from = Some(from),
        }
    }

    fn set_parent(&mut self, id: Option<ObjectId>, sky: &Sky) {
        self.verdict.parent = id;
        (self.family.name, self.family.parents) = self.found.clone();
        if let Some(object_id) = id {
            let known = self.family.parents.iter().find(|parent| parent.object_id == object_id);
            let distance_m_s = sky
                .row(object_id)
                .map_or(f64::NAN, |row| sky.proper[row].point().distance_m_s(&self.centre.point()));
            let miss_km = known.and_then(|parent| parent.miss_km);
            self.family.parents = vec![Parent::new(object_id, 1.0, distance_m_s, miss_km)];
            let name =
                sky.object(object_id).map(|object| object.name.clone()).filter(|name| !name.is_empty());
            self.family.name = name.unwrap_or_else(|| format!("object {object_id}"));
        }
        self.parent_ids = listed(self.family.parents.iter().map(|parent| &parent.object_id));
    }

    /// Takes in those of these objects that are in the sky and not yet members.
    pub(super) fn admit(&mut self, ids: &[ObjectId], sky: &Sky) {
        let mut members: HashSet<ObjectId> =
            self.family.members.iter().map(|member| member.object_id).collect();
        for (id, row) in
            ids.iter().filter(|&&id| members.insert(id)).filter_map(|&id| Some((id, sky.row(id)?)))
        {
            self.family.members.push(Member::new(id, 1.0));
            self.is_unsurveyed = true;
            self.rows.push(row as u32);
        }
    }

    /// Lets go of members without a verdict against them, as when they are added to another family.
    pub(super) fn release(&mut self, ids: &HashSet<ObjectId>) {
        self.is_unsurveyed = true;
        self.findings.retain_mut(|finding| {
            let was_of_pieces = !finding.pieces.is_empty();
            finding.pieces.retain(|piece| !ids.contains(&piece.object_id));
            !was_of_pieces || !finding.pieces.is_empty()
        });
        self.verdict.added.retain(|id| !ids.contains(id));
        let kept =
            self.family.members.iter().zip(&self.rows).filter(|(member, _)| !ids.contains(&member.object_id));
        (self.family.members, self.rows) = kept.map(|(member, row)| (*member, *row)).unzip();
    }
}

/// Separated by spaces.
pub fn listed<'a>(ids: impl IntoIterator<Item = &'a ObjectId>) -> String {
    ids.into_iter().map(ObjectId::to_string).collect::<Vec<_>>().join(" ")
}
