//! Break-up families: which fragments belong together, what broke up, and when.

mod result;

pub use result::{Breakup, Family, FamilyId, Member, Parent};
