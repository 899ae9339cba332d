//! `curveport._native`: the library for Python. The package around it gives the calls their shape.

mod documents;
mod drawing;
mod glyphs;
mod pen;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::documents::{
        Report, compare, convert, convert_all, convert_bytes, declared, inspect,
    };
    #[pymodule_export]
    use crate::drawing::{DrawingRest, ShapeRest, beziers, fit, read, reduce, write};

    #[pymodule_export]
    use crate::glyphs::{fit_contour, fit_glyphs};
    #[pymodule_export]
    use crate::pen::ContourPen;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit status.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| curveport::cli::run_with(arguments))
    }
}
