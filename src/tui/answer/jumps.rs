//! The jumps as a table: the news first, then the unexplained, each from the newest back.

use super::{Answer, IN_ALL, headed};
use crate::catalogue::LoggedChange;
use crate::jobs::documents::Document;
use crate::jobs::jumps::JumpList;
use crate::jumps::{Jump, JumpKind};
use crate::orbit::Object;
use crate::present::jumps::{jump_summary, sight_of_many};
use crate::text::{counted, grouped};
use crate::tui::listing::About;
use crate::tui::sheet::Kind::{Greatest, Least, Text};
use crate::tui::sheet::{Cell, Column, MOST_ROWS, Row, Sheet};
use std::cmp::Reverse;
use std::collections::HashMap;

/// With a wider margin, the time of day says nothing.
const VAGUE_DAYS: f64 = 0.5;

static COLUMNS: [Column; 10] = [
    Column::new("Interest", 0, Least),
    Column::new("Object", 1, Text),
    Column::new("Kind", 1, Text),
    Column::new("First seen", 1, Greatest),
    Column::new("Step km", 1, Greatest),
    Column::new("m/s", 1, Greatest),
    Column::new("Orbits crossed", 2, Greatest),
    Column::new("± hours", 3, Least),
    Column::new("i deg", 4, Greatest),
    Column::new("Sigmas", 5, Greatest),
];

impl Answer {
    /// `warnings` are those of the log, seen or not.
    pub fn of_jumps(JumpList { jumps, courses }: JumpList, warnings: &[LoggedChange]) -> Self {
        let warnings: HashMap<_, _> =
            warnings.iter().filter_map(|told| Some(((told.object_id?, told.between?[1]), told))).collect();
        let warning = |jump: &Jump| warnings.get(&(jump.object_id, jump.step.after));
        let is_news = |jump: &Jump| warning(jump).is_some_and(|warning| !warning.seen);
        let is_unexplained = |jump: &Jump| jump.kind == JumpKind::Unexplained;
        let mut ranked: Vec<_> = jumps.iter().collect();
        ranked
            .sort_by_cached_key(|(_, jump)| Reverse((is_news(jump), is_unexplained(jump), jump.step.after)));

        let row = |(rank, (object, jump)): (usize, &(Object, Jump))| {
            let step = jump.step;
            let crossed = step.crossing.map_or(Cell::fixed(f64::NAN, 0), |crossing| {
                let letters = if crossing.margin_days < VAGUE_DAYS { 16 } else { 10 };
                let time = format!("{:<16.letters$}", crossing.epoch.to_string());
                Cell::worded(crossing.epoch.days(), time.replace('T', " "))
            });
            Row {
                cells: vec![
                    Cell::worded(rank as f64, ""),
                    Cell::object(object),
                    Cell::text(jump.kind),
                    Cell::worded(step.after.days(), step.after.date()),
                    Cell::worded(step.delta_a_km.abs(), format_args!("{:+.2}", step.delta_a_km)),
                    Cell::fixed(step.delta_v_m_s, 2),
                    crossed,
                    Cell::fixed(step.crossing.map_or(f64::NAN, |crossing| 24.0 * crossing.margin_days), 1),
                    Cell::worded(step.delta_i_deg.abs(), format_args!("{:+.3}", step.delta_i_deg)),
                    Cell::fixed(step.sigmas, 0),
                ],
                links: vec![About::Object(object.id)],
                is_news: is_news(jump),
                account: match warning(jump) {
                    Some(told) => headed("Warning", [format!("{}: {}", told.as_of.date(), told.summary)]),
                    None => headed("Jump", [jump_summary(object, jump)]),
                },
            }
        };
        let rows = ranked.into_iter().take(MOST_ROWS).enumerate().map(row).collect();
        let unexplained = jumps.iter().filter(|(_, jump)| is_unexplained(jump)).count();
        let cut = (jumps.len() > MOST_ROWS)
            .then(|| format!("The table has the first {}; an export has them all.", grouped(MOST_ROWS)));
        let found = format!(
            "{}. A jump is a step in an object's history that gravity and drag do not explain. It is called \
             unexplained where the object cannot manoeuvre.",
            counted(jumps.len(), "jump")
        );
        Self {
            title: match jumps.len() {
                0 => "Jumps".into(),
                count => format!("Jumps ({}; {} unexplained)", grouped(count), grouped(unexplained)),
            },
            account: [
                headed(IN_ALL, [found].into_iter().chain(cut)),
                headed("Caveat", sight_of_many(&courses)),
            ]
            .concat(),
            chart: None,
            sheet: Sheet::new(&COLUMNS, rows, 0),
            document: Document::Jumps(jumps.into()),
        }
    }
}
