//! The table of statistics in Celletti, Pucacco and Vartolomei (2021), section 6.

use super::Effect;

/// How the inclinations after 150 years compare with those at the break-up: mean first, then proper.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Published {
    pub p_values: [f64; 2],
    pub pearsons: [f64; 2],
}

/// By scenario and then by effect, in the paper's order of columns.
const TABLE: [(&str, [[f64; 4]; 3]); 7] = [
    (
        "15100",
        [
            [0.000157468, 0.504867, 0.683247, 0.99892],
            [0.0, 0.0, 0.397109, 0.42841],
            [0.000157468, 0.00403839, 0.683247, 0.872222],
        ],
    ),
    (
        "20600",
        [
            [0.00158629, 0.516702, 0.742373, 0.972032],
            [0.691085, 0.910099, 0.742391, 0.932413],
            [0.00158629, 0.223151, 0.742373, 0.924797],
        ],
    ),
    (
        "24600x2",
        [
            [0.00543351, 0.994865, 0.731604, 0.999159],
            [0.00405436, 0.994865, 0.738282, 0.999185],
            [0.00543351, 0.994865, 0.731604, 0.987192],
        ],
    ),
    (
        "24600x3",
        [
            [0.0137999, 0.999994, 0.856875, 0.999546],
            [0.0203053, 0.999993, 0.862371, 0.999562],
            [0.0137999, 0.968287, 0.856875, 0.994158],
        ],
    ),
    (
        "26600",
        [
            [0.188238, 0.999855, 0.126101, 0.997886],
            [0.159541, 0.81169, 0.126514, 0.786289],
            [0.188238, 0.910099, 0.126101, 0.908531],
        ],
    ),
    (
        "33600",
        [
            [0.445528, 0.945333, 0.22445, 0.942989],
            [0.445528, 0.945333, 0.22445, 0.942989],
            [0.447331, 0.447331, 0.226055, 0.837718],
        ],
    ),
    (
        "40600",
        [
            [0.0, 0.165985, 0.0272665, 0.36087],
            [0.0, 0.0902647, 0.0186929, 0.349326],
            [0.0, 0.0, 0.0680719, 0.269618],
        ],
    ),
];

pub fn published(scenario: &str, effect: Effect) -> Option<Published> {
    let (_, rows) = TABLE.iter().find(|(name, _)| *name == scenario)?;
    let [p_mean, p_proper, r_mean, r_proper] = rows[effect as usize];
    Some(Published { p_values: [p_mean, p_proper], pearsons: [r_mean, r_proper] })
}
