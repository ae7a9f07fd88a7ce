//! What is known of an object apart from its orbit.

use super::word_enum;

/// The catalogue number, with Alpha-5 decoded.
pub type ObjectId = i64;

/// Real catalogue numbers have at most nine digits, so simulated objects start here.
pub const FIRST_SIMULATED_ID: ObjectId = 1_000_000_000;

pub fn is_simulated(id: ObjectId) -> bool {
    id >= FIRST_SIMULATED_ID
}

word_enum! {
    /// The type given by a SATCAT or an OMM.
    #[non_exhaustive]
    ObjectType {
        /// A spacecraft, working or not.
        Payload = "payload",
        /// A stage of a launcher.
        RocketBody = "rocket body",
        /// A fragment, or a part that was shed.
        Debris = "debris",
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Object {
    pub id: ObjectId,
    /// Empty where unknown.
    pub name: String,
    /// As `2018-079B`.
    pub designator: Option<String>,
    pub object_type: Option<ObjectType>,
}

impl Object {
    /// By its type or, lacking one, if it has a full designator and no name that marks it as debris. A launch
    /// without a piece letter is only the provider's guess at a fragment's origin.
    pub fn is_intact(&self) -> bool {
        match self.object_type {
            Some(known) => known != ObjectType::Debris,
            None => self.has_full_designator() && !self.is_named_as_debris(),
        }
    }

    /// Whether its name has a word for debris, whatever its type.
    pub fn is_named_as_debris(&self) -> bool {
        names_debris(&self.name)
    }

    /// Whether neither a name nor a type says what it is. Such an object is clustered, and may also be a parent.
    pub fn is_undescribed(&self) -> bool {
        self.object_type.is_none() && self.name.is_empty()
    }

    /// Whether its designator names a piece, and not only a launch.
    pub fn has_full_designator(&self) -> bool {
        self.designator.as_deref().is_some_and(|text| text.ends_with(|c: char| c.is_ascii_alphabetic()))
    }

    /// The designator without its piece letters, as `2018-079`.
    pub fn launch(&self) -> Option<&str> {
        self.designator.as_deref().map(|d| d.trim_end_matches(|c: char| c.is_ascii_alphabetic()))
    }
}

/// The words by which catalogues name what never worked or flew on its own.
const DEBRIS_WORDS: [&str; 8] =
    ["deb", "debris", "coolant", "needle", "needles", "fragment", "fragments", "fragmentation"];

/// Whole words only: a satellite may be called DEBUT.
pub fn names_debris(name: &str) -> bool {
    name.split(|c: char| !c.is_ascii_alphabetic())
        .any(|word| DEBRIS_WORDS.iter().any(|known| word.eq_ignore_ascii_case(known)))
}

/// Whether it has a word for a stage or a kick motor.
pub fn names_stage(name: &str) -> bool {
    name.split([' ', '(', ')']).any(|word| ["R/B", "AKM", "PKM"].contains(&word))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn object(name: &str, designator: Option<&str>, object_type: Option<ObjectType>) -> Object {
        Object { id: 1, name: name.into(), designator: designator.map(Into::into), object_type }
    }

    #[test]
    fn type_outranks_name_and_the_unidentified_are_fragments() {
        assert!(object("DEBUT", Some("2015-900A"), None).is_intact());
        assert!(!object("SAMPLE DEB (TANK)", Some("2015-900A"), None).is_intact());
        assert!(object("SAMPLE DEB", Some("2015-900A"), Some(ObjectType::Payload)).is_intact());
        assert!(!object("SAMPLE COOLANT", Some("2015-900C"), None).is_intact());
        assert!(!object("TBA - TO BE ASSIGNED", Some("2015-900"), None).is_intact());
        assert!(!object("SAMPLE", None, None).is_intact());
        assert_eq!(object("", Some("2015-900AB"), None).launch(), Some("2015-900"));
    }
}
