//! The one error type: what went wrong, where, and what to do about it.

use std::fmt;

use crate::spelling::{self, Spelling};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`]. The command maps it to its exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is broken, unsupported or past a limit.
    Input,
    /// A file could not be read or written.
    Io,
    /// The options have no meaning, alone or together.
    Usage,
    /// The tolerance, continuity or box cannot be met, or a loss was refused.
    Constraint,
    /// The work was stopped by [`Progress::cancel`](crate::Progress::cancel).
    Cancelled,
}

/// A failure, with its file, place, cause and remedy where they are known.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    file: Option<String>,
    position: Option<(usize, usize)>,
    subject: Option<String>,
    remedy: Option<String>,
}

impl Error {
    /// An error of a front end's own, to be shown like the library's.
    ///
    /// ```
    /// use curveport::{Error, ErrorKind, Spelling};
    ///
    /// let error = Error::new(ErrorKind::Usage, "it is too fine").in_file("part.dxf");
    /// let error = error.with_remedy("raise `tolerance`");
    /// assert!(error.options().eq(["tolerance"]));
    /// let shown = error.spelled(Spelling::Command).to_string();
    /// assert_eq!(shown, "part.dxf: it is too fine; raise --tolerance");
    /// ```
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            file: None,
            position: None,
            subject: None,
            remedy: None,
        }))
    }

    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn usage(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, cause)
    }

    pub(crate) fn constraint(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Constraint, cause)
    }

    /// `action` completes "cannot ...", as in "read it".
    pub(crate) fn io(path: &std::path::Path, action: &str, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {error}")).in_file(path.display())
    }

    /// Names the file, unless an inner step already did.
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Sets the line and column, both from 1, unless an inner step already did.
    pub(crate) fn at(mut self, line: usize, column: usize) -> Self {
        self.0.position.get_or_insert((line, column));
        self
    }

    /// Names the curve, entity or glyph, unless an inner step already did.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.subject.get_or_insert_with(|| subject.to_string());
        self
    }

    /// Says what the user can do, unless an inner step already did.
    pub fn with_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy.get_or_insert_with(|| remedy.into());
        self
    }

    /// The class of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line and column at fault, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    /// The curve, entity or glyph at fault.
    pub fn subject(&self) -> Option<&str> {
        self.0.subject.as_deref()
    }

    /// What to change. It names an option as `` `tolerance` ``, or with a value as `` `box=tight` ``.
    pub fn remedy(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }

    /// The options that the remedy names, in `snake_case`.
    pub fn options(&self) -> impl Iterator<Item = &str> {
        self.remedy().into_iter().flat_map(spelling::mentions)
    }

    /// The same error, naming options as a front end does.
    pub fn spelled(mut self, spelling: Spelling) -> Self {
        self.0.cause = spelling.of_cause(self.cause());
        self.0.remedy = self.remedy().map(|remedy| spelling.of(remedy));
        self
    }
}

/// `file:line:column: subject: cause; remedy`. The alternate form, `{:#}`, omits the remedy.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.position()) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (None, None) => {}
        }
        if let Some(subject) = self.subject() {
            write!(f, "{subject}: ")?;
        }
        f.write_str(self.cause())?;
        match self.remedy() {
            Some(remedy) if !f.alternate() => write!(f, "; {remedy}"),
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Error {}
