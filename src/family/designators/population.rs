//! The input of every analysis, with the names kept apart from the orbits.

use crate::dynamics::mean_elements;
use crate::family::blind::Orbits;
use crate::family::parents::SetsAround;
use crate::family::space::{ElementPoint, Listing, ObjectHistory, SkyDate};
use crate::orbit::{ElementSet, Epoch, FIRST_SIMULATED_ID, Object, ObjectId};
use rayon::prelude::*;
use std::sync::OnceLock;

/// What the catalogue says of an object.
#[derive(Debug, Clone, Default)]
pub struct Filing {
    pub object: Object,
    pub launched: Option<Epoch>,
    pub decayed: Option<Epoch>,
}

pub fn listing(object: &Object, first: Epoch, newest: &ElementSet, decayed: Option<Epoch>) -> Listing {
    Listing {
        first,
        last: newest.epoch,
        perigee_km: newest.elements.perigee_height_km(),
        is_fragment: !object.is_intact(),
        is_simulated: object.id >= FIRST_SIMULATED_ID,
        decayed,
    }
}

/// Each list is in order of id. An object with neither name nor type is among both the fragments and the intact.
#[derive(Default)]
pub struct Population {
    pub filings: Vec<Filing>,
    listings: Vec<Listing>,
    pub fragments: Vec<ObjectHistory>,
    pub intact: Vec<ObjectHistory>,
    sky: OnceLock<SkyDate>,
}

impl Population {
    /// Objects must come in order of id.
    pub fn push(&mut self, filing: Filing, history: ObjectHistory) {
        self.listings.push(listing(
            &filing.object,
            history.earlier.first().unwrap_or(&history.set).epoch,
            &history.set,
            filing.decayed,
        ));
        let (own, other) = match filing.object.is_intact() {
            true => (&mut self.intact, &mut self.fragments),
            false => (&mut self.fragments, &mut self.intact),
        };
        other.extend(filing.object.is_undescribed().then(|| history.clone()));
        own.push(history);
        self.filings.push(filing);
        self.sky.take();
    }

    pub fn orbits<'a, 'b>(&'a self, sets_around: &'a mut SetsAround<'b>) -> Orbits<'a, 'b> {
        Orbits { fragments: &self.fragments, intact: &self.intact, sets_around }
    }

    pub fn sky(&self) -> &SkyDate {
        self.sky.get_or_init(|| SkyDate::new(&self.listings))
    }

    fn row(&self, id: ObjectId) -> Option<usize> {
        self.filings.binary_search_by_key(&id, |filing| filing.object.id).ok()
    }

    pub fn is_in_orbit(&self, id: ObjectId) -> bool {
        self.row(id).is_some_and(|row| self.sky().is_in_orbit(&self.listings[row]))
    }

    pub fn filing(&self, id: ObjectId) -> Option<&Filing> {
        self.row(id).map(|row| &self.filings[row])
    }

    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        self.filing(id).map(|filing| &filing.object)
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
