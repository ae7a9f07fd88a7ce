//! Two printed pages on a break-up, for a reader who has to decide something.

use super::family_file::{FamilyFile, MANYFOLD, increase};
use super::html::{self, Section, entries, sentence};
use super::report_summary::{decisions, heading, how_many, how_sure, what, when};
use crate::text::{counted, grouped};
use crate::view_model::FamilyLife;
use std::fmt::{self, Write};

/// The opening names the satellites whose risk the cloud raises most, up to so many.
const NAMED_TARGETS: usize = 2;

/// Each family gets two pages of its own.
pub struct Brief<'a>(pub Vec<FamilyFile<'a>>);

impl fmt::Display for Brief<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.0.iter().map(|file| heading(file.family)).collect();
        html::begin_page(out, &format!("Break-up brief: {}", names.join(", ")), "brief")?;
        for file in &self.0 {
            writeln!(out, "<article>")?;
            file.write_event_page(out)?;
            writeln!(out, "</article><article>")?;
            file.write_outlook_page(out)?;
            writeln!(out, "</article>")?;
        }
        html::end_page(out)
    }
}

impl FamilyFile<'_> {
    fn write_event_page(&self, out: &mut impl Write) -> fmt::Result {
        let (analysis, family) = (self.analysis, self.family);
        html::heading(out, 1, &format!("Break-up brief: {}", heading(family)))?;
        let objects = counted(analysis.sky.entries.len(), "object");
        let date = family.census.date.map(|date| format!(" up to {}", date.date())).unwrap_or_default();
        html::paragraph(
            out,
            "small",
            &format!("From the element sets of {objects}{date}, by orbkin {}.", env!("CARGO_PKG_VERSION")),
        )?;
        html::paragraph(out, "lead", &self.bottom_line())?;
        let facts = [
            ("What broke up", Some(what(analysis, family))),
            ("When", Some(when(family))),
            ("How many", Some(how_many(family))),
            ("How sure", Some(how_sure(family))),
        ];
        html::list(out, &[entries(facts), self.kind()].concat())?;
        Section::new("Gabbard diagram", self.gabbard_text(), self.gabbard_figures()).write(out, 2)
    }

    fn write_outlook_page(&self, out: &mut impl Write) -> fmt::Result {
        let life = self.dossier.life.as_ref();
        let outlook = [
            ("Density", self.density.as_ref().map(|density| density.summary())),
            ("Decay", Some(life.map_or("No piece is listed any more.".into(), FamilyLife::course))),
        ];
        let figures = self.density_figure().into_iter().chain(self.decay_figure());
        Section {
            entries: entries(outlook),
            ..Section::new("Where the pieces are, and for how long", "", figures)
        }
        .write(out, 2)?;
        if let Some(life) = life.filter(|life| !life.life.next_reentries().is_empty()) {
            let sun = life.sun_caveat.as_deref().map(sentence).unwrap_or_default();
            let text = format!("The forecast leaves out the error of each piece's drag. {sun}");
            html::paragraph(out, "small", text.trim_end())?;
        }
        self.write_risk(out, 2)?;
        let note = Some(self.family.verdict.note.clone()).filter(|note| !note.is_empty());
        let entries = entries([("Decisions", decisions(self.analysis, self.family)), ("Note", note)]);
        if entries.is_empty() {
            Ok(())
        } else {
            Section { entries, ..Section::new("From the analyst", "", []) }.write(out, 2)
        }
    }

    /// The whole brief in three sentences.
    fn bottom_line(&self) -> String {
        let family = self.family;
        let date = family.family.breakup.map(|breakup| match breakup.width_days() < 1.0 {
            true => breakup.epoch.date(),
            false => family.broke_up(),
        });
        let subject =
            date.map_or("This undated cloud has".into(), |date| format!("The break-up of {date} has left"));
        let (pieces, listed) = (counted(family.rows.len(), "catalogued piece"), family.census.listed);
        let left = match listed {
            0 => format!("{subject} {pieces}, and none is listed any more."),
            _ if listed == family.rows.len() => format!("{subject} {pieces}, all still listed."),
            _ => format!("{subject} {pieces}, with {} still listed.", grouped(listed)),
        };
        let life = self.dossier.life.as_ref().map(|life| match life.expected_down_by(0.5) {
            Some(date) => format!("Half of these should be down by {date}."),
            None => format!("Most of these will still be up in {:.4}.", life.life.end.date()),
        });
        [Some(left), life, self.risk_in_short()].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    fn risk_in_short(&self) -> Option<String> {
        let risk = self.risk.as_ref()?;
        let mut added: Vec<_> = risk.targets.iter().map(|target| (self.added_risk(target), target)).collect();
        added.retain(|(added, _)| *added > 0.0 && added.is_finite());
        added.sort_by(|one, other| other.0.total_cmp(&one.0));
        let named = added.iter().take(NAMED_TARGETS).map(|(added, target)| {
            let title =
                if target.object_id.is_some() { target.title.clone() } else { target.title.to_lowercase() };
            format!("{}{} for {title}", if *added < MANYFOLD { "by " } else { "" }, increase(*added))
        });
        let named = named.reduce(|first, second| format!("{first}, and {second}"))?;
        let years = risk.exposure.years();
        let span = if years == 1.0 { "year".into() } else { format!("{years} years") };
        Some(format!("Over the next {span}, they raise the risk from tracked objects {named}."))
    }
}
