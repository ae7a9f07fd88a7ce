//! The extension module `orbkin._orbkin`. The Python sources beside it give it its interface, and `_orbkin.pyi` its types.

mod call;
mod command;
mod orbits;
mod requests;
mod table;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    orbkin,
    Error,
    PyValueError,
    "An input that cannot be read, or a value that cannot be used. The message gives the cause and the remedy."
);

fn refusal(cause: impl std::fmt::Display) -> PyErr {
    Error::new_err(cause.to_string())
}

fn epoch(text: Option<String>) -> PyResult<Option<orbkin::Epoch>> {
    text.map(|text| text.parse().map_err(refusal)).transpose()
}

#[pymodule]
fn _orbkin(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<call::Call>()?;
    module.add_class::<orbits::Sets>()?;
    module.add_class::<requests::Found>()?;
    module.add_class::<requests::Weather>()?;
    module.add_function(wrap_pyfunction!(command::run_command, module)?)
}
