//! The sky as a mixture of sources over a smooth background. docs/method.md has the equations.
//!
//! A [`source`] has a [`shape`] in proper elements, perhaps a convergence, a history of [`listing`] and shares of
//! [`labels`]. The [`mixture`] holds the sources of one [`sky`], and gives the objective with their [`price`]s.

mod labels;

mod shape;

mod listing;

mod background;

mod sky;

mod source;

mod price;

mod mixture;

pub use background::Background;
pub use labels::{LabelShares, Labels, Launch};
pub use listing::Cohorts;
pub use mixture::{Mixture, Replacement, probabilities};
pub use shape::Shape;
pub use sky::Sky;
pub use source::{SMALLEST_FAMILY, Seed, Source, SourceModel, Support};
