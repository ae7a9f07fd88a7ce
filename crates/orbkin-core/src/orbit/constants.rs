//! Physical constants: EGM96 for the Earth, IAU values for the Sun and the Moon.

pub const MU_EARTH_KM3_S2: f64 = 398_600.441_8;
pub const EARTH_RADIUS_KM: f64 = 6_378.137;
pub const J2: f64 = 1.082_626_68e-3;
pub const J3: f64 = -2.532_656_49e-6;
pub const J4: f64 = -1.619_621_59e-6;
/// The radius of the Earth's Hill sphere, beyond which nothing orbits it.
pub const HILL_RADIUS_KM: f64 = 1.5e6;

pub const MU_MOON_KM3_S2: f64 = 4_902.8;
pub const MOON_DISTANCE_KM: f64 = 384_400.0;
pub const MOON_ECCENTRICITY: f64 = 0.0549;
/// To the ecliptic.
pub const MOON_INCLINATION_DEG: f64 = 5.145;
pub const MOON_NODE_AT_J2000_DEG: f64 = 125.044_52;
pub const MOON_NODE_RATE_DEG_DAY: f64 = -0.052_953_77;

pub const MU_SUN_KM3_S2: f64 = 1.327_124_400_18e11;
pub const SUN_DISTANCE_KM: f64 = 1.495_978_707e8;
pub const SUN_ECCENTRICITY: f64 = 0.0167;
pub const SUN_LONGITUDE_AT_J2000_DEG: f64 = 280.466_46;
pub const SUN_RATE_DEG_DAY: f64 = 0.985_647_36;
pub const OBLIQUITY_DEG: f64 = 23.439_291_1;
/// On a black surface at one astronomical unit.
pub const SOLAR_PRESSURE_N_M2: f64 = 4.56e-6;

pub const SECONDS_PER_DAY: f64 = 86_400.0;
pub const DAYS_PER_YEAR: f64 = 365.25;

/// An orbit whose perigee is lower than this does not survive another revolution.
pub const REENTRY_HEIGHT_KM: f64 = 80.0;

/// General precession of the equinox, 50.29″ a year.
pub const PRECESSION_DEG_DAY: f64 = 50.29 / 3600.0 / DAYS_PER_YEAR;
