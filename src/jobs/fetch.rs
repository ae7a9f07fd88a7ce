//! Downloads element sets or a SATCAT, and imports them.

use super::import::{ImportSummary, import_download};
use crate::catalogue::{Catalogue, now};
use crate::progress::Progress;
use crate::sources::{Access, Downloads, Request};
use anyhow::Result;
use std::time::Duration;

#[derive(Debug, Default)]
pub struct Fetched {
    /// One for each reply.
    pub summaries: Vec<ImportSummary>,
    /// That of the oldest reply that was kept from before, so that the service was not asked for it.
    pub age: Option<Duration>,
    pub warnings: Vec<String>,
    /// What ended the fetch after some replies had been imported.
    pub interruption: Option<anyhow::Error>,
}

/// Each reply is an import, begun when its download has ended, so a slow service never holds the catalogue.
pub fn fetch(
    catalogue: &mut Catalogue,
    request: &Request,
    access: &Access,
    progress: &Progress,
) -> Result<Fetched> {
    let mut downloads = Downloads::begin(request, access, progress)?;
    let queries = downloads.queries(now())?;
    let (mut fetched, mut nothing) = (Fetched::default(), None);
    for (done, query) in queries.iter().enumerate() {
        let name = match queries.len() {
            1 => request.service.to_string(),
            all => format!("{} ({} of {all})", query.title(), done + 1),
        };
        let reply = match downloads.get(query) {
            Ok(reply) => reply,
            Err(error) if error.is_harmless() => {
                fetched.warnings.push(format!("{name}: the reply is empty"));
                nothing = Some(error);
                continue;
            }
            Err(error) if fetched.summaries.is_empty() => return Err(error.into()),
            Err(error) => {
                let account = format!("stopped at {name}, and the same fetch will go on from there");
                fetched.interruption = Some(anyhow::Error::from(error).context(account));
                break;
            }
        };
        progress.begin("importing", reply.file.metadata()?.len());
        fetched.summaries.push(import_download(catalogue, &name, &reply.url, reply.file, progress)?);
        fetched.age = fetched.age.max(reply.age);
    }
    fetched.warnings.extend(request.caveat().map(Into::into));
    match nothing {
        Some(error) if fetched.summaries.is_empty() => Err(error.into()),
        _ => Ok(fetched),
    }
}
