//! The Sun's activity, as the caller gives it.

use super::Error;
use crate::dynamics::{self, WeatherRow};
use crate::formats::weather::{HEAD_BYTES, read_weather};
use std::io::Read;
use std::sync::Arc;

/// Solar flux and geomagnetic activity, laid over the built-in record. See [`Options::with_weather`](super::Options::with_weather).
#[derive(Debug, Clone)]
pub struct SpaceWeather {
    #[cfg(feature = "cli")]
    pub(super) rows: Arc<[WeatherRow]>,
    pub(super) record: Arc<dynamics::SpaceWeather>,
    warnings: Vec<String>,
}

impl SpaceWeather {
    /// Reads CelesTrak's space weather, as CSV or in fixed columns, plain or gzipped.
    ///
    /// It fails if the input cannot be read, or holds no usable row.
    pub fn read(mut input: impl Read) -> Result<Self, Error> {
        let mut head = Vec::new();
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(Error::invalid)?;
        let (rows, skipped): (Vec<WeatherRow>, _) =
            read_weather(&head, head.as_slice().chain(input)).map_err(Error::invalid)?;
        Ok(Self {
            record: Arc::new(dynamics::SpaceWeather::with_rows(&rows)),
            #[cfg(feature = "cli")]
            rows: rows.into(),
            warnings: skipped.iter().map(|(line, cause)| format!("line {line}: skipped: {cause}")).collect(),
        })
    }

    /// A line for each row that was skipped, with its place and the cause.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
