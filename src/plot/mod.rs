//! What to draw, and its rendering as terminal cells or SVG.

mod axis;
mod cells;
mod contour;
mod figure;
mod svg;

pub use axis::{Axis, Extent, Range};
pub use cells::{Canvas, Cells, Marker};
pub use contour::zero_contour;
pub use figure::{Figure, Ink, Mark, Panel, Point, Series};
pub use svg::escape;
