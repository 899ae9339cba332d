//! Converting, inspecting and comparing whole documents.

use std::collections::HashMap;
use std::path::PathBuf;

use curveport::io::{Destination, ReportFile};
use curveport::{
    CompareOptions, ConvertOptions, FileFormat, Input, Output, ReduceOptions, Result, Spelling,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::work::{Request, exception};

/// A report, as JSON and as text, with the means to draw it.
#[pyclass(frozen, module = "curveport._native")]
pub struct Report {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
    drawn: Option<curveport::Report>,
}

#[pymethods]
impl Report {
    fn html(&self, py: Python) -> Option<String> {
        py.detach(|| self.drawn.as_ref().map(curveport::Report::to_html))
    }

    fn svg(&self, py: Python) -> Option<String> {
        py.detach(|| self.drawn.as_ref().map(curveport::Report::to_svg))
    }
}

impl Report {
    fn of(mut report: curveport::Report, request: &Request) -> Self {
        report.spell(Spelling::Python);
        let (json, summary) = (report.to_json(), report.to_string());
        Self { json, summary, drawn: request.keep_curves.then_some(report) }
    }
}

/// A document's files by their paths, of which a lone file's is empty, and its report.
pub type Converted = (HashMap<String, Vec<u8>>, Report);

pub fn converted(output: Output, request: &Request) -> Converted {
    let named =
        |(path, bytes): (PathBuf, &[u8])| (path.to_string_lossy().replace('\\', "/"), bytes.into());
    (output.files().into_iter().map(named).collect(), Report::of(output.report, request))
}

/// Where a document comes from.
#[derive(FromPyObject)]
pub enum Source {
    Bytes(PyBackedBytes),
    Path(PathBuf),
    Files(PathBuf, HashMap<PathBuf, PyBackedBytes>),
}

impl Source {
    pub fn open(&self) -> Result<Input<'_>> {
        match self {
            Self::Bytes(bytes) => Input::from_bytes(bytes),
            Self::Path(path) => Input::open(path),
            Self::Files(name, files) => {
                Input::from_files(name, files.iter().map(|(path, bytes)| (path, &bytes[..])))
            }
        }
    }
}

/// `output`, `to`, `in_place` and `report`.
type Place = (Option<PathBuf>, Option<String>, bool, Option<PathBuf>);

fn destination((output, to, in_place, report): Place) -> Result<Destination> {
    let mut destination = Destination::default();
    (destination.output, destination.in_place) = (output, in_place);
    destination.to = to.as_deref().map(FileFormat::named).transpose()?;
    destination.report = report.map(ReportFile::new).transpose()?;
    destination.spelling = Spelling::Python;
    Ok(destination)
}

pub fn conversion(request: &Request) -> Result<ConvertOptions> {
    let mut options: ConvertOptions = request.options()?;
    (options.keep_curves, options.timestamp) = (request.keep_curves, request.timestamp);
    Ok(options)
}

/// `None` for a folder of inputs.
#[pyfunction]
pub fn convert(
    py: Python,
    input: PathBuf,
    place: Place,
    request: Request,
) -> PyResult<Option<Report>> {
    request.run(py, || {
        if curveport::io::is_batch(&input) {
            return Ok(None);
        }
        let report = destination(place)?.convert(input, &conversion(&request)?)?;
        Ok(Some(Report::of(report, &request)))
    })
}

/// The report of a batch, and its first failure.
#[pyfunction]
pub fn convert_all(
    py: Python,
    inputs: Vec<PathBuf>,
    place: Place,
    request: Request,
) -> PyResult<(Report, Option<PyErr>)> {
    let batch = request.run(py, || {
        let mut options = conversion(&request)?;
        options.keep_curves = false;
        destination(place)?.convert_all(&inputs, &options)
    })?;
    let report =
        Report { json: batch.to_json(), summary: batch.summary().to_string(), drawn: None };
    Ok((report, batch.failures.into_iter().next().map(|error| exception(py, error))))
}

#[pyfunction]
pub fn convert_bytes(
    py: Python,
    source: Source,
    to: Option<String>,
    reduces: bool,
    request: Request,
) -> PyResult<Converted> {
    request.run(py, || {
        let input = source.open()?;
        let to = |options: &ConvertOptions| match to {
            Some(to) => Ok(to),
            None => FileFormat::default_for(&input, options).map(|to| to.name().to_owned()),
        };
        let output = if reduces {
            let (mut options, mut plain) =
                (request.options::<ReduceOptions>()?, ConvertOptions::default());
            (options.keep_curves, plain.input) = (request.keep_curves, options.input.clone());
            curveport::reduce_document(&input, &to(&plain)?, &options)?
        } else {
            let options = conversion(&request)?;
            curveport::convert(&input, &to(&options)?, &options)?
        };
        Ok(converted(output, &request))
    })
}

#[pyfunction]
pub fn inspect(py: Python, source: Source, request: Request) -> PyResult<Report> {
    request.run(py, || {
        let mut found = curveport::inspect(&source.open()?, &request.options()?)?;
        found.spell(Spelling::Python);
        Ok(Report { json: found.to_json(), summary: found.summary().to_string(), drawn: None })
    })
}

#[pyfunction]
pub fn compare(py: Python, first: Source, second: Source, request: Request) -> PyResult<Report> {
    request.run(py, || {
        let mut options: CompareOptions = request.options()?;
        options.keep_curves = request.keep_curves;
        let mut found = curveport::compare(&first.open()?, &second.open()?, &options)?;
        found.spell(Spelling::Python);
        let summary = found.summary().to_string();
        Ok(Report { summary, ..Report::of(found.report().clone(), &request) })
    })
}

/// The options of each job, as JSON.
#[pyfunction]
pub fn declared() -> String {
    curveport::options_to_json(Spelling::Python)
}
