//! Jumps as a table and in words.

use super::sentences::title;
use crate::formats::table::{Column, Format, Table};
use crate::jumps::{Course, Jump, JumpKind, Step};
use crate::orbit::{Epoch, Object, ObjectId};
use crate::text::{counted, grouped};
use std::io::{self, Write};

/// A break-up commonly gives its parent about this impulse.
const HIDDEN_M_S: f64 = 1.0;
/// A smaller change of inclination is within the noise of many sets.
const NOTABLE_TILT_DEG: f64 = 0.02;

const COLUMNS: [Column; 11] = [
    Column::new("object_id"),
    Column::new("kind"),
    Column::date("before"),
    Column::date("after"),
    Column::new("epoch"),
    Column::fixed("delta_a_km", 3),
    Column::fixed("delta_v_m_s", 2),
    Column::fixed("margin_hours", 1),
    Column::fixed("delta_i_deg", 3),
    Column::fixed("sigmas", 0),
    Column::new("name"),
];

pub fn write_jumps(out: impl Write, format: Format, jumps: &[(Object, Jump)]) -> io::Result<()> {
    let mut table = Table::new(out, format, COLUMNS);
    for (object, Jump { kind, step, .. }) in jumps {
        table.row([
            object.id.into(),
            kind.word().into(),
            step.before.into(),
            step.after.into(),
            step.crossing.map(|crossing| crossing.epoch).into(),
            step.delta_a_km.into(),
            step.delta_v_m_s.into(),
            step.crossing.map(|crossing| 24.0 * crossing.margin_days).into(),
            step.delta_i_deg.into(),
            step.sigmas.into(),
            (&object.name).into(),
        ])?;
    }
    table.finish()
}

/// A few sentences that can go into a mail as they are.
pub fn jump_summary(object: &Object, Jump { kind, step, .. }: &Jump) -> String {
    let what = if *kind == JumpKind::Unexplained { "has left its course" } else { "has probably manoeuvred" };
    let way = if step.delta_a_km > 0.0 { "rose" } else { "fell" };
    let tilt = (step.delta_i_deg.abs() >= NOTABLE_TILT_DEG)
        .then(|| format!(" and its inclination changed by {:+.2}°", step.delta_i_deg));
    let when = match step.crossing {
        Some(crossing) => format!("The two orbits crossed {}.", moment(crossing.epoch, crossing.margin_days)),
        None if step.orbits_meet => "The two orbits give no sharper time.".into(),
        None => {
            "The two orbits do not meet, so it took several impulses, or the sets are of two objects.".into()
        }
    };
    format!(
        "{} {what}. Between its sets of {} and {} its semi-major axis {way} by {} km{}, beyond what gravity and drag \
         explain. That takes at least {} m/s. {when}",
        title(object),
        step.before.date(),
        step.after.date(),
        figures(step.delta_a_km.abs()),
        tilt.unwrap_or_default(),
        figures(step.delta_v_m_s),
    )
}

/// `by 4.6 km on 2021-11-15 (±3 days)`.
pub(super) fn size_and_time(step: &Step) -> String {
    let when = match step.crossing {
        Some(crossing) => moment(crossing.epoch, crossing.margin_days),
        None => format!("between {} and {}", step.before.date(), step.after.date()),
    };
    format!("by {} km {when}", figures(step.delta_a_km.abs()))
}

/// `on 2019-04-06 at 18:59 UTC (±5 min)`, with no more of the time than its margin supports.
pub(super) fn moment(epoch: Epoch, margin_days: f64) -> String {
    let minutes = (margin_days * 1440.0).ceil().max(1.0);
    let margin = match minutes {
        ..120.0 => format!("{minutes:.0} min"),
        ..720.0 => format!("{:.0} h", (minutes / 60.0).ceil()),
        _ => return format!("about {} (±{})", epoch.date(), counted(margin_days.ceil() as usize, "day")),
    };
    format!("on {} at {} UTC (±{margin})", epoch.date(), &epoch.to_string()[11..16])
}

/// Two significant figures, or all before the point.
fn figures(size: f64) -> String {
    format!("{size:.*}", (1.0 - size.log10().floor()).clamp(0.0, 3.0) as usize)
}

/// What one object's history can show.
pub fn sight_of_one(course: &Course) -> String {
    let reach = match course.threshold_m_s() {
        None => "It has too few sets for a jump to show; that takes seven.".into(),
        Some(m_s) if m_s > HIDDEN_M_S => format!(
            "Its spacing and noise hide any jump under {} m/s, so a break-up may pass unseen.",
            figures(m_s)
        ),
        Some(m_s) => format!("At its last spacing, a jump shows from {} m/s.", figures(m_s)),
    };
    let doubt = course
        .is_in_doubt()
        .then_some(" Its newest sets are off its course; later ones will tell a jump from a stray.");
    reach + doubt.unwrap_or_default()
}

/// What the histories of many objects cannot show, if anything.
pub fn sight_of_many(courses: &[(ObjectId, Course)]) -> Option<String> {
    let count = |is_so: fn(&Course) -> bool| courses.iter().filter(|(_, course)| is_so(course)).count();
    let parts = [
        (count(|course| course.threshold_m_s().is_none()), "too few sets for a jump to show".into()),
        (
            count(|course| course.threshold_m_s().is_some_and(|m_s| m_s > HIDDEN_M_S)),
            format!("spacing or noise that hides a jump of {HIDDEN_M_S} m/s"),
        ),
        (count(Course::is_in_doubt), "a step that later sets have yet to bear out".to_owned()),
    ];
    let parts = parts.iter().filter(|(count, _)| *count > 0);
    let parts: Vec<_> = parts.map(|(count, what)| format!("{} with {what}", grouped(*count))).collect();
    (!parts.is_empty())
        .then(|| format!("Searched {}: {}.", counted(courses.len(), "object"), parts.join("; ")))
}
