//! Break-up, mean and proper elements side by side, and the statistics that relate them.

mod figures;
mod selection;

pub use figures::{histograms, three_rows};
pub use selection::{Selection, compare};

use crate::orbit::{Keplerian, word_enum};
use crate::plot::{Axis, Range};
use crate::proper::ProperElements;
use crate::stats::{Histogram, KolmogorovSmirnov, kolmogorov_smirnov, median, outliers, pearson};

word_enum! {
    Stage {
        Breakup = "breakup",
        Mean = "mean",
        Proper = "proper",
    }
}

word_enum! {
    Element {
        A = "a_km",
        E = "e",
        I = "i_deg",
    }
}

impl Stage {
    pub const PAIRS: [[Stage; 2]; 3] =
        [[Self::Breakup, Self::Mean], [Self::Breakup, Self::Proper], [Self::Mean, Self::Proper]];

    pub fn title(self) -> &'static str {
        match self {
            Self::Breakup => "At the break-up",
            Self::Mean => "Mean elements",
            Self::Proper => "Proper elements",
        }
    }
}

impl Element {
    pub fn axis(self) -> Axis {
        match self {
            Self::A => Axis::new("a", "km"),
            Self::E => Axis::new("e", ""),
            Self::I => Axis::new("i", "deg"),
        }
    }
}

/// One object at the three stages.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stages {
    /// Which of the comparison's groups it belongs to.
    pub group: usize,
    pub breakup: Option<Keplerian>,
    pub mean: Keplerian,
    /// Computed from `mean`.
    pub proper: ProperElements,
}

impl Stages {
    pub fn value(&self, stage: Stage, element: Element) -> Option<f64> {
        let shape = |k: Keplerian| [k.a_km, k.e, k.i_deg];
        let values = match stage {
            Stage::Breakup => shape(self.breakup?),
            Stage::Mean => shape(self.mean),
            Stage::Proper => [self.proper.a_km, self.proper.e, self.proper.i_deg],
        };
        Some(values[element as usize])
    }
}

/// Objects in labelled groups. The statistics pool the groups; the figures colour them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Comparison {
    pub groups: Vec<String>,
    pub objects: Vec<Stages>,
}

/// How much two stages are alike in one element, among the objects that have both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Similarity {
    pub objects: usize,
    pub pearson: Option<f64>,
    pub test: Option<KolmogorovSmirnov>,
    /// The second stage's median less the first's.
    pub shift: Option<f64>,
    /// The same test once that shift is taken off, which compares shapes alone.
    pub centred_test: Option<KolmogorovSmirnov>,
    /// In the first stage, in the second, and in both.
    pub outliers: [usize; 3],
}

impl Comparison {
    /// Those that at least one object has.
    pub fn stages(&self) -> Vec<Stage> {
        let is_known = |&stage: &Stage| self.objects.iter().any(|o| o.value(stage, Element::A).is_some());
        Stage::ALL.iter().copied().filter(is_known).collect()
    }

    pub fn values(&self, stage: Stage, element: Element) -> Vec<f64> {
        self.objects.iter().filter_map(|object| object.value(stage, element)).collect()
    }

    pub fn similarity(&self, element: Element, [first, second]: [Stage; 2]) -> Similarity {
        let (x, y): (Vec<f64>, Vec<f64>) =
            self.objects.iter().filter_map(|o| o.value(first, element).zip(o.value(second, element))).unzip();
        let shift = median(&mut y.clone()).zip(median(&mut x.clone())).map(|(y, x)| y - x);
        let shifted: Vec<f64> = y.iter().map(|value| value - shift.unwrap_or(0.0)).collect();
        let (in_x, in_y) = (outliers(&x), outliers(&y));
        let in_both = in_x.iter().filter(|place| in_y.binary_search(place).is_ok()).count();
        Similarity {
            objects: x.len(),
            pearson: pearson(&x, &y),
            test: kolmogorov_smirnov(&x, &y),
            shift,
            centred_test: kolmogorov_smirnov(&x, &shifted),
            outliers: [in_x.len(), in_y.len(), in_both],
        }
    }

    /// Each outlier's place among the objects, and its value.
    pub fn outliers(&self, stage: Stage, element: Element) -> Vec<(usize, f64)> {
        let known = self.objects.iter().enumerate().filter_map(|(n, o)| Some((n, o.value(stage, element)?)));
        let (places, values): (Vec<usize>, Vec<f64>) = known.unzip();
        outliers(&values).into_iter().map(|n| (places[n], values[n])).collect()
    }

    /// Every stage gets the same bins, which span the bulk of each.
    pub fn histogram(&self, stage: Stage, element: Element, bins: usize) -> Histogram {
        let bulks =
            Stage::ALL.iter().filter_map(|&any| Range::of_bulk(self.values(any, element).into_iter()));
        let Range { low, high } = bulks.reduce(Range::union).unwrap_or(Range::new(0.0, 1.0));
        Histogram::new(&self.values(stage, element), low, high, bins)
    }
}
