//! What is known of an object apart from its orbit.

use super::word_enum;

/// The catalogue number, with Alpha-5 decoded.
pub type ObjectId = i64;

/// Real catalogue numbers have at most nine digits, so simulated objects start here.
pub const FIRST_SIMULATED_ID: ObjectId = 1_000_000_000;

word_enum! {
    /// The type given by a SATCAT or an OMM.
    ObjectType {
        Payload = "payload",
        RocketBody = "rocket body",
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
    /// Intact objects are candidate parents; all others, unidentified ones included, are fragments.
    pub fn is_intact(&self) -> bool {
        match self.object_type {
            Some(known) => known != ObjectType::Debris,
            None => self.designator.is_some() && !names_debris(&self.name),
        }
    }

    /// The designator without its piece letters, as `2018-079`.
    pub fn launch(&self) -> Option<&str> {
        self.designator.as_deref().map(|d| d.trim_end_matches(|c: char| c.is_ascii_alphabetic()))
    }
}

/// Whole words only: a satellite may be called DEBUT.
fn names_debris(name: &str) -> bool {
    name.split(|c: char| !c.is_ascii_alphabetic())
        .any(|word| word.eq_ignore_ascii_case("deb") || word.eq_ignore_ascii_case("debris"))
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
        assert!(!object("SAMPLE", None, None).is_intact());
        assert_eq!(object("", Some("2015-900AB"), None).launch(), Some("2015-900"));
    }
}
