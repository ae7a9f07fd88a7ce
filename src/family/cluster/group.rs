//! What either method makes of the fragments.

use crate::family::cloud::Support;
use crate::family::convergence::Convergence;
use crate::family::space::ObjectHistory;
use nalgebra::Rotation3;

/// What a method says of fragments that it has put together.
pub struct Group<'a> {
    pub members: Vec<(&'a ObjectHistory, f64)>,
    /// With the plane to which it refers.
    pub convergence: Option<(Convergence, Rotation3<f64>)>,
    pub support: Support,
}

impl<'a> Group<'a> {
    pub fn objects(&self) -> Vec<&'a ObjectHistory> {
        self.members.iter().map(|(object, _)| *object).collect()
    }
}
