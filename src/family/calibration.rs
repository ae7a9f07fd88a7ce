//! Every fitted constant of the method. `orbkin calibrate` fits them again; docs/calibration.md says how.

/// The weights of a logistic regression for a family's confidence. They are fitted to whether at least 80% of a
/// real family's identified members are of one launch.
pub const CONFIDENCE: [(&str, f64); 5] = [
    // The mean log of how much likelier the convergence makes a member's angles.
    ("sharpness", 0.95),
    // The members' mean log-odds of belonging.
    ("contrast", 0.04),
    // ln(1 + the spread of inclination as a speed in m/s), which is wide in a mixture of several clouds.
    ("inclination_spread", -0.44),
    ("ln_size", 0.1),
    ("constant", -0.23),
];

/// Factors, without unit, on three measured errors of a date.
#[derive(Debug, Clone, Copy)]
pub struct IntervalFactors {
    pub per_blur: f64,
    pub per_lone_error: f64,
    pub per_drag: f64,
}

/// Fitted to recorded break-ups, so that nine intervals in ten hold the day.
pub const DATE_INTERVAL: IntervalFactors =
    IntervalFactors { per_blur: 3.0, per_lone_error: 4.0, per_drag: 1.5 };

/// Weights, without unit, of the explanations of an unidentified object, against a launch's fragments.
#[derive(Debug, Clone, Copy)]
pub struct AttributionWeights {
    /// Of the background of fragments, which stands for "none of these launches".
    pub none_of_these: f64,
    /// Of an intact object's having shed it.
    pub shed_by_intact: f64,
}

/// Fitted to the true launches of real fragments whose designators were hidden.
pub const ATTRIBUTION: AttributionWeights = AttributionWeights { none_of_these: 0.1, shed_by_intact: 0.05 };
