//! Tables as NumPy arrays.

use numpy::IntoPyArray;
use orbkin::binding::{self, Values};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// It becomes a tuple: a dict of the columns, the warnings and the notes.
pub struct Table(pub binding::Table);

impl<'py> IntoPyObject<'py> for Table {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let columns = PyDict::new(py);
        for (name, values) in self.0.columns {
            let array = match values {
                Values::Bool(values) => values.into_pyarray(py).into_any(),
                Values::Int(values) => values.into_pyarray(py).into_any(),
                Values::Float(values) => values.into_pyarray(py).into_any(),
                Values::Text(values) => text_array(py, &values)?,
                Values::Epoch(values) => {
                    // The least integer is NumPy's "not a time".
                    let micros =
                        values.iter().map(|epoch| epoch.map_or(i64::MIN, orbkin::Epoch::unix_micros));
                    micros.collect::<Vec<_>>().into_pyarray(py).call_method1("view", ("datetime64[us]",))?
                }
            };
            columns.set_item(name, array)?;
            py.check_signals()?;
        }
        Ok((columns, self.0.warnings, self.0.notes).into_pyobject(py)?.into_any())
    }
}

/// Laid out as NumPy keeps text, in code points padded to one width, which spares a Python object for each value.
fn text_array<'py>(py: Python<'py>, values: &[String]) -> PyResult<Bound<'py, PyAny>> {
    let width = values.iter().map(|text| text.chars().count()).max().unwrap_or(0).max(1);
    let mut points: Vec<u32> = Vec::new();
    points.try_reserve_exact(width.saturating_mul(values.len())).map_err(|_| {
        PyMemoryError::new_err(format!("a text of {width} characters makes its column too large; shorten it"))
    })?;
    for text in values {
        let end = points.len() + width;
        points.extend(text.chars().map(u32::from));
        points.resize(end, 0);
    }
    points.into_pyarray(py).call_method1("view", (format!("U{width}"),))
}
