//! The choice of methods, space weather and threads.

use super::SpaceWeather;
use super::error::{Error, within};
use crate::dynamics;
use crate::family::{DEFAULT_MIN_POINTS, Grouping};
use crate::orbit::Epoch;
use crate::progress::Progress;
use crate::proper::{Choice, DEFAULT_ORDER, HIGHEST_ORDER, Method};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// More than any one machine has cores.
const MOST_THREADS: usize = 4096;
/// What `orbkin cluster` takes for `--eps` and `--min-points`.
const EPS_M_S: RangeInclusive<f64> = 1e-3..=1e4;
const MIN_POINTS: RangeInclusive<usize> = 2..=u16::MAX as usize;

/// Methods, space weather and threads. The default is the program's methods and its built-in record of the Sun, on the caller's rayon pool.
///
/// ```
/// use orbkin::{Method, Options};
///
/// let orbits = orbkin::read_orbits(include_bytes!("../../fixtures/cloud.tle").as_slice())?.orbits;
/// let options = Options::default().with_method(Method::Synthetic).with_threads(2)?;
/// assert_eq!(options.proper_elements(&orbits)[0].method, Method::Synthetic);
/// # Ok::<(), orbkin::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(super) choice: Choice,
    pub(super) grouping: Grouping,
    pub(super) weather: Option<SpaceWeather>,
    pub(super) sun_known_until: Option<Epoch>,
    pub(super) pool: Option<Arc<ThreadPool>>,
    pub(super) progress: Option<super::Progress>,
}

impl Options {
    /// Computes all proper elements by one method, instead of choosing for each orbit.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        let choice = match (method, self.choice) {
            (Method::Analytic, ordered @ Choice::Analytic { .. }) => ordered,
            (Method::Analytic, _) => Choice::Analytic { order: DEFAULT_ORDER },
            _ => Choice::Synthetic,
        };
        Self { choice, ..self }
    }

    /// Uses [`Method::Analytic`] with a normal form of this order, from 1 to 5.
    pub fn with_order(self, order: usize) -> Result<Self, Error> {
        let order = within("the order of the normal form", order, 1..=HIGHEST_ORDER)?;
        Ok(Self { choice: Choice::Analytic { order }, ..self })
    }

    /// Finds families from the orbits alone, as `orbkin cluster --blind` does. Designators and names then only say which
    /// objects are fragments, and name the result. DBSCAN is always blind.
    #[must_use]
    pub fn blind(self) -> Self {
        Self {
            grouping: if self.grouping == Grouping::Mixture { Grouping::Blind } else { self.grouping },
            ..self
        }
    }

    /// Groups fragments by DBSCAN instead of the mixture model: a core has `min_points` fragments within `eps_m_s`.
    /// `None` takes the default of `orbkin cluster --method dbscan`.
    pub fn with_dbscan(self, eps_m_s: Option<f64>, min_points: Option<usize>) -> Result<Self, Error> {
        let grouping = Grouping::Dbscan {
            eps_m_s: eps_m_s.map(|eps| within("the radius in m/s", eps, EPS_M_S)).transpose()?,
            min_points: within("min_points", min_points.unwrap_or(DEFAULT_MIN_POINTS), MIN_POINTS)?,
        };
        Ok(Self { grouping, ..self })
    }

    /// Takes the Sun's activity from this record wherever drag counts, as the commands do once it is imported.
    #[must_use]
    pub fn with_weather(self, weather: SpaceWeather) -> Self {
        Self { weather: Some(weather), ..self }
    }

    /// Makes `propagate`, `density` and `risk` ignore the Sun's record after this date, as a forecast made then had to.
    #[must_use]
    pub fn with_sun_known_until(self, date: Epoch) -> Self {
        Self { sun_known_until: Some(date), ..self }
    }

    /// The whole record of the Sun.
    pub(super) fn sun(&self) -> &dynamics::SpaceWeather {
        self.weather.as_ref().map_or(dynamics::SpaceWeather::built_in(), |weather| &weather.record)
    }

    /// Starts so many threads, which these options and their clones share. No result depends on the number.
    pub fn with_threads(self, threads: usize) -> Result<Self, Error> {
        let threads = within("the number of threads", threads, 1..=MOST_THREADS)?;
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().map_err(|cause| {
            Error::invalid(format!("cannot start {threads} threads ({cause}); ask for fewer"))
        })?;
        Ok(Self { pool: Some(Arc::new(pool)), ..self })
    }

    /// Does work on the chosen threads. It can be cancelled only within [`Self::watch`].
    pub(super) fn run<T: Send>(&self, work: impl FnOnce(&Progress) -> T + Send) -> T {
        let work = || work(&self.progress.clone().unwrap_or_default().0);
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_runs_on_the_threads_asked_for() {
        let options = Options::default().with_threads(3).unwrap();
        assert_eq!(options.run(|_| rayon::current_num_threads()), 3);
    }
}
