//! The catalogue as clustering sees it, with the names kept apart from the orbits.

use super::proper;
use crate::catalogue::{Catalogue, Epochs};
use crate::dynamics::mean_elements;
use crate::family::{Piece, Place};
use crate::orbit::{Object, ObjectId};
use crate::progress::Progress;
use anyhow::Result;
use rayon::prelude::*;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Enough of an object's past to start from its first set, and to find one near any date.
const EARLIER_SETS: usize = 6;

/// Each list is in order of id.
#[derive(Default)]
pub struct Population {
    objects: Vec<Object>,
    pub fragments: Vec<Piece>,
    pub intact: Vec<Piece>,
    /// Changes whenever anything here does.
    pub digest: String,
}

impl Population {
    /// Computes any proper elements that are missing.
    pub fn load(catalogue: &mut Catalogue, progress: &Progress) -> Result<Self> {
        proper::ensure(catalogue, Epochs::Latest, progress)?;
        let (mut all, mut hasher) = (Self::default(), DefaultHasher::new());
        let mut earlier = catalogue.earlier_sets(EARLIER_SETS)?.into_iter().peekable();
        let rows = catalogue.map_proper(|entry, proper| (entry, Place::from(&proper)))?;
        progress.check()?;
        for (entry, place) in rows {
            let (id, is_intact) = (entry.object.id, entry.object.is_intact());
            let mut piece = Piece { id, place, set: entry.set, earlier: Vec::new() };
            while let Some((owner, set)) = earlier.next_if(|(owner, _)| *owner <= id) {
                piece.earlier.extend((owner == id).then_some(set));
                set.epoch.hash(&mut hasher);
            }
            (entry.set_id, is_intact, entry.object.launch(), place.e.to_bits()).hash(&mut hasher);
            if is_intact { &mut all.intact } else { &mut all.fragments }.push(piece);
            all.objects.push(entry.object);
        }
        all.digest = format!("{:016x}", hasher.finish());
        Ok(all)
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.objects.binary_search_by_key(&id, |object| object.id).ok().map(|n| &self.objects[n])
    }

    pub fn piece(&self, id: ObjectId) -> Option<&Piece> {
        [&self.fragments, &self.intact]
            .into_iter()
            .find_map(|pieces| pieces.binary_search_by_key(&id, |piece| piece.id).ok().map(|n| &pieces[n]))
    }

    pub fn launch(&self, id: ObjectId) -> Option<&str> {
        self.object(id)?.launch()
    }

    /// Places every object by its newest mean elements instead of its proper ones.
    pub fn use_mean_elements(&mut self) {
        self.fragments
            .par_iter_mut()
            .chain(&mut self.intact)
            .for_each(|piece| piece.place = Place::from(&mean_elements(&piece.set)));
    }
}
