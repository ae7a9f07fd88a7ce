//! The queries of one fetch, which share a lock on the service, a connection and a login.

use super::cache::{Cache, Ledger};
use super::histories::{self, Part, Query};
use super::http::Client;
use super::{Access, FetchError, Request, Selection, Service, celestrak, spacetrack};
use crate::formats::{self, Event, ReadError, ReadOptions, Record};
use crate::orbit::{Epoch, ObjectId};
use crate::progress::Progress;
use std::collections::BTreeSet;
use std::fs::File;
use std::time::Duration;

/// A reply that holds records.
#[derive(Debug)]
pub struct Download {
    pub url: String,
    pub file: File,
    /// How old it is, if it was kept from before and no request was made.
    pub age: Option<Duration>,
    /// It is past its time, and the service would send no other.
    pub is_unchanged: bool,
}

pub struct Downloads<'a> {
    request: &'a Request,
    access: &'a Access,
    progress: &'a Progress,
    ledger: Ledger,
    /// Made for the first query that the cache cannot answer.
    client: Option<Client<'a>>,
    /// Space-Track's cookie.
    session: Option<String>,
    /// The queries that this fetch has downloaded.
    answered: Vec<Request>,
}

impl<'a> Downloads<'a> {
    /// Waits until no other orbkin is talking to the service.
    pub fn begin(
        request: &'a Request,
        access: &'a Access,
        progress: &'a Progress,
    ) -> Result<Self, FetchError> {
        let ledger = Cache::new(request, access).lock(progress)?;
        Ok(Self { request, access, progress, ledger, client: None, session: None, answered: Vec::new() })
    }

    /// The queries that make up the request. `has_old_weather` is whether the catalogue has more than the last five
    /// years of space weather.
    pub fn queries(&mut self, now: Epoch, has_old_weather: bool) -> Result<Vec<Query>, FetchError> {
        let request = self.request;
        // Space-Track wants its SATCAT asked for once a day, so the whole of it answers every question.
        let satcat = Request { satcat: true, ..Request::new(request.service, Selection::All) };
        let ids = match (request.service, &request.selection) {
            (Service::CelesTrak, _) => {
                let parts = celestrak::parts(request).into_iter();
                return Ok(parts
                    .flat_map(|part| self.without_old_weather(part, has_old_weather))
                    .map(Query::from)
                    .collect());
            }
            (Service::SpaceTrack, Selection::Objects(ids)) => ids.iter().copied().collect(),
            (Service::SpaceTrack, Selection::Launch(launch)) => numbers_of(launch, self.get(&satcat)?.file),
            (Service::SpaceTrack, _) => return Ok(vec![request.clone().into()]),
        };
        let queries = if request.satcat && !ids.is_empty() {
            vec![Query { request: satcat, part: Some(Part::of_objects(ids)) }]
        } else {
            let held = if self.access.refresh {
                Vec::new()
            } else {
                Cache::new(request, self.access).held_histories()
            };
            histories::plan(request, &ids, held, now)?
        };
        if queries.is_empty() { Err(FetchError::Empty(request.service)) } else { Ok(queries) }
    }

    /// Once the whole record of space weather is kept, only its last five years are asked for.
    fn without_old_weather(&self, query: Request, has_old_weather: bool) -> Vec<Request> {
        let recent = Request { selection: Selection::RecentWeather, ..query.clone() };
        let kept = Cache::new(&query, self.access).age().filter(|&age| age < query.lifetime());
        match kept.filter(|_| query.selection == Selection::SpaceWeather) {
            Some(_) if self.access.refresh => vec![if has_old_weather { recent } else { query }],
            Some(age) if age >= recent.lifetime() && has_old_weather => vec![recent],
            Some(age) if age >= recent.lifetime() => vec![query, recent],
            _ => vec![query],
        }
    }

    pub fn get(&mut self, query: &Request) -> Result<Download, FetchError> {
        let cache = Cache::new(query, self.access);
        let outcome = cache.is_fresh().and_then(|is_fresh| {
            if is_fresh || self.answered.contains(query) { Ok(()) } else { self.ask(query, &cache) }
        });
        let age = cache.age().filter(|_| !self.answered.contains(query));
        let is_unchanged = matches!(outcome, Err(FetchError::Unchanged));
        if !is_unchanged || age.is_none() {
            outcome?;
        }
        if query.is_history() {
            cache.hold_history()?;
        }
        Ok(Download { url: query.url(self.access), file: cache.open()?, age, is_unchanged })
    }

    fn ask(&mut self, query: &Request, cache: &Cache) -> Result<(), FetchError> {
        cache.check_pause()?;
        let mut draft = cache.draft()?;
        let client = match &mut self.client {
            Some(client) => client,
            none => none.insert(Client::new(query, self.access, self.progress)?),
        };
        let cookie = match query.service {
            Service::CelesTrak => Ok(None),
            Service::SpaceTrack => spacetrack::admit(client, &mut self.ledger, &mut self.session).map(Some),
        };
        let outcome = cookie.and_then(|cookie| client.download(&query.path(), cookie, &mut draft));
        // After a refusal or a silence, even logging out would only add to the harm.
        self.session.take_if(|_| outcome.as_ref().is_err_and(|error| !error.is_harmless()));
        cache.keep(outcome, draft).map(|()| self.answered.push(query.clone()))
    }
}

impl Drop for Downloads<'_> {
    fn drop(&mut self) {
        if let (Some(client), Some(cookie)) = (&self.client, &self.session) {
            spacetrack::log_out(client, &mut self.ledger, cookie);
        }
    }
}

fn numbers_of(launch: &str, satcat: File) -> BTreeSet<ObjectId> {
    let mut ids = BTreeSet::new();
    // A kept reply is known to hold records.
    let _ = formats::read("", satcat, &ReadOptions::default(), |event| {
        if let Event::Record(Record { object, .. }) = event {
            ids.extend((object.launch() == Some(launch)).then_some(object.id));
        }
        Ok::<_, ReadError>(())
    });
    ids
}
