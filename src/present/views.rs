//! The figures of a family, a selection or the whole sky.

use crate::family::FamilyId;
use crate::orbit::{Epoch, ObjectId};
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Point, Range, Series};
use crate::text::counted;
use crate::view_model::{Analysis, Axes, JudgedFamily, PlottedOrbit, RewoundFamily, Space};
use std::sync::Arc;

const BINS: usize = 30;

impl Axes {
    pub(super) fn panel(self, title: impl Into<String>) -> Panel {
        let (a, e, i) = (Axis::new("a", "km"), Axis::new("e", ""), Axis::new("i", "deg"));
        match self {
            Self::AI | Self::Histograms => Panel::new(title, a, i),
            Self::IE => Panel::new(title, i, e),
            Self::AE => Panel::new(title, a, e),
            Self::NodeI | Self::Orbits => Panel::new(title, Axis::new("node", "deg"), i),
            Self::Gabbard => Panel::new(title, Axis::new("period", "min"), Axis::new("height", "km")),
        }
    }
}

/// What stands out from the backdrop.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Subject {
    /// Every family.
    #[default]
    Sky,
    Family(FamilyId),
    /// These rows.
    Rows(Arc<Vec<u32>>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct View {
    pub subject: Subject,
    /// Another family to compare with.
    pub against: Option<FamilyId>,
    pub axes: Axes,
    pub space: Space,
    /// Whether all other objects are drawn, dimmed.
    pub backdrop: bool,
    /// Whether a plot of today's a, e and i is a map of the resonances.
    pub resonances: bool,
}

/// A set of orbits with its ink and label.
struct Layer(Ink, String, Vec<PlottedOrbit>);

impl Default for View {
    fn default() -> Self {
        Self::of(Subject::Sky)
    }
}

impl View {
    pub fn of(subject: Subject) -> Self {
        Self {
            subject,
            against: None,
            axes: Axes::AI,
            space: Space::Proper,
            backdrop: true,
            resonances: false,
        }
    }

    pub fn family<'a>(&self, analysis: &'a Analysis) -> Option<&'a Arc<JudgedFamily>> {
        if let Subject::Family(id) = self.subject { analysis.family(id) } else { None }
    }

    /// The date of the family's orbits that the figure needs, given any date that the user chose.
    pub fn date(&self, analysis: &Analysis, chosen: Option<Epoch>) -> Option<Epoch> {
        let family = self.family(analysis)?;
        match self.space {
            Space::Breakup | Space::All => family.family.breakup.map(|breakup| breakup.epoch),
            _ => chosen.or((self.axes == Axes::Orbits).then_some(family.seen)),
        }
    }

    /// Where an object is in a figure with one panel.
    pub fn points_of(
        &self,
        analysis: &Analysis,
        rewound: Option<&RewoundFamily>,
        id: ObjectId,
    ) -> Arc<[Point]> {
        let orbit = match rewound {
            Some(rewound) => rewound
                .ids
                .iter()
                .zip(rewound.orbits())
                .find(|(known, _)| **known == id)
                .map(|(_, orbit)| orbit),
            None => analysis.sky.row(id).map(|row| analysis.sky.orbit(row, self.present_space(analysis))),
        };
        self.axes.points(orbit.into_iter())
    }

    /// Visits the points of a figure with one panel: each one's row, place, and whether it is backdrop.
    pub fn visit_points(
        &self,
        analysis: &Analysis,
        rewound: Option<&RewoundFamily>,
        mut visit: impl FnMut(usize, Point, bool),
    ) {
        let each = self.axes.points_per_orbit();
        if let Some(rewound) = rewound {
            for (&id, points) in rewound.ids.iter().zip(self.axes.points(rewound.orbits()).chunks(each)) {
                analysis
                    .sky
                    .row(id)
                    .into_iter()
                    .for_each(|row| points.iter().for_each(|&point| visit(row, point, false)));
            }
            return;
        }
        let all = analysis.sky.points(self.axes, self.present_space(analysis));
        let mut visit_row = |row: usize, is_backdrop| {
            all[row * each..][..each].iter().for_each(|&point| visit(row, point, is_backdrop))
        };
        if self.shows_backdrop() {
            (0..analysis.sky.entries.len()).for_each(|row| visit_row(row, true));
        }
        let mut lists: Vec<&[u32]> = self
            .against
            .and_then(|id| analysis.family(id))
            .map(|family| &family.rows[..])
            .into_iter()
            .collect();
        match &self.subject {
            Subject::Rows(rows) => lists.push(rows),
            Subject::Family(_) => lists.extend(self.family(analysis).map(|family| &family.rows[..])),
            Subject::Sky if self.shows_backdrop() => {}
            Subject::Sky => lists.extend(analysis.families.iter().map(|family| &family.rows[..])),
        }
        lists.into_iter().flatten().for_each(|&row| visit_row(row as usize, false));
    }

    /// The space in which today's orbits are drawn: mean where there are no proper elements to draw.
    pub fn present_space(&self, analysis: &Analysis) -> Space {
        let proper = self.space == Space::Proper && self.axes.has_proper() && analysis.sky.proper_count > 0;
        if proper { Space::Proper } else { Space::Mean }
    }

    /// A Gabbard diagram's cross is lost against a backdrop, and another date's orbits have none.
    pub fn shows_backdrop(&self) -> bool {
        self.backdrop && (self.axes != Axes::Gabbard || self.subject == Subject::Sky)
    }

    /// `rewound` has the family's orbits at another date: its break-up, if the space calls for that.
    pub fn figure(&self, analysis: &Analysis, rewound: Option<&RewoundFamily>) -> Figure {
        let family = self.family(analysis);
        let subject = match &self.subject {
            Subject::Rows(rows) => counted(rows.len(), "object"),
            _ => family.map_or("All objects".into(), |family| family.name()),
        };
        let space = self.present_space(analysis);
        let today = analysis.sky.date.map(|date| format!(" on {}", date.date())).unwrap_or_default();
        let (what, figure) = match (self.space, self.axes, family, rewound) {
            (Space::All, _, Some(family), _) => {
                let then = rewound.map(|rewound| rewound.orbits().collect()).unwrap_or_default();
                let [mean, proper] =
                    [Space::Mean, Space::Proper].map(|space| orbits(analysis, &family.rows, space));
                (
                    format!("break-up, mean and proper elements{today}"),
                    three_ways(&[[then, mean, proper]], rewound.is_some()),
                )
            }
            (_, Axes::Orbits, Some(family), Some(ahead)) if ahead.is_forecast => {
                (ahead.caption(family), self.forecast(analysis, ahead))
            }
            (_, Axes::Orbits, Some(family), Some(rewound)) => (rewound.caption(family), rewound.figure()),
            (_, _, Some(family), Some(rewound)) => (rewound.caption(family), self.rewound(analysis, rewound)),
            (_, Axes::Orbits, ..) => ("orbits".into(), Figure::default()),
            _ => {
                let mut figure = self.present(analysis, space);
                let map =
                    figure.panels.first_mut().filter(|_| self.resonances && self.axes.shows_resonances());
                let when = map.map_or(today, |panel| self.map_resonances(panel, analysis, space));
                (format!("{space} elements{when}"), figure)
            }
        };
        let name =
            if self.axes == Axes::Gabbard && self.space != Space::All { "Gabbard diagram, " } else { "" };
        Figure { title: format!("{subject}: {name}{what}"), ..figure }
    }

    fn present(&self, analysis: &Analysis, space: Space) -> Figure {
        let against =
            self.against.filter(|&id| self.subject != Subject::Family(id)).and_then(|id| analysis.family(id));
        let mut groups: Vec<_> =
            against.map(|family| (Ink::Hue(1), family.name(), vec![&family.rows[..]])).into_iter().collect();
        let found = analysis.families.iter().filter(|family| !family.gone && family.family.in_orbit() > 0);
        match &self.subject {
            Subject::Family(id) => groups.extend(
                self.family(analysis).map(|family| (Ink::Hue(0), format!("F{id}"), vec![&family.rows[..]])),
            ),
            Subject::Rows(rows) => groups.push((Ink::Hue(0), "listed".into(), vec![rows])),
            Subject::Sky if self.axes == Axes::Histograms => {
                return histograms(&[Layer(Ink::Plain, String::new(), analysis.sky.orbits(space).collect())]);
            }
            Subject::Sky => groups.extend((0..Ink::HUES).map(|hue| {
                let alike = found.clone().filter(|family| family.id() as usize % Ink::HUES == hue);
                (Ink::Hue(hue), String::new(), alike.map(|family| &family.rows[..]).collect())
            })),
        }
        if self.axes == Axes::Histograms {
            return histograms(
                &groups
                    .into_iter()
                    .map(|(ink, label, lists)| Layer(ink, label, orbits(analysis, lists[0], space)))
                    .collect::<Vec<_>>(),
            );
        }

        let (all, each) = (analysis.sky.points(self.axes, space), self.axes.points_per_orbit());
        let mut panel = self.scatter(groups.into_iter().map(|(ink, label, lists)| {
            let rows = lists.concat();
            let points = match each {
                1 => rows.iter().map(|&row| all[row as usize]).collect(),
                _ => (0..rows.len() * 2).map(|n| all[rows[n / 2] as usize * 2 + n % 2]).collect(),
            };
            Series { label, ink, mark: Mark::Dots, points }
        }));
        let label = if self.subject == Subject::Sky { "in no family" } else { "others" };
        let backdrop =
            Series { label: label.into(), ink: Ink::Backdrop, mark: Mark::Dots, points: all.clone() };
        if self.subject == Subject::Sky {
            // The bulk of the sky, and every family however small.
            let centres =
                self.axes.points(found.map(|family| family.centre).filter(|_| self.axes != Axes::NodeI));
            let extent = Panel::default().with(Series { ink: Ink::Plain, ..backdrop.clone() }).with(Series {
                points: centres,
                ink: Ink::Plain,
                mark: Mark::Symbol,
                label: String::new(),
            });
            panel.fix(extent.ranges());
        }
        if self.shows_backdrop() {
            panel.series.insert(0, backdrop);
        }
        let parent = self.family(analysis).and_then(|family| {
            let id = family.family.parents.first()?.object_id;
            Some((id, analysis.sky.orbit(analysis.sky.row(id)?, space)))
        });
        Figure::new("", 1, vec![self.with_parent(panel, analysis, parent)])
    }

    /// The parent comes after the ranges are fixed: a far-off guess must not shrink the family to a dot.
    fn with_parent(
        &self,
        mut panel: Panel,
        analysis: &Analysis,
        parent: Option<(ObjectId, PlottedOrbit)>,
    ) -> Panel {
        panel.fix(panel.ranges());
        panel.series.extend(parent.map(|(id, orbit)| {
            let name =
                analysis.sky.object(id).map(|object| object.name.clone()).filter(|name| !name.is_empty());
            let label = format!("parent {}", name.unwrap_or_else(|| id.to_string()));
            Series {
                label,
                ink: Ink::Plain,
                mark: Mark::Symbol,
                points: self.axes.points([orbit].into_iter()),
            }
        }));
        panel
    }

    /// A lone cloud's Gabbard diagram has a colour each for apogees and perigees.
    fn scatter(&self, clouds: impl Iterator<Item = Series>) -> Panel {
        let mut panel = self.axes.panel("");
        if self.axes == Axes::Gabbard && matches!(self.subject, Subject::Family(_)) {
            // The tips of the arms are the fastest pieces, and no outliers.
            (panel.x.extent, panel.y.extent) = (Extent::All, Extent::All);
        }
        for cloud in clouds {
            if self.axes == Axes::Gabbard && self.against.is_none() && !cloud.label.is_empty() {
                let every_other = |first| cloud.points.iter().copied().skip(first).step_by(2);
                panel.series.push(Series::new(Mark::Dots, Ink::Hue(1), "perigee", every_other(1)));
                panel.series.push(Series::new(Mark::Dots, cloud.ink, "apogee", every_other(0)));
            } else {
                panel.series.push(cloud);
            }
        }
        panel
    }

    /// The Gabbard diagram on today's scale, so that the cloud is seen to sink, beside the pieces left.
    fn forecast(&self, analysis: &Analysis, ahead: &RewoundFamily) -> Figure {
        let gabbard = Self { axes: Axes::Gabbard, ..self.clone() };
        let mut figure = gabbard.rewound(analysis, ahead);
        let mut today =
            gabbard.rewound(analysis, &RewoundFamily { elements: ahead.today.clone(), ..ahead.clone() });
        Panel::share_axes(figure.panels.iter_mut().chain(&mut today.panels));
        figure.panels.extend(ahead.life.as_ref().map(|life| life.panel(Some(ahead.epoch))));
        Figure { columns: 2, ..figure }
    }

    fn rewound(&self, analysis: &Analysis, rewound: &RewoundFamily) -> Figure {
        let (ink, label) = (Ink::Hue(0), format!("F{}", rewound.family));
        if self.axes == Axes::Histograms {
            return histograms(&[Layer(ink, label, rewound.orbits().collect())]);
        }
        let cloud = Series { label, ink, mark: Mark::Dots, points: self.axes.points(rewound.orbits()) };
        let parent = rewound.parent.map(|(id, orbit)| (id, PlottedOrbit::from(&orbit)));
        Figure::new("", 1, vec![self.with_parent(self.scatter([cloud].into_iter()), analysis, parent)])
    }
}

fn orbits(analysis: &Analysis, rows: &[u32], space: Space) -> Vec<PlottedOrbit> {
    rows.iter().map(|&row| analysis.sky.orbit(row as usize, space)).collect()
}

fn histograms(layers: &[Layer]) -> Figure {
    let panel = |name, unit, element: fn(&PlottedOrbit) -> f64| {
        let bulk = layers.iter().filter_map(|layer| Range::of_bulk(layer.2.iter().map(element)));
        let range = bulk.reduce(Range::union).unwrap_or(Range::new(0.0, 1.0));
        let bars = |Layer(ink, label, orbits): &Layer| {
            Series::histogram(*ink, label, orbits.iter().map(element), range, BINS)
        };
        let x = Axis::new(name, unit).with(Extent::Fixed(range));
        Panel { series: layers.iter().map(bars).collect(), ..Panel::new("", x, Axis::new("objects", "")) }
    };
    Figure::new(
        "",
        3,
        vec![panel("a", "km", |o| o.a_km), panel("e", "", |o| o.e), panel("i", "deg", |o| o.i_deg)],
    )
}

/// The paper's figure on its side: a–i above i–e, for each cloud's break-up, mean and proper elements.
/// A row shares its scales but not its centres, since proper elements lie apart from the rest.
pub fn three_ways(clouds: &[[Vec<PlottedOrbit>; 3]], dated: bool) -> Figure {
    let first = usize::from(!dated);
    let row = |axes: Axes| {
        let panel = |n: usize| {
            let dots = |(hue, cloud): (usize, &[Vec<PlottedOrbit>; 3])| Series {
                label: String::new(),
                ink: Ink::Hue(hue),
                mark: Mark::Dots,
                points: axes.points(cloud[n].iter().copied()),
            };
            Panel {
                series: clouds.iter().enumerate().map(dots).collect(),
                ..axes.panel(["break-up", "mean", "proper"][n])
            }
        };
        let mut panels: Vec<_> = (first..3).map(panel).collect();
        let widest = [0, 1].map(|n| panels.iter().map(|panel| panel.ranges()[n].width()).fold(0.0, f64::max));
        for panel in &mut panels {
            let ranges = panel.ranges();
            panel.fix([0, 1].map(|n| {
                let low = (ranges[n].at(0.5) - widest[n] / 2.0).max(0.0);
                Range::new(low, low + widest[n])
            }));
        }
        panels
    };
    Figure::new("", 3 - first, [row(Axes::AI), row(Axes::IE)].concat())
}
