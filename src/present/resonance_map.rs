//! Where the resonances lie in a plot of a, e and i, and which objects are in them.

use super::resonance::by_resonance;
use super::{Subject, View};
use crate::orbit::Keplerian;
use crate::plot::{Ink, Mark, Panel, Point, Range, Series, zero_contour};
use crate::proper::Resonance;
use crate::stats::median;
use crate::text::grouped;
use crate::view_model::{Analysis, Axes, PlottedOrbit, Space};

/// The strongest, which are always drawn.
const MAIN: [&str; 9] = ["1:1", "2:1", "critical", "2w+O", "w+O", "2w-O", "w-O", "polar", "lunar-node"];
/// Cells along each side of the view and its margins, which are there for a view that is moved.
const CELLS: usize = 120;
/// The view grows by at most this many times its size to take in a resonance.
const WIDEST_MARGIN: f64 = 10.0;

impl Axes {
    pub fn shows_resonances(self) -> bool {
        matches!(self, Self::AI | Self::IE | Self::AE)
    }
}

impl View {
    /// Draws the centres of the resonances under a panel's objects, colours those by their resonance, and says at
    /// what value of the third element the centres are drawn.
    pub(super) fn map_resonances(&self, panel: &mut Panel, analysis: &Analysis, space: Space) -> String {
        let sky = &analysis.sky;
        let resonance_of =
            |row: usize| sky.entries[row].resonant.as_ref().and_then(|proper| proper.resonance);
        let mut rows: Vec<usize> = match (&self.subject, self.family(analysis)) {
            (Subject::Rows(rows), _) => rows.iter().map(|&row| row as usize).collect(),
            (_, Some(family)) => family.rows.iter().map(|&row| row as usize).collect(),
            _ => (0..sky.entries.len()).filter(|&row| resonance_of(row).is_some()).collect(),
        };
        rows.retain(|&row| sky.is_in_orbit(row));
        let typical = |element: fn(PlottedOrbit) -> f64| {
            let values = rows.iter().map(|&row| element(sky.orbit(row, space))).filter(|x| x.is_finite());
            median(&mut values.collect::<Vec<_>>())
        };
        let [a_km, e, i_deg] = [
            typical(|o| o.a_km).unwrap_or(26_560.0),
            typical(|o| o.e).unwrap_or(0.0),
            typical(|o| o.i_deg).unwrap_or(0.0),
        ];
        let (orbit, slice): (&dyn Fn(Point) -> [f64; 3], _) = match self.axes {
            Axes::IE => (&|[i_deg, e]| [a_km, e, i_deg], format!("a = {a_km:.0} km")),
            Axes::AE => (&|[a_km, e]| [a_km, e, i_deg], format!("i = {i_deg:.1}°")),
            _ => (&|[a_km, i_deg]| [a_km, e, i_deg], format!("e = {e:.3}")),
        };

        let held = by_resonance(rows.iter().map(|&row| resonance_of(row)));
        let points = sky.points(self.axes, space);
        if self.subject == Subject::Sky {
            panel.series.retain(|series| series.ink == Ink::Backdrop);
            panel.series.iter_mut().for_each(|backdrop| backdrop.label = "others".into());
            let resonant = Series::new(Mark::Dots, Ink::Plain, "", rows.iter().map(|&row| points[row]));
            let [wide, narrow] = [Panel::default().with(resonant).ranges(), panel.ranges()];
            panel.fix([0, 1].map(|n| if rows.is_empty() { narrow[n] } else { wide[n].union(narrow[n]) }));
        }
        // The subject and its rival keep their own colours.
        let first_hue =
            if self.subject == Subject::Sky { 0 } else { 1 + usize::from(self.against.is_some()) };
        let named = &held[..held.len().min(Ink::HUES - 1 - first_hue)];
        let place =
            |row: usize| resonance_of(row).map(|own| named.iter().position(|&(named, _)| named == own));
        let mut series: Vec<_> = (0..=named.len())
            .rev()
            .map(|n| {
                let label = named.get(n).map_or("other resonances".into(), |(name, count)| {
                    format!("{name} ({})", grouped(*count))
                });
                let within = rows.iter().filter(|&&row| place(row) == Some((n < named.len()).then_some(n)));
                Series::new(Mark::Dots, Ink::Hue(first_hue + n), label, within.map(|&row| points[row]))
            })
            .collect();

        // The line of a resonance, in a view with margins this many times its size.
        let centre = |resonance: Resonance, view: [Range; 2], margin: f64| {
            let rate = |point: Point| {
                let [a_km, e, i_deg] = orbit(point);
                let k = Keplerian { a_km, e, i_deg, ..Keplerian::default() };
                let is_orbit =
                    (0.0..1.0).contains(&e) && (0.0..=180.0).contains(&i_deg) && k.perigee_height_km() > 0.0;
                if is_orbit { resonance.rate_rad_day(&k) } else { f64::NAN }
            };
            zero_contour(view.map(|range| Range::new(range.at(-margin), range.at(1.0 + margin))), CELLS, rate)
        };
        let mut ranges = panel.ranges();
        // A cloud may be much smaller than its distance from the centre of its resonance.
        let offset = |point: &Point| (ranges[0].share(point[0]) - 0.5).hypot(ranges[1].share(point[1]) - 0.5);
        let own =
            held.first().map(|&(resonance, _)| centre(resonance, ranges, WIDEST_MARGIN)).unwrap_or_default();
        let nearest = own
            .into_iter()
            .filter(|point| point[0].is_finite())
            .min_by(|a, b| offset(a).total_cmp(&offset(b)));
        for (range, value) in
            ranges.iter_mut().zip(nearest.into_iter().flatten()).filter(|(range, x)| !range.contains(*x))
        {
            *range = Range::new(range.low.min(value), range.high.max(value)).padded();
        }
        panel.fix(ranges);
        let mut drawn: Vec<_> = MAIN.into_iter().filter_map(Resonance::from_word).collect();
        drawn.extend(
            named
                .iter()
                .map(|&(resonance, _)| resonance)
                .filter(|resonance| !MAIN.contains(&resonance.word())),
        );
        let mut lines = Vec::new();
        for (n, resonance) in drawn.into_iter().enumerate() {
            let line = centre(resonance, ranges, 0.5);
            series.extend(
                label_place(&line, ranges, n)
                    .map(|at| Series::new(Mark::Label, Ink::Plain, resonance.word(), [at])),
            );
            lines.extend(line);
        }
        let under = panel.series.iter().take_while(|series| series.ink == Ink::Backdrop).count();
        panel.series.insert(under, Series::new(Mark::Line, Ink::Plain, "", lines));
        let parent = panel.series.pop_if(|series| series.mark == Mark::Symbol);
        panel.series.extend(series.into_iter().chain(parent));
        format!(", with resonances at {slice}")
    }
}

/// A point of the line that is in view. Lines run side by side, so each has its label at another stage.
fn label_place(line: &[Point], ranges: [Range; 2], turn: usize) -> Option<Point> {
    let shares = |point: &Point| [0, 1].map(|n| ranges[n].share(point[n]));
    let seen: Vec<_> =
        line.iter().filter(|point| shares(point).iter().all(|share| (0.03..0.97).contains(share))).collect();
    let spread =
        |n: usize| Range::of_all(seen.iter().map(|point| shares(point)[n])).map_or(0.0, Range::width);
    let along = usize::from(spread(1) > spread(0));
    let mut seen = seen.clone();
    seen.sort_by(|a, b| a[along].total_cmp(&b[along]));
    seen.get(seen.len() * (2 + turn * 3 % 7) / 9).map(|&&point| point)
}
