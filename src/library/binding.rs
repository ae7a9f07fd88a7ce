//! The commands' tables for the Python package, which is built with this crate. It is no part of the public interface.
//!
//! Each table is filled by the writer that the command prints with, so the two have the same columns.

mod computed;
mod stored;

pub use crate::cli::run_arguments;
pub use crate::formats::table::Values;
pub use computed::{
    Journey, approaches, attribute, converted, date, density, elements, families, jumps, propagate, proper,
    risk, simulate,
};
pub use stored::{catalogue_orbits, catalogue_table, read};

use crate::formats::table::{Format, read_typed};

/// A command's output.
#[derive(Debug, Default)]
pub struct Table {
    /// With their names.
    pub columns: Vec<(String, Values)>,
    /// What the command would print after `warning:`.
    pub warnings: Vec<String>,
    /// What else it would say on standard error.
    pub notes: Vec<String>,
}

impl Table {
    fn written<E>(write: impl FnOnce(&mut Vec<u8>, Format) -> Result<(), E>) -> anyhow::Result<Self>
    where
        anyhow::Error: From<E>,
    {
        let mut bytes = Vec::new();
        write(&mut bytes, Format::Typed)?;
        Ok(Self { columns: read_typed(&bytes), ..Self::default() })
    }

    fn warning(self, warnings: impl IntoIterator<Item = String>) -> Self {
        Self { warnings: warnings.into_iter().collect(), ..self }
    }

    fn noting(self, notes: impl IntoIterator<Item = String>) -> Self {
        Self { notes: notes.into_iter().collect(), ..self }
    }
}
