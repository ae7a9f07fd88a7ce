//! One table of field names for OMM and OPM in all their encodings, for SATCATs and for people's own tables.

use super::ReadOptions;
use super::values::plain;
use crate::orbit::TimeScale;
use std::collections::HashMap;
use std::sync::LazyLock;

macro_rules! fields {
    ($($field:ident: $names:literal,)+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Field { $($field,)+ }

        /// Each field's names, ours first. Of two columns for one field, the earlier name is used.
        const NAMES: &[(Field, &str)] = &[$((Field::$field, $names),)+];
    };
}

fields! {
    Number: "norad_cat_id norad_id norad norad_number norad_no norad_catalog_number catalog_number catalogue_number \
        catalog_id catalogue_id catalog_no catalogue_no cat_no cat_id catnr object_number object_no satellite_number \
        sat_number satnum sat_no satellite_id sat_id satcat ssn scc scc_num",
    // The catalogue number in our tables, but the designator in an OMM.
    ObjectId: "object_id obj_id fragment_id id number no",
    Name: "name object_name satname satellite_name satellite object",
    Designator: "designator intldes international_designator intl_designator int_designator cospar_id cospar",
    // GCAT's designator, which before 1963 is in another scheme.
    Piece: "piece",
    Epoch: "epoch epoch_date epoch_datetime datetime timestamp date utc jd mjd julian_date modified_julian_date \
        jd1 jdsatepoch unix_time unix_timestamp unix_epoch unix unix_ms epoch_unix_ms posix_time",
    // The second part of a Julian date.
    DayFraction: "jd_fraction jd_frac jd_fr jd2 jdsatepochf mjd_fraction day_fraction fr",
    Time: "time epoch_time",
    Microseconds: "epoch_microseconds",
    Kind: "kind element_kind element_type",
    Axis: "a semi_major_axis sma semi_major semi_axis",
    Eccentricity: "e eccentricity ecc ecco",
    Inclination: "i inclination inc incl inclo",
    Node: "raan ra_of_asc_node right_ascension_of_ascending_node right_ascension_of_the_ascending_node \
        longitude_of_ascending_node longitude_of_the_ascending_node right_ascension ascending_node asc_node node lan",
    Perigee: "argp arg_of_pericenter argument_of_perigee argument_of_pericenter argument_of_pericentre \
        argument_of_periapsis arg_of_perigee arg_perigee arg_of_periapsis arg_periapsis perigee_argument arg_peri \
        arg_per aop w",
    MeanAnomaly: "mean_anomaly mean_anom ma",
    // The mean anomaly where nothing else gives one, for it may be the mass.
    LetterM: "m m0",
    TrueAnomaly: "true_anomaly true_anom ta nu",
    X: "x rx pos_x position_x x_pos",
    Y: "y ry pos_y position_y y_pos",
    Z: "z rz pos_z position_z z_pos",
    Vx: "x_dot vx vel_x velocity_x x_vel",
    Vy: "y_dot vy vel_y velocity_y y_vel",
    Vz: "z_dot vz vel_z velocity_z z_vel",
    // Whole vectors.
    Position: "position pos r",
    Velocity: "velocity vel v",
    MeanMotion: "mean_motion n",
    MeanMotionDot: "mean_motion_dot ndot",
    MeanMotionDdot: "mean_motion_ddot nddot",
    Bstar: "bstar",
    AreaToMass: "area_to_mass area_to_mass_ratio area_mass_ratio area_mass amr a_over_m",
    Mass: "mass total_mass dry_mass",
    DragArea: "drag_area area cross_section cross_sectional_area",
    DragCoefficient: "drag_coeff drag_coefficient cd",
    RadiationArea: "solar_rad_area srp_area",
    RadiationCoefficient: "solar_rad_coeff reflectivity_coefficient cr",
    Computed: "computed",
    ObjectType: "object_type object_class sat_type satellite_type type",
    Launched: "launch_date launch launched ldate date_of_launch",
    Decayed: "decay_date decay reentry_date decayed",
    // In Space-Track's messages, which may only predict it.
    DecayEpoch: "decay_epoch",
    MessageType: "msg_type",
    MessageEpoch: "msg_epoch",
    // GCAT's own number, and the end of a phase of flight, which is a decay only if the status says so.
    Jcat: "jcat",
    PhaseEnd: "ddate",
    Status: "expanded_status status",
    OperationalStatus: "ops_status_code",
    Rcs: "rcs rcs_value",
    RcsSize: "rcs_size",
    Version: "ccsds_omm_vers",
    OpmVersion: "ccsds_opm_vers",
    OemVersion: "ccsds_oem_vers",
    Centre: "center_name",
    Frame: "ref_frame reference_frame frame coordinate_system",
    FrameEpoch: "ref_frame_epoch",
    TimeSystem: "time_system time_scale time_zone",
    Theory: "mean_element_theory",
    EphemerisType: "ephemeris_type",
    Classification: "classification_type classification",
    ElementSetNo: "element_set_no",
    RevAtEpoch: "rev_at_epoch",
    Line0: "tle_line0 line0 tle0",
    Line1: "tle_line1 line1 tle1",
    Line2: "tle_line2 line2 tle2",
    // All the lines in one text.
    Tle: "tle tle_lines tle_text elset",
    ProperAxis: "proper_a_km",
    ProperEccentricity: "proper_e",
    ProperInclination: "proper_i_deg",
    SigmaEccentricity: "sigma_e",
    SigmaInclination: "sigma_i_deg",
    NodeRate: "node_rate_deg_day",
    PerigeeRate: "perigee_rate_deg_day",
    ActionEccentricity: "action_e",
    ActionInclination: "action_i_deg",
    CalendarShare: "calendar_share",
    ReentryEpoch: "reentry_epoch",
    Resonance: "resonance",
    Libration: "libration_deg",
    LibrationCentre: "libration_centre_deg",
    LibrationPeriod: "libration_years",
    Drift: "drift_deg_day",
    ResonantAction: "resonant_action",
    Method: "method",
    Quality: "quality",
    Recipe: "recipe",
    Seal: "seal",
}

pub(super) const FIELD_COUNT: usize = NAMES.len();
pub(super) const POSITION: [Field; 3] = [Field::X, Field::Y, Field::Z];
pub(super) const VELOCITY: [Field; 3] = [Field::Vx, Field::Vy, Field::Vz];

impl Field {
    /// What to call it in a message.
    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "object_id",
            Self::Axis => "a_km",
            Self::Inclination => "i_deg",
            Self::Node => "raan_deg",
            Self::Perigee => "argp_deg",
            Self::MeanAnomaly | Self::LetterM => "mean_anomaly_deg",
            _ => NAMES[self as usize].1.split(' ').next().unwrap_or_default(),
        }
    }

    /// Whether a record of any kind may have it, so that it does not show a table or an entry to be one of ours.
    pub fn is_incidental(self) -> bool {
        use Field::*;
        matches!(
            self,
            Status
                | Position
                | Velocity
                | DayFraction
                | Mass
                | DragArea
                | DragCoefficient
                | RadiationArea
                | RadiationCoefficient
        )
    }

    /// Whether it only describes the object, so that no orbit depends on it.
    pub fn is_descriptive(self) -> bool {
        use Field::*;
        matches!(
            self,
            Name | Designator
                | Piece
                | ObjectType
                | Launched
                | Decayed
                | Status
                | OperationalStatus
                | Rcs
                | RcsSize
                | Classification
                | ElementSetNo
                | RevAtEpoch
                | Position
                | Velocity
                | Method
                | Quality
        )
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Unit {
    #[default]
    Unstated,
    Kilometres,
    Metres,
    KilometresPerSecond,
    MetresPerSecond,
    Kilograms,
    Degrees,
    Radians,
    /// A date on a clock that is not UTC.
    Clock(TimeScale),
    Mjd(TimeScale),
    /// GMAT's "modified Julian date", which counts from JD 2430000.
    GmatDays(TimeScale),
    Unix,
    /// The only unit that the field is ever given in, such as rev/day.
    Usual,
    /// One that cannot be converted.
    Other,
}

impl Unit {
    fn is_of_time(self) -> bool {
        matches!(self, Self::Clock(_) | Self::Mjd(_) | Self::GmatDays(_) | Self::Unix)
    }

    pub fn of(text: &str) -> Self {
        match squeezed(&text.replace(['°', 'º'], "deg").replace('²', "2").replace('%', "percent")).as_str()
        {
            "" => Self::Unstated,
            "km" | "kilometres" | "kilometers" => Self::Kilometres,
            "m" | "metres" | "meters" => Self::Metres,
            "kms" | "kms1" | "kmsec" | "kmps" | "kmpers" => Self::KilometresPerSecond,
            "ms" | "ms1" | "msec" | "mps" | "mpers" => Self::MetresPerSecond,
            "kg" => Self::Kilograms,
            "deg" | "degree" | "degrees" | "degs" => Self::Degrees,
            "rad" | "radian" | "radians" | "rads" => Self::Radians,
            "mjd" => Self::Mjd(TimeScale::Utc),
            "unix" | "posix" | "unixs" | "unixms" | "unixtime" | "unixseconds" => Self::Unix,
            "utc" | "gmt" | "ut" | "z" | "iso" | "iso8601" | "jd" | "1" | "unitless" | "dimensionless"
            | "revday" | "revsday" | "revd" | "revperday" | "revsperday" | "revday2" | "revday3" | "1er"
            | "m2" | "m2kg" | "utcg" | "jdate" => Self::Usual,
            // STK adds a G, for Gregorian.
            other => {
                TimeScale::named(other.strip_suffix('g').unwrap_or(other)).map_or(Self::Other, Self::Clock)
            }
        }
    }
}

/// What a column's or keyword's name says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    pub field: Field,
    pub unit: Unit,
    /// Lower is surer.
    pub rank: u8,
}

static KEYS: LazyLock<HashMap<String, Key>> = LazyLock::new(|| {
    let keys = NAMES.iter().flat_map(|&(field, names)| {
        (1..).zip(names.split(' ')).map(move |(rank, name)| {
            let unit = match name {
                "mjd" | "modified_julian_date" => Unit::Mjd(TimeScale::Utc),
                _ if name.contains("unix") || name.contains("posix") => Unit::Unix,
                // The standard's own keywords are in degrees.
                "ra_of_asc_node" => Unit::Degrees,
                _ => Unit::Unstated,
            };
            (squeezed(name), Key { field, unit, rank })
        })
    });
    keys.collect()
});

impl Key {
    /// Surer than any that a name gives.
    pub fn certain(field: Field) -> Self {
        Self { field, unit: Unit::Unstated, rank: 0 }
    }

    /// Case, spaces and punctuation do not count, and a unit may follow: `Semi-major axis (km)`, `inc_rad`.
    pub fn of(label: &str) -> Option<Self> {
        let label = plain(label);
        let label = label.trim().trim_start_matches(['#', '%']).trim_start();
        let label = label.strip_prefix("USER_DEFINED_").unwrap_or(label);
        if label.len() > 80 {
            return None;
        }
        if let Some((name, bracketed)) = label.split_once(['(', '[']) {
            let (key, inner) = (Self::named(name)?, bracketed.trim_end_matches([')', ']']));
            // The brackets may hold a symbol, as in "Inclination (i)", or a date's pattern.
            let symbol =
                Self::named(inner).is_some_and(|other| other.field == key.field && !other.unit.is_of_time());
            let no_unit = symbol || inner.to_ascii_lowercase().contains("yy");
            let key = if no_unit { key } else { key.with(Unit::of(inner)) };
            return (key.field != Field::LetterM || key.unit != Unit::Other).then_some(key);
        }
        let whole = Self::named(label).filter(|_| !label.ends_with('°'));
        whole.or_else(|| {
            label
                .match_indices([' ', '_', '/', ',', '.', '-', '°'])
                .map(|(at, _)| label.split_at(at))
                .chain(["deg", "rad", "km", "utc"].iter().filter_map(|unit| {
                    label
                        .split_at_checked(label.len().checked_sub(unit.len())?)
                        .filter(|(_, end)| end.eq_ignore_ascii_case(unit))
                }))
                .find_map(|(name, unit)| {
                    let unit = Unit::of(unit.strip_prefix(" in ").unwrap_or(unit));
                    let key = Self::named(name).filter(|_| unit != Unit::Other)?;
                    // "x_gps" is a receiver's fix, and no x in GPS time.
                    (!unit.is_of_time() || matches!(key.field, Field::Epoch | Field::Time))
                        .then(|| key.with(unit))
                })
        })
    }

    /// The same, with the user's `--column` first.
    pub fn chosen(label: &str, options: &ReadOptions) -> Option<Self> {
        let chosen = options.columns.iter().find(|(theirs, _)| *theirs == label.trim().to_lowercase());
        chosen.map(|&(_, key)| key).or_else(|| Self::of(label))
    }

    fn named(name: &str) -> Option<Self> {
        let name = match name.trim() {
            "Ω" | "\u{2126}" | "Omega" | "OMEGA" => "lan",
            "ω" | "omega" => "w",
            "ν" => "nu",
            "B*" | "b*" => "bstar",
            "A/m" | "A/M" => "amr",
            // KeepTrack's, in capitals only, since "on" is a word.
            "ON" => "object",
            "OT" => "type",
            // Beside a capital M it is the mass.
            "m" => return KEYS.get("m").map(|&key| Key { rank: u8::MAX, ..key }),
            other => other,
        };
        KEYS.get(&squeezed(name)).copied()
    }

    /// Whether it is the standard's own keyword for the node.
    pub fn is_ccsds_node(self) -> bool {
        Some(&self) == KEYS.get("raofascnode")
    }

    pub fn with(self, unit: Unit) -> Self {
        match (self.unit, unit) {
            (_, Unit::Kilograms) if self.field == Field::LetterM => {
                Self { field: Field::Mass, unit, rank: u8::MAX }
            }
            (_, Unit::Unstated) | (Unit::Mjd(_) | Unit::Unix, Unit::Usual) => self,
            // "ms" is no speed here, and the count's size tells its unit.
            (Unit::Unix, Unit::MetresPerSecond | Unit::Other) => self,
            (Unit::Mjd(_), Unit::Clock(scale)) => Self { unit: Unit::Mjd(scale), ..self },
            _ => Self { unit, ..self },
        }
    }
}

fn squeezed(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Remembers keys, for the formats that repeat every name in every record.
#[derive(Default)]
pub(super) struct Keys(HashMap<String, Option<Key>>);

impl Keys {
    pub fn get(&mut self, label: &str, options: &ReadOptions) -> Option<Key> {
        if let Some(&key) = self.0.get(label) {
            return key;
        }
        // Row numbers would crowd out the names.
        if label.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let key = Key::chosen(label, options);
        if self.0.len() < 1000 && label.len() < 100 {
            self.0.insert(label.to_owned(), key);
        }
        key
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_give_field_and_unit() {
        let cases = [
            ("a_km", Field::Axis, Unit::Kilometres),
            ("a_m", Field::Axis, Unit::Metres),
            (" Semi-Major Axis (m) ", Field::Axis, Unit::Metres),
            ("a [Re]", Field::Axis, Unit::Other),
            ("A/m", Field::AreaToMass, Unit::Unstated),
            ("area_to_mass_m2_kg", Field::AreaToMass, Unit::Usual),
            ("meanAnomalyDeg", Field::MeanAnomaly, Unit::Degrees),
            ("Inclination in radians", Field::Inclination, Unit::Radians),
            ("Inclination (i)", Field::Inclination, Unit::Unstated),
            ("Ω [°]", Field::Node, Unit::Degrees),
            ("ω", Field::Perigee, Unit::Unstated),
            ("vx_km_s", Field::Vx, Unit::KilometresPerSecond),
            ("v_z [m/s]", Field::Vz, Unit::MetresPerSecond),
            ("z_m", Field::Z, Unit::Metres),
            ("Epoch (MJD)", Field::Epoch, Unit::Mjd(TimeScale::Utc)),
            ("MJD (TT)", Field::Epoch, Unit::Mjd(TimeScale::Tt)),
            ("Time (TAIG)", Field::Time, Unit::Clock(TimeScale::Tai)),
            ("m (kg)", Field::Mass, Unit::Kilograms),
            ("epoch_unix", Field::Epoch, Unit::Unix),
            ("Unix time (ms)", Field::Epoch, Unit::Unix),
        ];
        for (label, field, unit) in cases {
            assert_eq!(Key::of(label).map(|key| (key.field, key.unit)), Some((field, unit)), "{label}");
        }
        assert_eq!(["delta_i_deg", "PERIGEE", "i_error", "CREATION_DATE", "m (lb)"].map(Key::of), [None; 5]);
    }

    #[test]
    fn no_name_serves_two_fields() {
        assert_eq!(KEYS.len(), NAMES.iter().map(|(_, names)| names.split(' ').count()).sum::<usize>());
    }
}
