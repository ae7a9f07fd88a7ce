//! The full report on families and objects.

use super::event_figures::convergence_figure;
use super::family_file::FamilyFile;
use super::html::{self, Entries, Section, entries, sentence};
use super::pieces::FirstListings;
use super::report_summary::{heading, summary};
use super::{OBJECT_FIELDS, View, object_description};
use crate::plot::{Figure, escape};
use crate::text::{counted, grouped};
use crate::view_model::{Analysis, Axes, ObjectDetail, Presence, Space};
use std::collections::HashMap;
use std::fmt::{self, Write};

/// Each field's key, and its heading here.
const MEMBER_COLUMNS: [(&str, &str); 10] = [
    ("id", "Number"),
    ("name", "Name"),
    ("designator", "Designator"),
    ("prob", "Probability"),
    ("a", "Proper a, km"),
    ("e", "Proper e"),
    ("i", "Proper i, deg"),
    ("perigee", "Perigee, km"),
    ("apogee", "Apogee, km"),
    ("status", "Remark"),
];

pub struct Report<'a> {
    pub analysis: &'a Analysis,
    pub families: Vec<FamilyFile<'a>>,
    pub objects: Vec<ObjectDetail>,
    /// How the fragments were grouped, as a phrase that starts with "by".
    pub grouping: String,
    pub has_imported_weather: bool,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let families =
            self.families.iter().map(|file| (format!("F{}", file.family.id()), heading(file.family)));
        let objects = self
            .objects
            .iter()
            .map(|detail| (format!("object-{}", detail.id), self.analysis.sky.title(detail.id)));
        let chapters: Vec<_> = families.chain(objects).collect();
        let kind = if self.objects.is_empty() { "Break-up report" } else { "Report" };
        let title = match (&chapters[..], self.objects.len()) {
            ([(_, only)], _) => format!("{kind}: {only}"),
            (all, 0) => format!("{kind}: {} families", all.len()),
            (all, objects) if all.len() == objects => format!("{kind}: {objects} objects"),
            (all, _) => format!("{kind}: {} families and objects", all.len()),
        };
        html::begin_page(out, &title, "report")?;
        html::heading(out, 1, &title)?;
        let level = if chapters.len() > 1 { 3 } else { 2 };
        if chapters.len() > 1 {
            self.write_contents(out, &chapters)?;
        }
        for (n, (anchor, name)) in chapters.iter().enumerate() {
            writeln!(out, r#"<article id="{anchor}">"#)?;
            if chapters.len() > 1 {
                html::heading(out, 2, name)?;
            }
            match self.families.get(n) {
                Some(file) => file.write_chapter(out, level)?,
                None => self.write_object(out, &self.objects[n - self.families.len()], level)?,
            }
            writeln!(out, "</article>")?;
        }
        Section { entries: self.method(), ..Section::new("Data and method", "", []) }.write(out, 2)?;
        html::end_page(out)
    }
}

impl Report<'_> {
    fn write_contents(&self, out: &mut impl Write, chapters: &[(String, String)]) -> fmt::Result {
        writeln!(out, "<ul>")?;
        for (n, (anchor, name)) in chapters.iter().enumerate() {
            let gist = self.families.get(n).map(|FamilyFile { family, .. }| {
                let date =
                    family.date().map_or("undated".into(), |date| format!("broke up about {}", date.date()));
                format!(": {}, {date}", counted(family.rows.len(), "piece"))
            });
            writeln!(
                out,
                r##"<li><a href="#{anchor}">{}</a>{}</li>"##,
                escape(name),
                gist.unwrap_or_default()
            )?;
        }
        writeln!(out, "</ul>")
    }

    fn write_object(&self, out: &mut impl Write, detail: &ObjectDetail, level: u8) -> fmt::Result {
        html::list(out, &object_description(self.analysis, detail.id, Some(detail)))?;
        let mut history = detail.figure();
        let text = match detail.modelled {
            true => {
                "The catalogue has less than a month of its sets, so this is the model's forecast without drag."
            }
            false => "Its mean elements, and the proper elements that each set gives by itself.",
        };
        let (title, jumps) = (history.title.clone(), detail.jumps_figure());
        let abreast = |figure: Figure| Figure { title: String::new(), columns: 2, ..figure };
        if let Some(figure) = jumps {
            let text = "Its semi-major axis, and what gravity and drag leave unexplained of each change in it. \
                        A jump is a step beyond the threshold that later sets bear out.";
            Section::new("Jumps", text, [abreast(figure)]).write(out, level)?;
            history.panels.retain(|panel| panel.y.name != "a");
        }
        Section::new(&title, text, [abreast(history)]).write(out, level)?;
        let span =
            detail.sets.first().zip(detail.sets.last()).map(|(first, last)| [first.0.epoch, last.0.epoch]);
        if let Some(((whose, listings), span)) = FirstListings::of_parent(self.analysis, detail.id).zip(span)
        {
            let text = format!(
                "The catalogue has {} {whose}. A burst shows as one step or a few, and shedding as a slope over years. \
                 A piece may be older than its first set here.",
                listings.count()
            );
            Section::new("Pieces", text, [listings.figure(span)]).write(out, level)?;
        }
        detail.resonance_figure().map_or(Ok(()), |figure| {
            Section::new("Resonance", "", [Figure { columns: 2, ..figure }]).write(out, level)
        })
    }

    fn method(&self) -> Entries {
        let sky = &self.analysis.sky;
        let sets = sky.entries.iter().map(|entry| entry.sets as usize).sum();
        let date = sky.date.map(|epoch| epoch.date()).unwrap_or_default();
        let data = format!(
            "{} of {}, of which {} were listed on {date}.",
            counted(sets, "element set"),
            counted(sky.entries.len(), "object"),
            grouped(
                (0..sky.entries.len()).filter(|&row| self.analysis.presence(row) == Presence::Listed).count()
            )
        );
        let families = format!(
            "Fragments were grouped {}. \
             Proper elements are what is left of an orbit's size, shape and tilt without their periodic changes.",
            self.grouping
        );
        let dating = "The orbits were rewound under the Earth's oblateness, the Moon, the Sun and drag, until they met.";
        let sun = if self.has_imported_weather { "the imported record of" } else { "monthly means of" };
        let drag = format!(
            "The air is a fit to NRLMSISE-00, with {sun} solar and geomagnetic activity. Each fragment's ballistic \
             coefficient comes from its own element sets, and its error is not in the forecast's range."
        );
        let program = format!("orbkin {}", env!("CARGO_PKG_VERSION"));
        let of_families = |text: String| (!self.families.is_empty()).then_some(text);
        entries([
            ("Data", Some(data)),
            ("Families", of_families(families)),
            ("Dates", of_families(dating.into())),
            ("Drag", of_families(drag)),
            ("Program", Some(program)),
        ])
    }
}

impl FamilyFile<'_> {
    /// `level` is that of its headings.
    fn write_chapter(&self, out: &mut impl Write, level: u8) -> fmt::Result {
        let Self { analysis, family, dossier, .. } = self;
        html::list(out, &summary(analysis, family, self.kind()))?;
        Section::new("Gabbard diagram", self.gabbard_text(), self.gabbard_figures()).write(out, level)?;
        if let Some(event) = self.event() {
            let trace = convergence_figure(family, event.rewound.epoch, &dossier.convergence);
            let text = "Fragments start in nearly one plane, and drift apart. Rewound, their planes close up about the break-up, until only the spread from the ejection is left.";
            Section::new("Convergence of the orbits", text, [trace]).write(out, level)?;
            Section::new("Ejection velocities", event.in_words(family), [event.figure(family)])
                .write(out, level)?;
        }
        if let Some(density) = &self.density {
            Section::new("Density", density.summary(), self.density_figure()).write(out, level)?;
        }
        let decay = match &dossier.life {
            Some(life) => {
                let entries = life
                    .description(&analysis.sky)
                    .into_iter()
                    .map(|(heading, text)| (heading, sentence(&text)));
                Section { entries: entries.collect(), ..Section::new("Decay", "", self.decay_figure()) }
            }
            None => Section::new("Decay", "No piece is listed any more.", []),
        };
        decay.write(out, level)?;
        self.write_risk(out, level)?;

        let in_orbit = family.census.listed > 0;
        if let Some(resonance) = family.resonance(&analysis.sky).filter(|_| in_orbit) {
            let text = format!(
                "The cloud lies in the {resonance} resonance, which moves its members' orbits further than others. The lines are the centres of the resonances."
            );
            let map =
                |axes| View { resonances: true, ..self.view(axes, Space::Proper) }.figure(analysis, None);
            Section::new("Resonances", text, [Axes::AI, Axes::IE].map(map)).write(out, level)?;
        }
        let spaces = [Space::Mean, Space::Proper].into_iter().filter(|_| in_orbit);
        let figures = spaces.map(|space| self.view(Axes::AI, space).figure(analysis, None));
        Section::new("Members", "The members among their neighbours.", figures).write(out, level)?;
        let members = counted(family.rows.len(), "member");
        writeln!(
            out,
            "<details><summary>The table of its {members}, which prints only while it is open</summary>"
        )?;
        self.write_members(out)?;
        writeln!(out, "</details>")
    }

    fn write_members(&self, out: &mut impl Write) -> fmt::Result {
        let events = self.event().into_iter();
        let ejections: HashMap<_, _> =
            events.flat_map(|event| event.rewound.ids.iter().zip(&event.ejections)).collect();
        let field = |(key, title)| Some((OBJECT_FIELDS.iter().find(|field| field.key == key)?, title));
        let fields: Vec<_> = MEMBER_COLUMNS.into_iter().filter_map(field).collect();
        let mut columns: Vec<_> = fields.iter().map(|(field, title)| (*title, field.is_number())).collect();
        columns.extend((!ejections.is_empty()).then_some(("Ejection, m/s", true)));
        let cells = |&row: &u32| {
            let speed = ejections
                .get(&self.analysis.sky.id(row as usize))
                .map(|left| format!("{:.0}", left.speed_m_s()));
            let shown = fields.iter().map(|(field, _)| field.shown(self.analysis, row as usize));
            shown.chain([speed.unwrap_or_default()]).collect()
        };
        html::table(out, &columns, self.family.rows.iter().map(cells))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::VerdictEdit;
    use crate::view_model::{Dossier, FamilyEvent, sample};

    #[test]
    fn a_page_opens_with_the_answer_and_keeps_notes_as_text() {
        let analysis = sample::analysis();
        let hostile = || "<script src=//x></script>".to_string();
        let analysis = &analysis.judged(
            &[VerdictEdit::Name(hostile()), VerdictEdit::Note(hostile())]
                .map(|r| sample::decision(&analysis, 3, r)),
        );
        let family = &**analysis.family(3).unwrap();
        let breakup = family.family.breakup.unwrap();
        let event = Some(FamilyEvent::new(sample::rewound(analysis, family, breakup.epoch), &breakup));
        let dossier =
            Dossier { event, convergence: vec![(breakup.epoch, 0.1)], life: Some(sample::life(family)) };
        let families = vec![FamilyFile {
            analysis,
            family,
            dossier,
            character: None,
            density: None,
            risk: None,
            heights: None,
        }];
        let page = Report {
            analysis,
            families,
            objects: Vec::new(),
            grouping: "by eye".into(),
            has_imported_weather: false,
        }
        .to_string();
        let order = [
            "Object 3000 OSPREY R/B, with probability 0.98",
            "2019-04-06, with a 90% interval from 2019-04-01 to 2019-04-11",
            "one parent is 0.97",
            &family.family.evidence,
            "note</dt><dd>&lt;script",
            "<h2>Gabbard",
            "<h2>Convergence",
            "<h2>Ejection",
            "<h2>Decay",
            "<h2>Members",
            "<details><summary>",
            "<h2>Data and method",
        ];
        assert!(order.map(|text| page.find(text).expect(text)).is_sorted());
        assert_eq!((page.matches("<tr>").count(), page.matches("<svg xmlns").count()), (61, 7));
        assert!(!page.contains("<script") && !page.contains("href=\"http") && !page.contains("NaN"));
    }
}
