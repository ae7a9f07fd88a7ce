//! The input of every analysis, with the names kept apart from the orbits.

use crate::dynamics::mean_elements;
use crate::family::space::{ElementPoint, ObjectHistory};
use crate::orbit::{Object, ObjectId};
use rayon::prelude::*;

/// Each list is in order of id.
#[derive(Default)]
pub struct Population {
    objects: Vec<Object>,
    pub fragments: Vec<ObjectHistory>,
    pub intact: Vec<ObjectHistory>,
}

impl Population {
    /// Objects must come in order of id.
    pub fn push(&mut self, object: Object, history: ObjectHistory) {
        if object.is_intact() { &mut self.intact } else { &mut self.fragments }.push(history);
        self.objects.push(object);
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.objects.binary_search_by_key(&id, |object| object.id).ok().map(|n| &self.objects[n])
    }

    pub fn history(&self, id: ObjectId) -> Option<&ObjectHistory> {
        [&self.fragments, &self.intact]
            .into_iter()
            .find_map(|all| all.binary_search_by_key(&id, |history| history.id).ok().map(|n| &all[n]))
    }

    pub fn launch(&self, id: ObjectId) -> Option<&str> {
        self.object(id)?.launch()
    }

    /// Places every object by its newest mean elements instead of its proper ones.
    pub fn use_mean_elements(&mut self) {
        let all = self.fragments.par_iter_mut().chain(&mut self.intact);
        all.for_each(|history| history.point = ElementPoint::from(&mean_elements(&history.set)));
    }
}
