//! Sudden changes in objects' histories.

use super::{Options, Orbit};
use crate::in_memory::SetsInMemory;
use crate::jumps::{self, JumpKind};
use crate::orbit::Epoch;

/// A change of orbit that gravity and drag do not explain, and that later sets bear out.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Jump {
    /// The object's catalogue number.
    pub object_id: i64,
    /// Whether the object cannot manoeuvre, so that it may have broken up or been hit.
    pub is_unexplained: bool,
    /// The epoch of the last set on the old orbit.
    pub before: Epoch,
    /// The epoch of the first set on the new orbit.
    pub after: Epoch,
    /// When the two orbits crossed, if they tell.
    pub epoch: Option<Epoch>,
    /// The change of the semi-major axis.
    pub delta_a_km: f64,
    /// The least impulse that makes the change.
    pub delta_v_m_s: f64,
}

/// Searches each object's history, as `orbkin jumps` does, and gives the jumps in order of date.
pub fn find_jumps(orbits: &[Orbit]) -> Vec<Jump> {
    Options::default().find_jumps(orbits)
}

impl Options {
    /// [`find_jumps`] with these options.
    pub fn find_jumps(&self, orbits: &[Orbit]) -> Vec<Jump> {
        let sets = SetsInMemory::new(orbits.iter().map(|orbit| (&orbit.object, &orbit.set)));
        let mut found = self.run(|progress| sets.jumps(self.sun(), progress)).unwrap_or_default();
        found.sort_by_key(|jump| (jump.step.after, jump.object_id));
        let public = |jumps::Jump { object_id, kind, step, .. }| Jump {
            object_id,
            is_unexplained: kind == JumpKind::Unexplained,
            before: step.before,
            after: step.after,
            epoch: step.crossing.map(|crossing| crossing.epoch),
            delta_a_km: step.delta_a_km,
            delta_v_m_s: step.delta_v_m_s,
        };
        found.into_iter().map(public).collect()
    }
}
