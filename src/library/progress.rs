//! Following a long call from another thread, and stopping it.

use super::{Error, Options};
use crate::progress;
use std::sync::Arc;

/// Where the calls under [`Options::watch`] are. Clones share one state, so give one to another thread.
#[derive(Debug, Clone, Default)]
pub struct Progress(pub(super) Arc<progress::Progress>);

impl Progress {
    /// What is being done, in a few words for people. A call may have several stages.
    pub fn stage(&self) -> &'static str {
        self.0.read().stage
    }

    /// The share of this stage that is done, from 0 to 1, if its length is known.
    pub fn fraction(&self) -> Option<f64> {
        let progress::Reading { done, total, .. } = self.0.read();
        (total > 0).then(|| (done as f64 / total as f64).min(1.0))
    }

    /// Stops the work at its next check. This cannot be undone: later work needs a new `Progress`.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

impl Options {
    /// Does `work` with options that report to `progress`, and fails if that was cancelled.
    ///
    /// A cancelled call within `work` soon returns, with an error or, if it has no way to fail, with nothing in its result.
    ///
    /// ```
    /// use orbkin::{Options, Progress};
    ///
    /// let orbits = orbkin::read_orbits(include_bytes!("../../fixtures/cloud.tle").as_slice())?.orbits;
    /// let progress = Progress::default();
    /// let search = || Options::default().watch(&progress, |options| options.find_families(&orbits));
    /// assert_eq!(search()?.len(), 1);
    /// progress.cancel();
    /// assert!(search().is_err());
    /// # Ok::<(), orbkin::Error>(())
    /// ```
    pub fn watch<T>(&self, progress: &Progress, work: impl FnOnce(&Self) -> T) -> Result<T, Error> {
        let done = work(&Self { progress: Some(progress.clone()), ..self.clone() });
        progress.0.check().map(|()| done).map_err(Error::invalid)
    }
}
