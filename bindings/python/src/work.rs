//! Options in, errors out, and the work between them off Python's thread.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use curveport::{Error, ErrorKind, Options, Progress, Spelling, io};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// How long Ctrl-C may wait.
const POLL: Duration = Duration::from_millis(50);
/// As much stack as the command's threads have.
const STACK_BYTES: usize = 8 << 20;

/// Options as JSON, the bytes that they give in place of paths, and the threads to use.
#[derive(FromPyObject)]
pub struct Request {
    json: String,
    attached: HashMap<PathBuf, PyBackedBytes>,
    jobs: usize,
    pub keep_curves: bool,
    pub timestamp: Option<i64>,
}

impl Request {
    pub fn options<T: Options>(&self) -> curveport::Result<T> {
        let load = |path: &Path| match self.attached.get(path) {
            Some(bytes) => Ok(bytes.to_vec()),
            None => io::read(path),
        };
        T::from_json(&self.json, &load)
    }

    /// Runs `work` without the GIL, and cancels it when a signal's handler raises.
    ///
    /// Each call has threads of its own, since a pool that outlived it would hang after a fork.
    pub fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> curveport::Result<T> + Send,
    ) -> PyResult<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs).stack_size(STACK_BYTES);
        let pool = pool.build().map_err(|error| std::io::Error::other(error.to_string()))?;
        let (progress, mut outcome) = (Progress::default(), None);
        let place = &mut outcome;
        let interruption = py.detach(|| {
            pool.in_place_scope(|scope| {
                let (running, finished) = mpsc::channel::<()>();
                scope.spawn(|_| {
                    let _running = running;
                    *place = Some(progress.watch(work));
                });
                while finished.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| progress.cancel())?;
                }
                PyResult::Ok(())
            })
        });
        interruption?;
        outcome.expect("the scope passes a panic on").map_err(|error| exception(py, error))
    }
}

/// The Python exception of an error's kind.
pub fn exception(py: Python, error: Error) -> PyErr {
    let error = error.spelled(Spelling::Python);
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Io => "FileError",
        ErrorKind::Usage => "UsageError",
        ErrorKind::Constraint => "ConstraintError",
        _ => "Error",
    };
    let (line, column) = error.position().unzip();
    let (place, subject) = (error.file(), error.subject());
    let parts = (error.to_string(), place, line, column, subject, error.cause(), error.remedy());
    let made =
        py.import("curveport._errors").and_then(|errors| errors.getattr(class)?.call1(parts));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
