//! All that a report or a brief says of one family, and the parts that they share.

use super::hazard::{Character, DensityProfile, RiskAssessment, RiskRow, Source, TargetRisk, odds, percent};
use super::html::{self, Entries, sentence};
use super::{Subject, View};
use crate::plot::{Figure, Panel, Range};
use crate::text::counted;
use crate::view_model::{Analysis, Axes, Dossier, FamilyEvent, JudgedFamily, Space};
use std::fmt::{self, Write};

const RISK_COLUMNS: [(&str, bool); 6] = [
    ("Satellite", false),
    ("Cloud's share of the flux today", true),
    ("Impact speed, km/s", true),
    ("Chance from the cloud", true),
    ("Chance from all tracked objects", true),
    ("Increase", true),
];

/// A greater increase is given as a factor.
pub(super) const MANYFOLD: f64 = 4.0;

/// `52%`, or `12-fold`.
pub(super) fn increase(added: f64) -> String {
    if added < MANYFOLD { percent(added) } else { format!("{:.0}-fold", 1.0 + added) }
}

pub struct FamilyFile<'a> {
    pub analysis: &'a Analysis,
    pub family: &'a JudgedFamily,
    pub dossier: Dossier,
    pub character: Option<Character>,
    /// `None` once no member is listed.
    pub density: Option<DensityProfile>,
    pub risk: Option<RiskAssessment>,
    /// Of the Gabbard diagrams, in km; `None` shows every piece.
    pub heights: Option<Range>,
}

impl FamilyFile<'_> {
    pub(super) fn event(&self) -> Option<&FamilyEvent> {
        self.dossier.event.as_ref().filter(|event| !event.ejections.is_empty())
    }

    /// What kind of event it was, and the evidence.
    pub(super) fn kind(&self) -> Entries {
        let mut entries = self.character.as_ref().map(Character::description).unwrap_or_default();
        entries.first_mut().into_iter().for_each(|(heading, _)| *heading = "What kind".into());
        entries
    }

    pub(super) fn view(&self, axes: Axes, space: Space) -> View {
        View { axes, space, ..View::of(Subject::Family(self.family.id())) }
    }

    /// At the break-up and now, on one scale.
    pub(super) fn gabbard_figures(&self) -> Vec<Figure> {
        let titled = |when: &str, date: Option<String>, figure| Figure {
            title: date.map_or(when.into(), |date| format!("{when}, {date}")),
            ..figure
        };
        let then = self.event().map(|event| {
            let figure = self.view(Axes::Gabbard, Space::Breakup).figure(self.analysis, Some(&event.rewound));
            titled("At the break-up", Some(event.rewound.epoch.date()), figure)
        });
        let now = (self.family.census.listed > 0).then(|| {
            let figure = self.view(Axes::Gabbard, Space::Mean).figure(self.analysis, None);
            titled("Now", self.family.census.date.map(|date| date.date()), figure)
        });
        let mut figures: Vec<_> = then.into_iter().chain(now).collect();
        Panel::share_axes(figures.iter_mut().flat_map(|figure| &mut figure.panels));
        figures.into_iter().map(|figure| figure.cropped(None, self.heights)).collect()
    }

    pub(super) fn gabbard_text(&self) -> String {
        let remark =
            self.event().and_then(|event| event.rewound.remark()).map(|remark| format!(" {remark}."));
        format!(
            "Each piece's highest and lowest point against its period. From a round orbit, the two arms meet at the height \
             of the break-up. Drag then pulls the lowest pieces down and to the left.{}",
            remark.unwrap_or_default()
        )
    }

    pub(super) fn density_figure(&self) -> Option<Figure> {
        self.density.as_ref().map(|density| {
            Figure::new(format!("Density on {}", density.date.date()), 1, vec![density.panel()])
        })
    }

    /// `None` if no piece comes down.
    pub(super) fn decay_figure(&self) -> Option<Figure> {
        let life = self.dossier.life.as_ref().filter(|life| !life.life.next_reentries().is_empty())?;
        Some(Figure::new(format!("Forecast from {}", life.life.start.date()), 1, vec![life.panel(None)]))
    }

    /// The cloud's part in a satellite's risk, if it has any, and the whole.
    fn risk_rows<'a>(&self, target: &'a TargetRisk) -> [Option<&'a RiskRow>; 2] {
        [Source::Family(self.family.id()), Source::All].map(|source| target.row(source))
    }

    /// By what share the cloud raises the number of impacts that a satellite can expect.
    pub(super) fn added_risk(&self, target: &TargetRisk) -> f64 {
        let [own, all] = self.risk_rows(target).map(|row| row.map_or(0.0, |row| row.risk.mean_per_m2_year));
        if own > 0.0 { own / (all - own).max(0.0) } else { 0.0 }
    }

    pub(super) fn write_risk(&self, out: &mut impl Write, level: u8) -> fmt::Result {
        let Some(risk) = &self.risk else { return Ok(()) };
        let cells = |target: &TargetRisk| {
            let [own, all] = self.risk_rows(target);
            let chance =
                |row: Option<&RiskRow>| row.map(|row| row.probability).filter(|&p| p > 0.0).map(odds);
            let figures = [
                own.map(|own| own.share).filter(|&share| share > 0.0).map(percent),
                own.and_then(|own| own.risk.flux.speed_km_s()).map(|km_s| format!("{km_s:.1}")),
                chance(own),
                chance(all),
                Some(self.added_risk(target)).filter(|added| *added > 0.0 && added.is_finite()).map(increase),
            ];
            [target.title.clone()].into_iter().chain(figures.map(|text| text.unwrap_or("–".into()))).collect()
        };
        writeln!(out, "<section>")?;
        html::heading(out, level, "Risk to satellites")?;
        let text = format!(
            "The chance that a tracked object hits {}, as the cloud decays. The increase is over the risk from \
             everything else among the catalogue's {}.",
            risk.exposure_in_words(),
            counted(self.analysis.sky.entries.len(), "object")
        );
        html::paragraph(out, "", &text)?;
        html::table(out, &RISK_COLUMNS, risk.targets.iter().map(cells))?;
        // The Sun has been spoken of with the decay.
        let caveats = risk.caveats().into_iter().filter(|caveat| Some(caveat) != risk.sun_caveat.as_ref());
        let caveats: Vec<_> = caveats.map(|caveat| sentence(&caveat)).collect();
        html::paragraph(out, "small", &caveats.join(" "))?;
        writeln!(out, "</section>")
    }
}
