//! The queries of one fetch, which share a lock on the service, a connection and a login.

use super::cache::{Cache, Ledger};
use super::http::Client;
use super::{Access, FetchError, Request, Selection, Service, celestrak, spacetrack};
use crate::formats::{self, Event, ReadError, ReadOptions};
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
}

impl<'a> Downloads<'a> {
    /// Waits until no other orbkin is talking to the service.
    pub fn begin(
        request: &'a Request,
        access: &'a Access,
        progress: &'a Progress,
    ) -> Result<Self, FetchError> {
        let ledger = Cache::new(request, access).lock(progress)?;
        Ok(Self { request, access, progress, ledger, client: None, session: None })
    }

    /// The queries that make up the request. For a launch's history, its objects are asked for first.
    pub fn queries(&mut self, now: Epoch) -> Result<Vec<Request>, FetchError> {
        let request = self.request;
        match (request.service, &request.selection) {
            (Service::CelesTrak, _) => Ok(celestrak::parts(request)),
            (Service::SpaceTrack, Selection::Objects(ids)) => spacetrack::batches(request, ids, now),
            (Service::SpaceTrack, launch @ Selection::Launch(_)) if !request.satcat => {
                let list =
                    self.get(&Request { satcat: true, ..Request::new(request.service, launch.clone()) })?;
                spacetrack::batches(request, &numbers_in(list.file), now)
            }
            (Service::SpaceTrack, _) => Ok(vec![request.clone()]),
        }
    }

    pub fn get(&mut self, query: &Request) -> Result<Download, FetchError> {
        let cache = Cache::new(query, self.access);
        let age = cache.fresh()?;
        if age.is_none() {
            cache.check_pause()?;
            let mut draft = cache.draft()?;
            let client = match &mut self.client {
                Some(client) => client,
                none => none.insert(Client::new(query, self.access, self.progress)?),
            };
            let cookie = match query.service {
                Service::CelesTrak => Ok(None),
                Service::SpaceTrack => {
                    spacetrack::admit(client, &mut self.ledger, &mut self.session).map(Some)
                }
            };
            let outcome = cookie.and_then(|cookie| client.download(&query.path(), cookie, &mut draft));
            // After a refusal or a silence, even logging out would only add to the harm.
            self.session.take_if(|_| outcome.as_ref().is_err_and(|error| !error.is_harmless()));
            cache.keep(outcome, draft)?;
        }
        Ok(Download { url: query.url(self.access), file: cache.open()?, age })
    }
}

impl Drop for Downloads<'_> {
    fn drop(&mut self) {
        if let (Some(client), Some(cookie)) = (&self.client, &self.session) {
            spacetrack::log_out(client, &mut self.ledger, cookie);
        }
    }
}

/// In rising order, so that new fragments change only the last query.
fn numbers_in(satcat: File) -> Vec<ObjectId> {
    let mut ids = BTreeSet::new();
    // A kept reply is known to hold records.
    let _ = formats::read("", satcat, &ReadOptions::default(), |event| {
        ids.extend(if let Event::Record(record) = event { Some(record.object.id) } else { None });
        Ok::<_, ReadError>(())
    });
    ids.into_iter().collect()
}
