//! Downloads element sets or a SATCAT, and imports them.

use super::import::{ImportSummary, import_download};
use crate::catalogue::{Catalogue, now};
use crate::orbit::constants::DAYS_PER_YEAR;
use crate::progress::Progress;
use crate::sources::{Access, Downloads, FetchError, Request};
use anyhow::Result;
use std::time::Duration;

/// CelesTrak's "last five years" start with a calendar year, so they reach back less than this.
const RECENT_WEATHER_DAYS: f64 = 6.0 * DAYS_PER_YEAR;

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
    let has_old_weather = catalogue.has_weather_before(now().plus_days(-RECENT_WEATHER_DAYS))?;
    let queries = downloads.queries(now(), has_old_weather)?;
    let (mut fetched, mut nothing, mut is_up_to_date) = (Fetched::default(), None, false);
    for (done, query) in queries.iter().enumerate() {
        let name = match queries.len() {
            1 => request.service.to_string(),
            all => format!("{} ({} of {all})", query.request.title(), done + 1),
        };
        let reply = match downloads.get(&query.request) {
            Ok(reply) => reply,
            Err(error @ FetchError::Unchanged) => {
                fetched.warnings.push(format!("{name}: {error}"));
                is_up_to_date = true;
                continue;
            }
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
        fetched.warnings.extend(reply.is_unchanged.then(|| format!("{name}: {}", FetchError::Unchanged)));
        progress.begin("importing", reply.file.metadata()?.len());
        fetched.summaries.push(import_download(
            catalogue,
            &name,
            &reply.url,
            reply.file,
            query.part.as_ref(),
            progress,
        )?);
        fetched.age = fetched.age.max(reply.age);
    }
    fetched.warnings.extend(request.caveat().map(Into::into));
    match nothing {
        Some(error) if fetched.summaries.is_empty() && !is_up_to_date => Err(error.into()),
        _ => Ok(fetched),
    }
}
