//! Time and memory of `import`, on made-up three-line sets: 25,000 objects in no order, one set a day each.

mod timing;

use std::ops::Range;
use timing::{Sandbox, time};

const OBJECTS: u32 = 25_000;

/// The sets numbered so, counting through the objects day after day.
fn sets(numbers: Range<u32>) -> String {
    let summed = |line: String| {
        let sum: u32 = line.chars().map(|c| c.to_digit(10).unwrap_or(u32::from(c == '-'))).sum();
        format!("{line}{}\n", sum % 10)
    };
    let set = |n: u32| {
        let (id, share) = (1 + n % OBJECTS * 7919 % OBJECTS, (f64::from(n) * 0.618_033_988_7).fract());
        let (day, i, angle, motion) =
            (f64::from(1 + n / OBJECTS) + share, 110.0 * share, 359.0 * share, 12.0 + share);
        let one = format!("1 {id:05}U 15900C   24{day:012.8}  .00000012  00000+0  12345-3 0  999");
        let two = format!("2 {id:05} {i:8.4} {angle:8.4} 0012345 {angle:8.4} {angle:8.4} {motion:11.8} 1234");
        format!("0 SAMPLE DEB\n{}{}", summed(one), summed(two))
    };
    numbers.map(set).collect()
}

fn measure(sandbox: &Sandbox, what: &str, numbers: Range<u32>) {
    sandbox.write("sets.tle", sets(numbers));
    time(sandbox, what, &["import", "--strict", "sets.tle"]);
}

fn main() {
    let daily = Sandbox::new();
    measure(&daily, "25,000 sets, new catalogue", 0..OBJECTS);
    measure(&daily, "  the same file again", 0..OBJECTS);
    measure(&daily, "  the same, with 250 sets changed", 250..OBJECTS + 250);
    measure(&Sandbox::new(), "250,000 sets, new catalogue", 0..250_000);
    let large = Sandbox::new();
    measure(&large, "1,000,000 sets, new catalogue", 0..1_000_000);
    measure(&large, "  250 more", 1_000_000..1_000_250);
    measure(&large, "  25,000 more", 1_000_250..1_000_250 + OBJECTS);
}
