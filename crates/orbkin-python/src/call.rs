//! One call from Python. The work runs on threads of its own, while the caller's waits without the GIL and minds Ctrl-C.

use crate::orbits::{Columns, Sets};
use crate::requests::{Approaches, Density, Found, Grouping, Propagate, Proper, Risk, Simulate, Weather};
use crate::table::Table;
use crate::{epoch, refusal};
use orbkin::{Family, Options, Orbit, Progress, binding};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// How often the caller's thread looks for a signal and reports progress.
const POLL: Duration = Duration::from_millis(100);
/// That of a program's main thread, on which the commands do the same work.
const STACK_BYTES: usize = 8 << 20;

#[pyclass(frozen, module = "orbkin._orbkin")]
pub struct Call {
    options: Options,
    report: Option<Py<PyAny>>,
}

impl Call {
    /// After a signal, or an exception in the report, it does not wait for the work to notice that it is cancelled.
    fn wait<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> Result<T, orbkin::Error> + Send + 'static,
    ) -> PyResult<T> {
        let (progress, (sender, mut receiver)) = (Progress::default(), mpsc::channel());
        let (options, watched) = (self.options.clone(), progress.clone());
        let worker = std::thread::Builder::new().name("orbkin".into()).stack_size(STACK_BYTES);
        worker.spawn(move || drop(sender.send(options.watch(&watched, work).and_then(|done| done))))?;
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(POLL)) {
                Ok(done) => return done.map_err(refusal),
                Err(RecvTimeoutError::Timeout) => {
                    self.look_up(py, &progress).inspect_err(|_| progress.cancel())?
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(
                        "orbkin failed within itself; please report the message on standard error as a bug",
                    ));
                }
            }
        }
    }

    fn look_up(&self, py: Python<'_>, progress: &Progress) -> PyResult<()> {
        py.check_signals()?;
        let report = |report: &Py<PyAny>| report.call1(py, (progress.stage(), progress.fraction())).map(drop);
        self.report.as_ref().map_or(Ok(()), report)
    }

    fn table(
        &self,
        py: Python<'_>,
        sets: &Sets,
        work: impl FnOnce(&Options, &[Orbit]) -> Result<binding::Table, orbkin::Error> + Send + 'static,
    ) -> PyResult<Table> {
        let orbits = sets.0.clone();
        self.wait(py, move |options| work(options, &orbits)).map(Table)
    }

    fn with(&self, py: Python<'_>, change: impl FnOnce(Options) -> PyResult<Options>) -> PyResult<Self> {
        let report = self.report.as_ref().map(|report| report.clone_ref(py));
        Ok(Self { options: change(self.options.clone())?, report })
    }
}

fn families(found: Option<&Found>) -> Arc<Vec<Family>> {
    found.map(|found| found.0.clone()).unwrap_or_default()
}

#[pymethods]
impl Call {
    #[new]
    fn new(
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
        weather: Option<&Weather>,
        sun_known_until: Option<String>,
    ) -> PyResult<Self> {
        // Never rayon's global pool, whose threads a child of `multiprocessing` would wait for in vain after a fork.
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let mut options = Options::default().with_threads(threads.unwrap_or_else(cores)).map_err(refusal)?;
        if let Some(weather) = weather {
            options = options.with_weather(weather.0.clone());
        }
        if let Some(date) = epoch(sun_known_until)? {
            options = options.with_sun_known_until(date);
        }
        Ok(Self { options, report: progress })
    }

    fn read(
        &self,
        py: Python<'_>,
        name: String,
        bytes: &[u8],
        flags: Vec<String>,
    ) -> PyResult<(Sets, Vec<String>)> {
        let bytes = bytes.to_vec();
        let reading = self.wait(py, move |options| binding::read(options, &name, &bytes, &flags))?;
        Ok((reading.orbits.into(), reading.warnings))
    }

    fn build(&self, py: Python<'_>, columns: Columns) -> PyResult<Sets> {
        self.wait(py, move |_| Ok(columns.orbits()))?.map(Sets::from)
    }

    fn catalogue_orbits(&self, py: Python<'_>, path: PathBuf, latest: bool) -> PyResult<Sets> {
        self.wait(py, move |options| binding::catalogue_orbits(options, &path, latest)).map(Sets::from)
    }

    fn catalogue_table(
        &self,
        py: Python<'_>,
        path: PathBuf,
        name: String,
        latest: Option<bool>,
        verdicts: bool,
    ) -> PyResult<Table> {
        self.wait(py, move |options| binding::catalogue_table(options, &path, &name, latest, verdicts))
            .map(Table)
    }

    fn elements(&self, py: Python<'_>, sets: &Sets) -> PyResult<Table> {
        self.table(py, sets, |_, orbits| binding::elements(orbits))
    }

    fn convert(&self, py: Python<'_>, sets: &Sets, osculating: bool) -> PyResult<Sets> {
        let orbits = sets.0.clone();
        self.wait(py, move |_| Ok(binding::converted(&orbits, osculating))).map(Sets::from)
    }

    fn proper(&self, py: Python<'_>, sets: &Sets, request: Proper) -> PyResult<Table> {
        self.with(py, |options| request.apply(options))?.table(py, sets, binding::proper)
    }

    fn families(&self, py: Python<'_>, sets: &Sets, request: Grouping) -> PyResult<(Found, Table, Table)> {
        let (call, orbits) = (self.with(py, |options| request.apply(options))?, sets.0.clone());
        let (found, [families, members]) =
            call.wait(py, move |options| binding::families(options, &orbits))?;
        Ok((Found(Arc::new(found)), Table(families), Table(members)))
    }

    fn date(&self, py: Python<'_>, sets: &Sets, launch: Option<String>) -> PyResult<Table> {
        self.table(py, sets, move |options, orbits| binding::date(options, orbits, launch.as_deref()))
    }

    fn attribute(&self, py: Python<'_>, sets: &Sets, ids: Option<Vec<i64>>) -> PyResult<Table> {
        self.table(py, sets, move |options, orbits| binding::attribute(options, orbits, ids.as_deref()))
    }

    fn propagate(&self, py: Python<'_>, sets: &Sets, request: Propagate) -> PyResult<Table> {
        let journey = request.journey()?;
        self.table(py, sets, move |options, orbits| binding::propagate(options, orbits, &journey))
    }

    fn simulate(
        &self,
        py: Python<'_>,
        parent: &Sets,
        request: Simulate,
    ) -> PyResult<(Sets, Table, usize, usize)> {
        let simulation = request.simulation(&parent.0)?;
        let (cloud, truth) = self.wait(py, move |options| binding::simulate(options, &simulation))?;
        Ok((cloud.orbits().into(), Table(truth), cloud.escaped, cloud.reentered))
    }

    fn jumps(
        &self,
        py: Python<'_>,
        sets: &Sets,
        ids: Option<Vec<i64>>,
        since: Option<String>,
    ) -> PyResult<Table> {
        let (ids, since) = (ids.unwrap_or_default(), epoch(since)?);
        self.table(py, sets, move |options, orbits| binding::jumps(options, orbits, &ids, since))
    }

    fn density(
        &self,
        py: Python<'_>,
        sets: &Sets,
        found: Option<&Found>,
        request: Density,
    ) -> PyResult<Table> {
        let (families, survey) = (families(found), request.survey()?);
        self.table(py, sets, move |options, orbits| binding::density(options, orbits, &families, &survey))
    }

    /// Without families it finds them, as the command does.
    fn risk(&self, py: Python<'_>, sets: &Sets, found: Option<&Found>, request: Risk) -> PyResult<Table> {
        let (known, exposure) = (found.map(|found| found.0.clone()), request.exposure()?);
        self.table(py, sets, move |options, orbits| {
            let find = || binding::families(options, orbits).map(|(families, _)| Arc::new(families));
            binding::risk(options, orbits, &known.map_or_else(find, Ok)?, &exposure)
        })
    }

    fn approaches(
        &self,
        py: Python<'_>,
        sets: &Sets,
        found: Option<&Found>,
        request: Approaches,
    ) -> PyResult<Table> {
        let (families, screening) = (families(found), request.screening()?);
        self.table(py, sets, move |options, orbits| {
            binding::approaches(options, orbits, &families, &screening)
        })
    }
}
