//! How many pieces a cloud has, and when they were first listed.

use super::life::year;
use crate::orbit::{Epoch, ObjectId};
use crate::plot::{Axis, Extent, Figure, Ink, Mark, Panel, Range, Series};
use crate::text::{counted, grouped};
use crate::view_model::{Analysis, Census, Sky};

/// With more months than this to name, years are named instead.
const MOST_PERIODS: usize = 8;

impl Census {
    /// `1,432 listed on 2022-02-18, 116 presumed down and 9 unknown`.
    pub fn in_words(&self) -> String {
        let [listed, down, unknown] = [self.listed, self.presumed_down, self.unknown].map(grouped);
        let date = self.date.map(|date| format!(" on {}", date.date())).unwrap_or_default();
        format!("{listed} listed{date}, {down} presumed down and {unknown} unknown")
    }
}

/// The epochs of some pieces' first sets, in order. A parent that sheds adds to them for years.
pub(super) struct FirstListings(Vec<Epoch>);

impl FirstListings {
    pub fn of_rows(sky: &Sky, rows: &[u32]) -> Self {
        let mut epochs: Vec<_> =
            rows.iter().filter_map(|&row| Some(sky.sighting(row as usize)?.first)).collect();
        epochs.sort_unstable();
        Self(epochs)
    }

    /// Of the families whose likeliest parent an object is or, lacking any, of the fragments of its launch that are in
    /// none. With the words for which.
    pub fn of_parent(analysis: &Analysis, id: ObjectId) -> Option<(&'static str, Self)> {
        let members: Vec<u32> = analysis.offspring(id).flat_map(|family| family.rows.clone()).collect();
        let (whose, rows) = if members.is_empty() {
            let launch = analysis.sky.object(id).filter(|object| object.is_intact())?.launch()?;
            let mut rows = analysis.sky.fragments_of(launch);
            rows.retain(|&row| analysis.family_of(row as usize).is_none());
            ("of its launch", rows)
        } else {
            ("from it", members)
        };
        Some((whose, Self::of_rows(&analysis.sky, &rows))).filter(|(_, listings)| !listings.0.is_empty())
    }

    pub fn count(&self) -> String {
        counted(self.0.len(), "piece")
    }

    /// `12 in 2019-03, 5 in 2021-10`.
    pub fn in_words(&self) -> String {
        let by_period = |letters: usize| {
            let periods: Vec<_> = self.0.iter().map(|epoch| format!("{:.letters$}", epoch.date())).collect();
            let count = |same: &[String]| format!("{} in {}", grouped(same.len()), same[0]);
            periods.chunk_by(|one, other| one == other).map(count).collect::<Vec<_>>()
        };
        let months = by_period("2019-03".len());
        if months.len() > MOST_PERIODS { by_period("2019".len()) } else { months }.join(", ")
    }

    /// Their running count over the span of the parent's own sets.
    pub fn figure(&self, span: [Epoch; 2]) -> Figure {
        let steps = (0..)
            .zip(&self.0)
            .flat_map(|(n, &epoch)| [n, n + 1].map(|count| [year(epoch), f64::from(count)]));
        let start = [year(self.0.iter().copied().fold(span[0], Epoch::min)), 0.0];
        let end = [year(self.0.iter().copied().fold(span[1], Epoch::max)), self.0.len() as f64];
        let pieces = Axis::new("pieces", "").with(Extent::Fixed(Range::new(0.0, end[1]).padded()));
        let line = Series::new(Mark::Line, Ink::Hue(0), "", [start].into_iter().chain(steps).chain([end]));
        let panel = Panel::new("", Axis::new("year", "").with(Extent::All), pieces).with(line);
        Figure::new("Pieces by the date of their first set", 1, vec![panel])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn first_listings_are_told_by_month_or_else_by_year() {
        let every = |days: f64, count: u32| {
            FirstListings((0..count).map(|n| Epoch::J2000.plus_days(days * f64::from(n))).collect())
                .in_words()
        };
        assert_eq!(every(20.0, 4), "2 in 2000-01, 1 in 2000-02, 1 in 2000-03");
        assert_eq!(every(50.0, 12), "8 in 2000, 4 in 2001");
    }
}
