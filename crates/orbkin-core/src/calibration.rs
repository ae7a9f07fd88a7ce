//! Every fitted constant of the method. `orbkin calibrate` fits them again; docs/accuracy.md says how.

/// The weights of a logistic regression for a family's confidence. They are fitted to whether at least 80% of a
/// real family's identified members are of one launch.
pub const CONFIDENCE: [(&str, f64); 7] = [
    // The mean log of how much likelier the convergence makes a member's angles.
    ("log_ratio", 0.64),
    // The share of the members for which it makes them ten times likelier.
    ("converging", 0.08),
    // The mean log of the source's density in proper elements over that of all fragments.
    ("contrast", 0.08),
    // The mean log of how much likelier a member's first listing is than any fragment's.
    ("listing", -0.03),
    // ln(1 + the spread of inclination as a speed in m/s), which is wide in a mixture of several clouds.
    ("inclination_spread", -0.32),
    ("ln_size", 0.20),
    ("constant", -0.92),
];

/// Factors, without unit, on the measured errors of a date.
#[derive(Debug, Clone, Copy)]
pub struct IntervalFactors {
    pub per_blur: f64,
    pub per_single_orbit: f64,
    pub per_drag: f64,
    /// In place of those, where only the nodes give the date.
    pub per_blur_of_nodes: f64,
    pub per_single_node: f64,
}

/// Fitted to recorded break-ups, so that nine intervals in ten hold the day.
pub const DATE_INTERVAL: IntervalFactors = IntervalFactors {
    per_blur: 0.55,
    per_single_orbit: 3.08,
    per_drag: 0.20,
    per_blur_of_nodes: 1.87,
    per_single_node: 0.74,
};

/// What turns intensities into the probabilities of membership and attribution. They have no unit.
#[derive(Debug, Clone, Copy)]
pub struct AttributionWeights {
    /// The number of fragments that an intact object has shed.
    pub shed_by_intact: f64,
    /// The power to which the intensities are raised.
    pub tempering: f64,
}

/// Fitted to fragments whose designators were hidden, and to really unidentified objects that were later catalogued.
pub const ATTRIBUTION: AttributionWeights = AttributionWeights { shed_by_intact: 0.39, tempering: 0.55 };

/// The weights of a conditional logit for which candidate is a family's parent. They are fitted to the parents of
/// recorded break-ups.
pub const PARENT: [(&str, f64); 13] = [
    // Log-likelihoods of its distance from the family's centre.
    ("perigee", 0.44),
    ("apogee", 0.26),
    ("inclination", 0.44),
    // The log of the share of the members whose heights it reaches.
    ("heights_shared", 0.70),
    // 1 if it was first listed after the members, or together with them; and if it is itself a fragment.
    ("listed_later", -0.65),
    ("listed_with_them", -1.09),
    ("is_fragment", -2.84),
    // Log-likelihood ratios at the break-up: of its node, height, place along the orbit, and velocity.
    ("node", 0.55),
    ("radius", 0.64),
    ("along_track", 0.99),
    ("velocity", 0.23),
    // The log of the change of its semi-major axis across the date, over what drag explains.
    ("jump", 1.15),
    ("constant", 0.87),
];

/// The same for a family that has a launch, with the orbits' verdict as one term.
pub const LAUNCH_PARENT: [(&str, f64); 5] = [
    // The log of its odds by the weights above.
    ("orbit", 0.32),
    // 1 if it is of the family's launch; if it is, but has another name than the fragments; and if it is filed as debris.
    ("of_launch", 9.09),
    ("other_name", -5.13),
    ("is_debris", -5.47),
    ("constant", -5.36),
];

/// How far one element's proper value moves between an object's TLEs of different years, as a standard deviation.
#[derive(Debug, Clone, Copy)]
pub struct Scatter {
    /// In LEO, sun-synchronous LEO, higher eccentric orbits, and higher nearly circular ones; and in those two again,
    /// where the values are averages over the calendar.
    pub floors: [f64; 6],
    /// Times the yearly fall of a, as a share of a.
    pub per_decay: f64,
}

/// Of e, and of i in degrees. Fitted to dead objects in catalogues some years apart, so that nine differences in ten
/// are within 1.645 stated errors.
pub const PROPER_SCATTER: [Scatter; 2] = [
    Scatter { floors: [0.00036, 0.00016, 0.0012, 0.0031, 0.0013, 0.00004], per_decay: 1.59 },
    Scatter { floors: [0.0028, 0.082, 0.061, 0.0071, 0.03, 0.0071], per_decay: 3.9 },
];
