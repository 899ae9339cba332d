//! The part of `QuadraticPen` that runs for each segment, which in Python takes longer than the fit.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::glyphs::{CUBIC, Contour, LINE, MOVE, OFF, fit_contour};

#[pyclass(subclass)]
pub struct ContourPen {
    nodes: Contour,
}

#[pymethods]
impl ContourPen {
    /// The arguments are for a subclass.
    #[new]
    #[pyo3(signature = (*_arguments, **_options))]
    fn new(_arguments: &Bound<PyTuple>, _options: Option<&Bound<PyDict>>) -> Self {
        Self { nodes: Vec::new() }
    }

    #[pyo3(name = "moveTo")]
    fn move_to(&mut self, pt: &Bound<PyAny>) -> PyResult<()> {
        self.nodes.clear();
        self.push(pt, MOVE)
    }

    #[pyo3(name = "lineTo")]
    fn line_to(&mut self, pt: &Bound<PyAny>) -> PyResult<()> {
        self.push(pt, LINE)
    }

    /// Any but a cubic goes to the subclass's `_other_curve`.
    #[pyo3(name = "curveTo", signature = (*points))]
    fn curve_to(this: &Bound<Self>, points: &Bound<PyTuple>) -> PyResult<()> {
        if points.len() != 3 {
            return this.call_method1("_other_curve", points).map(drop);
        }
        let mut pen = this.try_borrow_mut()?;
        points.iter().zip([OFF, OFF, CUBIC]).try_for_each(|(point, role)| pen.push(&point, role))
    }

    #[pyo3(name = "_push")]
    fn push(&mut self, point: &Bound<PyAny>, role: usize) -> PyResult<()> {
        let (x, y) = point.extract().or_else(|_| point.extract::<[f64; 2]>().map(Into::into))?;
        self.nodes.push((x, y, role));
        Ok(())
    }

    /// Fits the contour and draws it, all but its closing call. With `returns_nodes`, gives those.
    #[pyo3(name = "_draw")]
    fn draw(
        &mut self,
        pen: &Bound<PyAny>,
        closes: bool,
        tolerance: f64,
        is_fast: bool,
        returns_nodes: bool,
    ) -> PyResult<Option<Contour>> {
        let (py, mut nodes) = (pen.py(), std::mem::take(&mut self.nodes));
        let Some((&first, &last)) = nodes.first().zip(nodes.last()) else { return Ok(None) };
        let returns = closes && nodes.len() > 1 && (first.0, first.1) == (last.0, last.1);
        if closes {
            nodes[0].2 = if returns { last.2 } else { LINE };
            nodes.truncate(nodes.len() - usize::from(returns));
        }
        let fitted = fit_contour(py, nodes, tolerance, is_fast)?;
        let Some((start, rest)) = fitted.split_first() else { return Ok(None) };
        pen.call_method1(intern!(py, "moveTo"), ((start.0, start.1),))?;
        let mut points = Vec::new();
        for &(x, y, role) in rest.iter().chain(returns.then_some(start)) {
            points.push((x, y));
            if role != OFF {
                let is_line = points.len() == 1;
                let name = if is_line { intern!(py, "lineTo") } else { intern!(py, "qCurveTo") };
                pen.call_method1(name, PyTuple::new(py, points.drain(..))?)?;
            }
        }
        Ok(returns_nodes.then_some(fitted))
    }
}
