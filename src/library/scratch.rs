//! Runs the commands' own jobs on a catalogue in memory, so that the answers are theirs.

use super::{Error, Options, Orbit};
use crate::catalogue::Catalogue;
use crate::family::Family;
use crate::jobs::inspect::last_run;
use crate::progress::Progress;
use crate::view_model::Analysis;
use anyhow::Result;

impl Options {
    /// Does work on a new catalogue of these orbits and the given weather.
    pub(super) fn in_catalogue<T: Send>(
        &self,
        orbits: &[Orbit],
        work: impl FnOnce(&mut Catalogue, &Progress) -> Result<T> + Send,
    ) -> Result<T, Error> {
        self.run_job(|progress| {
            let mut catalogue = Catalogue::in_memory()?;
            let mut import = catalogue.begin_import("orbits")?;
            if let Some(weather) = &self.weather {
                import.add_weather(&weather.rows)?;
            }
            progress.begin("sorting the orbits", orbits.len() as u64);
            for Orbit { object, set } in orbits {
                import.add_set(object, set, false)?;
                progress.advance(1)?;
            }
            import.commit()?;
            work(&mut catalogue, progress)
        })
    }

    /// The same, as if these families had been found in it.
    pub(super) fn in_sky<T: Send>(
        &self,
        orbits: &[Orbit],
        families: &[Family],
        work: impl FnOnce(&Catalogue, &Analysis, &Progress) -> Result<T> + Send,
    ) -> Result<T, Error> {
        self.in_catalogue(orbits, |catalogue, progress| {
            let sky = last_run(catalogue, progress)?.sky;
            work(catalogue, &Analysis::new(sky, Some(families.to_vec()), &Default::default()), progress)
        })
    }

    pub(super) fn run_job<T: Send>(
        &self,
        work: impl FnOnce(&Progress) -> Result<T> + Send,
    ) -> Result<T, Error> {
        self.run(work).map_err(|error| Error::invalid(format_args!("{error:#}")))
    }
}
