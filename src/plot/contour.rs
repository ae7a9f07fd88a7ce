//! Where a function of the plane is zero, by marching squares.

use super::{Point, Range};

/// Short pieces of line, each followed by a gap. Cells in which the function is not finite are left out.
pub fn zero_contour([x, y]: [Range; 2], cells: usize, function: impl Fn(Point) -> f64) -> Vec<Point> {
    let corner =
        |column: usize, row: usize| [x.at(column as f64 / cells as f64), y.at(row as f64 / cells as f64)];
    let line_of = |row: usize| -> Vec<(Point, f64)> {
        (0..=cells).map(|column| corner(column, row)).map(|point| (point, function(point))).collect()
    };
    let (mut pieces, mut below) = (Vec::new(), line_of(0));
    for above in (1..=cells).map(line_of) {
        for (low, high) in below.windows(2).zip(above.windows(2)) {
            let around = [low[0], low[1], high[1], high[0], low[0]];
            if around.iter().any(|(_, value)| !value.is_finite()) {
                continue;
            }
            let edges = around.array_windows().filter(|[(_, from), (_, to)]| (*from < 0.0) != (*to < 0.0));
            for (n, [(start, from), (end, to)]) in edges.enumerate() {
                pieces.push([0, 1].map(|axis| start[axis] + (end[axis] - start[axis]) * from / (from - to)));
                pieces.extend((n % 2 == 1).then_some([f64::NAN; 2]));
            }
        }
        below = above;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_circle_has_its_radius_and_its_length() {
        let upper = |[x, y]: Point| if y < 0.0 { f64::NAN } else { x.hypot(y) - 0.73 };
        let pieces = zero_contour([Range::new(-1.0, 1.0); 2], 40, upper);
        let ends = pieces.as_chunks::<3>().0;
        assert!(ends.iter().all(|[from, _, gap]| upper(*from).abs() < 1e-3 && gap[0].is_nan()));
        let length: f64 = ends.iter().map(|[from, to, _]| (to[0] - from[0]).hypot(to[1] - from[1])).sum();
        assert!((length - 0.73 * std::f64::consts::PI).abs() < 5e-3, "{length}");
    }
}
