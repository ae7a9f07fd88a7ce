//! Downloads element sets or a SATCAT, and imports them.

use super::import::{ImportSummary, import_download};
use crate::catalogue::Catalogue;
use crate::progress::Progress;
use crate::sources::{Access, Request, download};
use anyhow::Result;
use std::time::Duration;

#[derive(Debug, Clone)]
pub struct Fetched {
    pub summary: ImportSummary,
    /// The reply's age, if it was kept from before and the service was not asked.
    pub age: Option<Duration>,
}

/// The download ends before the import begins, so a slow service never holds the catalogue.
pub fn fetch(
    catalogue: &mut Catalogue,
    request: &Request,
    access: &Access,
    progress: &Progress,
) -> Result<Fetched> {
    let reply = download(request, access, progress)?;
    progress.begin("importing", reply.file.metadata()?.len());
    let summary = import_download(catalogue, request.service.word(), &reply.url, reply.file, progress)?;
    Ok(Fetched { summary, age: reply.age })
}
