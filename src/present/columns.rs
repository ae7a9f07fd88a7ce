//! What can be said of a family or an object. One table for each drives columns, sorting, filtering and export.

use crate::family::{Breakup, ChangeKind, FindingKind, Flag};
use crate::orbit::{Epoch, Object, ObjectType};
use crate::proper::{ProperElements, Quality, Resonance};
use crate::view_model::{Analysis, JudgedFamily, Membership, PlottedOrbit, Presence};
use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value<'a> {
    None,
    Number(f64),
    Text(&'a str),
    Date(Epoch),
}

impl<'a> Value<'a> {
    fn number(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::None }
    }

    fn text(text: Option<&'a str>) -> Self {
        text.filter(|text| !text.is_empty()).map_or(Self::None, Self::Text)
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Style {
    Text,
    /// Text that a filter searches only by its key.
    Remark,
    Date,
    /// A number with this many decimals.
    Fixed(usize),
    /// A number that is shown in words of its own, such as `F12`.
    Worded(fn(&Analysis, usize) -> String),
}

/// Rows are places in `Analysis::families` or in the sky.
#[derive(Debug, Clone, Copy)]
pub struct Field {
    /// Its name in a filter and in an exported table.
    pub key: &'static str,
    pub title: &'static str,
    /// The least width of its column.
    pub width: u16,
    /// On a narrow screen, columns of higher rank go first. Zero is never a column.
    pub rank: u8,
    pub style: Style,
    pub value: for<'a> fn(&'a Analysis, usize) -> Value<'a>,
}

impl Field {
    pub fn shown(&self, analysis: &Analysis, row: usize) -> String {
        match (self.style, (self.value)(analysis, row)) {
            (Style::Worded(words), _) => words(analysis, row),
            (Style::Fixed(decimals), Value::Number(number)) => format!("{number:.decimals$}"),
            (_, Value::Text(text)) => text.into(),
            (_, Value::Date(epoch)) => epoch.date(),
            _ => String::new(),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.style, Style::Fixed(_))
    }
}

/// An order of rows, by the field with this key. Rows without a value come last either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sort {
    pub key: &'static str,
    pub descending: bool,
}

impl Sort {
    /// In the direction that puts the notable first.
    pub fn by(key: &'static str) -> Self {
        let descending = [
            "interest",
            "size",
            "conf",
            "prob",
            "sets",
            "date",
            "change",
            "unidentified",
            "left",
            "news-date",
            "parent-prob",
        ]
        .contains(&key);
        Self { key, descending }
    }

    pub fn apply(self, fields: &[Field], analysis: &Analysis, rows: &mut Vec<u32>) {
        let Some(field) = fields.iter().find(|field| field.key == self.key) else { return };
        let mut keyed: Vec<_> =
            rows.iter().map(|&row| ((field.value)(analysis, row as usize), row)).collect();
        keyed.sort_by(|(one, _), (other, _)| {
            let order = match (one, other) {
                (Value::Number(one), Value::Number(other)) => one.total_cmp(other),
                (Value::Text(one), Value::Text(other)) => one.cmp(other),
                (Value::Date(one), Value::Date(other)) => one.cmp(other),
                _ => return (*one == Value::None).cmp(&(*other == Value::None)),
            };
            if self.descending { Ordering::reverse(order) } else { order }
        });
        *rows = keyed.into_iter().map(|(_, row)| row).collect();
    }
}

const fn field(
    (key, title): (&'static str, &'static str),
    (width, rank): (u16, u8),
    style: Style,
    value: for<'a> fn(&'a Analysis, usize) -> Value<'a>,
) -> Field {
    Field { key, title, width, rank, style, value }
}

fn family(analysis: &Analysis, row: usize) -> &JudgedFamily {
    &analysis.families[row]
}

fn of_breakup(analysis: &Analysis, row: usize, value: fn(Breakup) -> Value<'static>) -> Value<'static> {
    family(analysis, row).family.breakup.map_or(Value::None, value)
}

fn parent(analysis: &Analysis, row: usize) -> Option<&Object> {
    analysis.sky.object(family(analysis, row).family.parents.first()?.object_id)
}

fn change(analysis: &Analysis, row: usize) -> String {
    match (family(analysis, row), family(analysis, row).news()) {
        (JudgedFamily { gone: true, .. }, _) => "gone".into(),
        (_, Some(kind)) => kind.to_string(),
        (candidate, None) if candidate.family.is_new => "new".into(),
        (candidate, None) => candidate.change.to_string(),
    }
}

/// The analyst's verdict outranks an alarm, and that the program's doubts.
fn status(analysis: &Analysis, row: usize) -> Option<&'static str> {
    let JudgedFamily { family, findings, verdict, .. } = family(analysis, row);
    let has = |flag| family.flags.contains(&flag);
    let marks = [
        (analysis.families[row].news() == Some(ChangeKind::Breakup), "breakup"),
        (has(Flag::Unexplained), "unexplained"),
        (has(Flag::Second), "second event"),
        (findings.iter().any(|finding| finding.kind == FindingKind::Unrecorded), "unrecorded"),
        (has(Flag::Part), "part"),
        (has(Flag::Mixed), "mixed"),
    ];
    verdict
        .status
        .map(|status| status.word())
        .or(marks.into_iter().find_map(|(raised, word)| raised.then_some(word)))
}

/// The analyst's date has no quality that the program could vouch for.
fn date_quality(family: &JudgedFamily) -> Option<&'static str> {
    family.verdict.date.map(|_| "analyst").or(family.family.date_quality.map(|quality| quality.word()))
}

#[rustfmt::skip]
pub const FAMILY_FIELDS: &[Field] = &[
    field(("interest", "Interest"), (0, 0), Style::Fixed(1), |s, n| Value::number(family(s, n).interest())),
    field(("status", "Status"), (0, 0), Style::Text, |s, n| Value::text(status(s, n))),
    field(("id", "Id"), (5, 1), Style::Worded(|s, n| format!("F{}", family(s, n).id())), |s, n| Value::Number(family(s, n).id() as f64)),
    field(("size", "Size"), (5, 1), Style::Fixed(0), |s, n| Value::Number(family(s, n).family.members.len() as f64)),
    field(("left", "Listed"), (6, 3), Style::Fixed(0), |s, n| Value::Number(family(s, n).census.listed as f64)),
    field(("change", "Change"), (9, 3), Style::Worded(change), |s, n| {
        let candidate = family(s, n);
        let whole = candidate.gone || candidate.family.is_new;
        let moved = if whole { candidate.rows.len() } else { candidate.change.count() };
        if moved == 0 { Value::None } else { Value::Number(moved as f64) }
    }),
    field(("conf", "Conf"), (4, 1), Style::Fixed(2), |s, n| {
        if family(s, n).gone { Value::None } else { Value::number(family(s, n).family.confidence) }
    }),
    field(("name", "Name or origin"), (19, 1), Style::Text, |s, n| Value::Text(family(s, n).known_as())),
    field(("finding", "Findings"), (21, 9), Style::Text, |s, n| Value::text(Some(&family(s, n).finding_kinds))),
    field(("parent-prob", "Parent"), (6, 2), Style::Fixed(2), |s, n| family(s, n).family.parents.first().map_or(Value::None, |parent| Value::number(parent.probability))),
    field(("date", "Broke up"), (16, 2), Style::Worded(|s, n| family(s, n).broke_up()), |s, n| {
        family(s, n).date().map_or(Value::None, Value::Date)
    }),
    field(("a", "a km"), (6, 4), Style::Fixed(0), |s, n| Value::number(family(s, n).centre.a_km)),
    field(("e", "e"), (5, 8), Style::Fixed(3), |s, n| Value::number(family(s, n).centre.e)),
    field(("i", "i deg"), (5, 4), Style::Fixed(1), |s, n| Value::number(family(s, n).centre.i_deg)),
    field(("launch", "Launch"), (8, 5), Style::Text, |s, n| Value::text(family(s, n).family.launch.as_deref())),
    field(("members", "Members' name"), (19, 9), Style::Text, |s, n| Value::text(Some(&family(s, n).common_name))),
    field(("unidentified", "Unidentified"), (0, 0), Style::Fixed(0), |s, n| Value::Number(family(s, n).unidentified as f64)),
    field(("parent", "Likely parent"), (22, 7), Style::Text, |s, n| Value::text(parent(s, n).map(|parent| &*parent.name))),
    field(("note", "Note"), (0, 0), Style::Text, |s, n| Value::text(Some(&family(s, n).verdict.note))),
    field(("date-quality", "Date quality"), (0, 0), Style::Remark, |s, n| Value::text(date_quality(family(s, n)))),
    field(("part-of", "Part of"), (0, 0), Style::Fixed(0), |s, n| family(s, n).family.part_of.map_or(Value::None, |id| Value::Number(id as f64))),
    field(("news", "News"), (0, 0), Style::Remark, |s, n| Value::text(family(s, n).news().map(ChangeKind::word))),
    field(("news-date", "Last change"), (0, 0), Style::Date, |s, n| family(s, n).timeline.last().map_or(Value::None, |change| Value::Date(change.as_of))),
    field(("recorded", "On record"), (10, 6), Style::Date, |s, n| family(s, n).recorded.as_ref().map_or(Value::None, |record| Value::Date(record.epoch))),
    field(("cause", "Recorded cause"), (0, 0), Style::Remark, |s, n| Value::text(family(s, n).recorded.as_ref().map(|record| &*record.cause))),
    field(("verdict", "Verdict"), (0, 0), Style::Remark, |s, n| Value::text(family(s, n).verdict.status.map(|status| status.word()))),
    field(("flags", "Flags"), (0, 0), Style::Remark, |s, n| Value::Text(&family(s, n).flags)),
    field(("parents", "Parents"), (0, 0), Style::Remark, |s, n| Value::Text(&family(s, n).parent_ids)),
    field(("earliest", "Earliest"), (0, 0), Style::Date, |s, n| of_breakup(s, n, |b| Value::Date(b.earliest))),
    field(("latest", "Latest"), (0, 0), Style::Date, |s, n| of_breakup(s, n, |b| Value::Date(b.latest))),
    field(("height", "Height km"), (0, 0), Style::Fixed(0), |s, n| of_breakup(s, n, |b| Value::number(b.height_km))),
    field(("latitude", "Latitude"), (0, 0), Style::Fixed(0), |s, n| of_breakup(s, n, |b| Value::number(b.latitude_deg))),
    field(("miss", "Miss km"), (0, 0), Style::Fixed(1), |s, n| of_breakup(s, n, |b| Value::number(b.miss_km))),
    field(("ejection", "Ejection m/s"), (0, 0), Style::Fixed(0), |s, n| of_breakup(s, n, |b| Value::number(b.ejection_m_s))),
    field(("ejection-90", "Ejection, 90%"), (0, 0), Style::Fixed(0), |s, n| of_breakup(s, n, |b| Value::number(b.ejection_90_m_s))),
    field(("evidence", "Evidence"), (0, 0), Style::Remark, |s, n| Value::Text(&family(s, n).family.evidence)),
    field(("resonance", "Resonance"), (0, 0), Style::Remark, |s, n| Value::text(family(s, n).resonance(&s.sky).map(Resonance::word))),
    field(("down", "Down"), (5, 6), Style::Fixed(0), |s, n| Value::Number(family(s, n).census.presumed_down as f64)),
    field(("unknown", "Unknown"), (7, 6), Style::Fixed(0), |s, n| Value::Number(family(s, n).census.unknown as f64)),
];

fn object(analysis: &Analysis, row: usize) -> &Object {
    &analysis.sky.entries[row].object
}

fn mean(analysis: &Analysis, row: usize) -> &PlottedOrbit {
    &analysis.sky.mean[row]
}

fn proper(analysis: &Analysis, row: usize) -> &PlottedOrbit {
    &analysis.sky.proper[row]
}

fn resonant<T>(analysis: &Analysis, row: usize, part: fn(&ProperElements) -> Option<T>) -> Option<T> {
    analysis.sky.entries[row].resonant.as_deref().and_then(part)
}

fn standing(membership: Membership) -> Option<&'static str> {
    membership
        .misfiled
        .then_some("misfiled")
        .or(membership.other_launch.then_some("other launch"))
        .or(membership.joined.then_some("joined"))
}

fn object_verdict(analysis: &Analysis, row: usize) -> Option<&'static str> {
    Some(analysis.object_verdict(analysis.sky.id(row))?.status?.word())
}

/// The analyst's verdict outranks the object's fate, and that its standing in its family.
fn object_status(analysis: &Analysis, row: usize) -> Option<&'static str> {
    let fate = match analysis.presence(row) {
        Presence::Listed => None,
        Presence::PresumedDown => Some("out of orbit"),
        Presence::Unknown => Some("not listed"),
    };
    object_verdict(analysis, row).or(fate).or_else(|| standing(analysis.membership(row)?))
}

pub(super) fn kind(object: &Object) -> &'static str {
    match object.object_type {
        Some(known) if known != ObjectType::Debris => known.word(),
        _ if object.is_intact() => "intact",
        _ if object.designator.is_none() => "unidentified",
        _ => "debris",
    }
}

#[rustfmt::skip]
pub const OBJECT_FIELDS: &[Field] = &[
    field(("id", "Id"), (6, 1), Style::Fixed(0), |s, n| Value::Number(object(s, n).id as f64)),
    field(("name", "Name"), (18, 1), Style::Text, |s, n| Value::text(Some(&object(s, n).name))),
    field(("designator", "Designator"), (11, 2), Style::Text, |s, n| Value::text(object(s, n).designator.as_deref())),
    field(("type", "Type"), (12, 6), Style::Text, |s, n| Value::Text(kind(object(s, n)))),
    field(("family", "Family"), (6, 1), Style::Worded(|s, n| s.family_of(n).map(|c| format!("F{}", c.id())).unwrap_or_default()), |s, n| {
        s.family_of(n).map_or(Value::None, |candidate| Value::Number(candidate.id() as f64))
    }),
    field(("prob", "Prob"), (4, 3), Style::Fixed(2), |s, n| s.membership(n).map_or(Value::None, |membership| Value::number(membership.probability.into()))),
    field(("a", "a km"), (6, 2), Style::Fixed(0), |s, n| Value::number(proper(s, n).a_km)),
    field(("e", "e"), (6, 3), Style::Fixed(4), |s, n| Value::number(proper(s, n).e)),
    field(("i", "i deg"), (6, 2), Style::Fixed(2), |s, n| Value::number(proper(s, n).i_deg)),
    field(("quality", "Quality"), (8, 5), Style::Text, |s, n| Value::text(s.sky.entries[n].quality.map(Quality::word))),
    field(("mean-a", "Mean a"), (0, 0), Style::Fixed(0), |s, n| Value::number(mean(s, n).a_km)),
    field(("mean-e", "Mean e"), (6, 9), Style::Fixed(4), |s, n| Value::number(mean(s, n).e)),
    field(("mean-i", "Mean i"), (6, 9), Style::Fixed(2), |s, n| Value::number(mean(s, n).i_deg)),
    field(("node", "Node"), (5, 10), Style::Fixed(1), |s, n| Value::number(mean(s, n).raan_deg)),
    field(("perigee", "Perigee"), (7, 8), Style::Fixed(0), |s, n| Value::number(mean(s, n).shape().perigee_height_km())),
    field(("apogee", "Apogee"), (6, 8), Style::Fixed(0), |s, n| Value::number(mean(s, n).shape().apogee_height_km())),
    field(("period", "Period"), (0, 0), Style::Fixed(1), |s, n| Value::number(mean(s, n).shape().period_min())),
    field(("sets", "Sets"), (4, 4), Style::Fixed(0), |s, n| Value::Number(s.sky.entries[n].sets.into())),
    field(("epoch", "Epoch"), (10, 7), Style::Date, |s, n| Value::Date(s.sky.entries[n].epoch)),
    field(("status", "Status"), (0, 0), Style::Text, |s, n| Value::text(object_status(s, n))),
    field(("resonance", "Resonance"), (10, 7), Style::Remark, |s, n| Value::text(resonant(s, n, |p| p.resonance).map(Resonance::word))),
    field(("libration", "Libration"), (9, 11), Style::Fixed(1), |s, n| resonant(s, n, |p| p.libration_deg).map_or(Value::None, Value::Number)),
    field(("centre", "Centre"), (0, 0), Style::Fixed(1), |s, n| resonant(s, n, |p| p.libration_centre_deg).map_or(Value::None, Value::Number)),
    field(("libration-years", "Libration years"), (0, 0), Style::Fixed(1), |s, n| resonant(s, n, |p| p.libration_years).map_or(Value::None, Value::Number)),
    field(("drift", "Drift"), (0, 0), Style::Fixed(4), |s, n| resonant(s, n, |p| p.drift_deg_day).map_or(Value::None, Value::Number)),
    field(("reentry", "Re-entry"), (0, 0), Style::Date, |s, n| resonant(s, n, |p| p.reentry_epoch).map_or(Value::None, Value::Date)),
    field(("presence", "Presence"), (0, 0), Style::Remark, |s, n| Value::Text(s.presence(n).word())),
    field(("verdict", "Verdict"), (0, 0), Style::Remark, |s, n| Value::text(object_verdict(s, n))),
    field(("note", "Note"), (0, 0), Style::Text, |s, n| Value::text(s.object_verdict(s.sky.id(n)).map(|verdict| &*verdict.note))),
];
