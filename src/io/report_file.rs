//! The file that a report goes to.

use std::path::{Path, PathBuf};

use super::save::{self, Protected};
use super::standard::is_standard;
use crate::convert::Report;
use crate::error::{Error, Result};

/// A report's path, whose extension says whether it is JSON, a page or a picture.
///
/// ```
/// use curveport::io::ReportFile;
///
/// assert!(ReportFile::new("part.html").is_ok() && ReportFile::new("part.txt").is_err());
/// assert!(ReportFile::new("-")?.is_standard_output());
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReportFile {
    path: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Json,
    Html,
    Svg,
}

impl ReportFile {
    /// `-` is JSON on standard output.
    ///
    /// # Errors
    /// Unless the name ends in `.json`, `.html` or `.svg`.
    pub fn new(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        let kind = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json") => Kind::Json,
            Some("html" | "htm") => Kind::Html,
            Some("svg") => Kind::Svg,
            _ if is_standard(&path) => Kind::Json,
            _ => return Err(Error::usage("a report's name ends in .json, .html or .svg")),
        };
        Ok(Self { path, kind })
    }

    pub(super) fn shows_curves(&self) -> bool {
        self.kind != Kind::Json
    }

    /// Whether it is `-`.
    pub fn is_standard_output(&self) -> bool {
        is_standard(&self.path)
    }

    /// Refuses a report that would take the place of an input or an output.
    pub(super) fn check<'a>(
        &self,
        inputs: &Protected,
        outputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<()> {
        let (own, identity) = (std::path::absolute(&self.path).ok(), save::identity(&self.path));
        let is_same = |output: &Path| {
            std::path::absolute(output).ok() == own
                || (identity.is_some() && save::identity(output) == identity)
        };
        if inputs.check([self.path.as_path()]).is_ok() && !outputs.into_iter().any(is_same) {
            return Ok(());
        }
        Err(Error::usage("the report would replace an input or an output")
            .in_file(self.path.display())
            .with_remedy("give `report` another name"))
    }

    pub(super) fn write(&self, report: &Report) -> Result<()> {
        self.write_text(&match self.kind {
            Kind::Json => report.to_json(),
            Kind::Html => report.to_html(),
            Kind::Svg => report.to_svg(),
        })
    }

    pub(super) fn write_text(&self, text: &str) -> Result<()> {
        super::write(&self.path, text.as_bytes())
    }
}
