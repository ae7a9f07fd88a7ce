//! A self-contained HTML page: no script, and nothing to fetch.

use super::event_figures::convergence_figure;
use super::report_summary::{heading, summary};
use super::{OBJECT_FIELDS, Subject, View};
use crate::plot::{Figure, escape};
use crate::stats::quantile;
use crate::text::{counted, grouped};
use crate::view_model::{Analysis, Axes, Dossier, FamilyEvent, JudgedFamily, Space};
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
    pub families: Vec<(&'a JudgedFamily, Dossier)>,
    /// How the fragments were grouped, as a phrase that starts with "by".
    pub grouping: String,
    pub has_imported_weather: bool,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = match &self.families[..] {
            [(only, _)] => escape(&format!("Break-up report: {}", heading(only))),
            all => format!("Break-up report: {} families", all.len()),
        };
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width,initial-scale=1">"#)?;
        writeln!(
            out,
            "<title>{title}</title><style>\n{}</style></head><body>\n<h1>{title}</h1>",
            include_str!("report.css")
        )?;
        let several = self.families.len() > 1;
        if several {
            writeln!(out, "<ul>")?;
            for (family, _) in &self.families {
                let (id, name, size) =
                    (family.id(), escape(&heading(family)), counted(family.rows.len(), "fragment"));
                let date =
                    family.date().map_or("undated".into(), |date| format!("broke up about {}", date.date()));
                writeln!(out, r##"<li><a href="#F{id}">{name}</a>: {size}, {date}</li>"##)?;
            }
            writeln!(out, "</ul>")?;
        }
        for (family, dossier) in &self.families {
            writeln!(out, r#"<article id="F{}">"#, family.id())?;
            if several {
                writeln!(out, "<h2>{}</h2>", escape(&heading(family)))?;
            }
            Chapter { analysis: self.analysis, family, dossier, level: if several { 3 } else { 2 } }
                .write(out)?;
            writeln!(out, "</article>")?;
        }
        writeln!(out, "<section><h2>Data and method</h2>")?;
        write_list(out, &self.method())?;
        writeln!(out, "</section></body></html>")
    }
}

impl Report<'_> {
    fn method(&self) -> Vec<(String, String)> {
        let sky = &self.analysis.sky;
        let sets = sky.entries.iter().map(|entry| entry.sets as usize).sum();
        let date = sky.date.map(|epoch| epoch.date()).unwrap_or_default();
        let data = format!(
            "{} of {}, of which {} were in orbit on {date}.",
            counted(sets, "element set"),
            counted(sky.entries.len(), "object"),
            grouped(sky.in_orbit())
        );
        let families = format!(
            "Fragments were grouped from their orbits alone, {}. Names and designators were compared afterwards. \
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
        [
            ("Data", data),
            ("Families", families),
            ("Dates", dating.into()),
            ("Drag", drag),
            ("Program", program),
        ]
        .map(|(heading, text)| (heading.into(), text))
        .into()
    }
}

fn write_list(out: &mut impl Write, sections: &[(String, String)]) -> fmt::Result {
    writeln!(out, "<dl>")?;
    for (heading, text) in sections {
        writeln!(out, "<dt>{}</dt><dd>{}</dd>", escape(heading), escape(text))?;
    }
    writeln!(out, "</dl>")
}

/// One family's part of the page.
struct Chapter<'a> {
    analysis: &'a Analysis,
    family: &'a JudgedFamily,
    dossier: &'a Dossier,
    /// Of its headings.
    level: u8,
}

impl Chapter<'_> {
    fn write(&self, out: &mut impl Write) -> fmt::Result {
        let Self { analysis, family, dossier, .. } = *self;
        write_list(out, &summary(analysis, family))?;
        let figure = |axes, space, rewound| {
            View { axes, space, ..View::of(Subject::Family(family.id())) }.figure(analysis, rewound)
        };
        let event = dossier.event.as_ref().filter(|event| !event.ejections.is_empty());
        let in_orbit = family.family.in_orbit() > 0;

        let then = event.map(|event| figure(Axes::Gabbard, Space::Breakup, Some(&event.rewound)));
        let now = in_orbit.then(|| figure(Axes::Gabbard, Space::Mean, None));
        let remark = event.and_then(|event| event.rewound.remark()).map(|remark| format!(" {remark}."));
        let text = format!(
            "Each fragment's apogee and perigee against its period. At a break-up, the two arms meet at its height.{}",
            remark.unwrap_or_default()
        );
        self.section(out, "Gabbard diagram", &text, &[], then.into_iter().chain(now))?;

        if let Some(event) = event {
            let trace = convergence_figure(family, event.rewound.epoch, &dossier.convergence);
            let text = "Fragments start in nearly one plane, and drift apart. Rewound, their planes close up about the break-up, until only the spread from the ejection is left.";
            self.section(out, "Convergence of the orbits", text, &[], [trace])?;
            let text = event.doubt(family).map_or_else(|| ejection_text(event), |doubt| doubt + ".");
            self.section(out, "Ejection velocities", &text, &[], [event.figure(family)])?;
        }
        match &dossier.life {
            Some(life) => {
                let title = format!("{}: forecast from {}", family.name(), life.life.start.date());
                let sinks = !life.life.next_reentries().is_empty();
                let curves = sinks.then(|| Figure::new(title, 1, vec![life.panel(None)]));
                self.section(out, "Decay", "", &life.description(&analysis.sky), curves)?;
            }
            None => self.section(out, "Decay", "No member is still in orbit.", &[], [])?,
        }
        if let Some(resonance) = family.resonance(&analysis.sky).filter(|_| in_orbit) {
            let text = format!(
                "The cloud lies in the {resonance} resonance, which moves its members' orbits further than others. The lines are the centres of the resonances."
            );
            let map = |axes| {
                View { axes, resonances: true, ..View::of(Subject::Family(family.id())) }
                    .figure(analysis, None)
            };
            self.section(out, "Resonances", &text, &[], [Axes::AI, Axes::IE].map(map))?;
        }
        let spaces = [Space::Mean, Space::Proper].into_iter().filter(|_| in_orbit);
        let text = "The members among their neighbours, and then each with the probability that it belongs.";
        self.section(out, "Members", text, &[], spaces.map(|space| figure(Axes::AI, space, None)))?;
        self.members(out)
    }

    fn section(
        &self,
        out: &mut impl Write,
        title: &str,
        text: &str,
        list: &[(String, String)],
        figures: impl IntoIterator<Item = Figure>,
    ) -> fmt::Result {
        writeln!(out, "<section><h{0}>{title}</h{0}>", self.level)?;
        if !text.is_empty() {
            writeln!(out, "<p>{}</p>", escape(text))?;
        }
        if !list.is_empty() {
            write_list(out, list)?;
        }
        writeln!(
            out,
            "<figure>{}</figure></section>",
            figures.into_iter().map(|figure| figure.svg()).collect::<String>()
        )
    }

    fn members(&self, out: &mut impl Write) -> fmt::Result {
        let events = self.dossier.event.iter();
        let ejections: HashMap<_, _> =
            events.flat_map(|event| event.rewound.ids.iter().zip(&event.ejections)).collect();
        let column = |(key, title)| Some((OBJECT_FIELDS.iter().find(|field| field.key == key)?, title));
        let columns: Vec<_> = MEMBER_COLUMNS.into_iter().filter_map(column).collect();
        let class = |number: bool| if number { r#" class="n""# } else { "" };
        write!(out, r#"<div class="members"><table><thead><tr>"#)?;
        for (field, title) in &columns {
            write!(out, "<th{}>{title}</th>", class(field.is_number()))?;
        }
        if !ejections.is_empty() {
            write!(out, "<th{}>Ejection, m/s</th>", class(true))?;
        }
        writeln!(out, "</tr></thead><tbody>")?;
        for row in self.family.rows.iter().map(|&row| row as usize) {
            write!(out, "<tr>")?;
            for (field, _) in &columns {
                write!(
                    out,
                    "<td{}>{}</td>",
                    class(field.is_number()),
                    escape(&field.shown(self.analysis, row))
                )?;
            }
            if !ejections.is_empty() {
                let speed =
                    ejections.get(&self.analysis.sky.id(row)).map(|left| format!("{:.0}", left.speed_m_s()));
                write!(out, "<td{}>{}</td>", class(true), speed.unwrap_or_default())?;
            }
            writeln!(out, "</tr>")?;
        }
        writeln!(out, "</tbody></table></div>")
    }
}

fn ejection_text(event: &FamilyEvent) -> String {
    let (mut speeds_m_s, mut misses_km): (Vec<_>, Vec<_>) =
        event.ejections.iter().map(|left| (left.speed_m_s(), left.miss_km)).unzip();
    let [half, most] = [0.5, 0.9].map(|share| quantile(&mut speeds_m_s, share).unwrap_or_default());
    format!(
        "Relative to the cloud's median velocity, half the fragments left at under {half:.0} m/s, and nine in ten at \
         under {most:.0} m/s. Half the rewound orbits pass within {:.0} km of the break-up; the errors of rewinding \
         add to the speeds.",
        quantile(&mut misses_km, 0.5).unwrap_or_default().ceil()
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::VerdictEdit;
    use crate::view_model::sample;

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
        let families = vec![(family, dossier)];
        let page =
            Report { analysis, families, grouping: "by eye".into(), has_imported_weather: false }.to_string();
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
            "<h2>Data and method",
        ];
        assert!(order.map(|text| page.find(text).expect(text)).is_sorted());
        assert_eq!((page.matches("<tr>").count(), page.matches("<svg xmlns").count()), (61, 7));
        assert!(!page.contains("<script") && !page.contains("href=\"http") && !page.contains("NaN"));
    }
}
