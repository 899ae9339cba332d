//! Which format a name or a path asks for.

use std::path::Path;

use flate2::{Compression, write::GzEncoder};

use crate::error::{Error, Result};
use crate::formats::{FORMATS, Format, Write, Written, foreign};
use crate::target::Target;

/// A format, and whether its files are compressed.
///
/// ```
/// use curveport::FileFormat;
///
/// assert_eq!(FileFormat::of_path("hull.curves.gz".as_ref()).unwrap().name(), "curves");
/// assert!(FileFormat::all().any(|format| format.is_written() && format.extension() == "curves"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FileFormat {
    pub(crate) format: &'static Format,
    pub(crate) gzip: bool,
}

impl FileFormat {
    /// Every format of this build.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|&format| Self { format, gzip: false })
    }

    /// What the options `from` and `to` call it.
    pub fn name(self) -> &'static str {
        self.format.name
    }

    /// Whether some conversion gives it.
    pub fn is_written(self) -> bool {
        self.format.write.is_some() || self.is_rewrite_of(self.format)
    }

    pub(crate) fn is_rewrite_of(self, from: &Format) -> bool {
        from.rewrites_to == self.name() || from.also_rewrites_to.contains(&self.name())
    }

    /// The format that an input is converted to when none is asked for: the target's, else its own.
    ///
    /// # Errors
    /// If the input is in no known format, or the target's is not in this build.
    pub fn default_for(input: &super::Input, options: &super::ConvertOptions) -> Result<Self> {
        Self::for_output(None, input.format(&options.input)?, options.target.as_ref())
    }

    pub(crate) fn is(self, format: &Format) -> bool {
        self.format.name == format.name
    }

    /// By a format's name or extension, in any letter case.
    ///
    /// # Errors
    /// If this build has no such format.
    pub fn named(name: &str) -> Result<Self> {
        let name = name.trim_start_matches('.').to_ascii_lowercase();
        Self::find(&name).ok_or_else(|| {
            left_out_of_build(&name).unwrap_or_else(|| {
                Error::usage(format!("'{name}' is not a format that curveport knows"))
                    .with_remedy(format!("use one of {}", names()))
            })
        })
    }

    /// By the extension, which may be followed by `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "gz" => Self::find(&extension(Path::new(path.file_stem()?)))
                .map(|inner| Self { gzip: true, ..inner }),
            other => Self::find(other),
        }
    }

    /// By the output's extension; without one, the target's format or else the input's own.
    pub(crate) fn for_output(
        path: Option<&Path>,
        from: &'static Format,
        target: Option<&Target>,
    ) -> Result<Self> {
        if let Some(choice) = path.and_then(Self::of_path) {
            return Ok(choice);
        }
        match path.map(extension).filter(|name| !name.is_empty()) {
            None => {
                Self::named(target.and_then(|t| t.format.as_deref()).unwrap_or(from.rewrites_to))
            }
            Some(name) => Err(left_out_of_build(&name).unwrap_or_else(|| {
                let verb = if foreign::by_extension(&name).is_some() { "write" } else { "know" };
                Error::usage(format!("curveport does not {verb} .{name} files")).with_remedy(
                    format!(
                        "change the output's extension or pass `to`, with one of {}",
                        written_names()
                    ),
                )
            })),
        }
    }

    fn find(name: &str) -> Option<Self> {
        let format = FORMATS.iter().find(|format| {
            format.name == name || format.extensions.contains(&name) || format.gzipped == Some(name)
        })?;
        Some(Self { format, gzip: format.gzipped == Some(name) })
    }

    /// The extension of a new file.
    pub fn extension(self) -> &'static str {
        self.format.gzipped.filter(|_| self.gzip).unwrap_or(self.format.extensions[0])
    }

    /// The function that makes a new document of this format.
    pub(crate) fn writer(self, from: &Format) -> Result<Write> {
        self.format.write.ok_or_else(|| {
            let to = self.format.name;
            let remedy = match (from.conventions.glyphs, self.is_rewrite_of(from)) {
                (true, true) => {
                    "use convert, without `target`, `units`, `input_units`, `join` or `project`"
                        .into()
                }
                (true, false) => {
                    format!("write {}, or a drawing format such as svg", from.rewrites_to)
                }
                _ => "a font is only made from a font: write a drawing format such as svg".into(),
            };
            Error::usage(format!("cannot make a new {to} file from {}", from.name))
                .with_remedy(remedy)
        })
    }

    /// Compresses a file if this choice asks for it. The gzip header holds no time and no name.
    pub(crate) fn packed(self, written: Written) -> Result<Written> {
        let Some(content) = written.content().filter(|_| self.gzip) else { return Ok(written) };
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        let packed = content.write_to(&mut encoder).and_then(|()| encoder.finish());
        packed.map(Written::File).map_err(|e| Error::input(format!("cannot compress: {e}")))
    }
}

/// The last extension in lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The names of this build's formats, for messages.
pub fn names() -> String {
    FORMATS.iter().map(|format| format.name).collect::<Vec<_>>().join(", ")
}

/// Those of [`names`] that some conversion gives.
fn written_names() -> String {
    FileFormat::all()
        .filter(|f| f.is_written())
        .map(FileFormat::name)
        .collect::<Vec<_>>()
        .join(", ")
}

/// The refusal for an extension that no format of this build claims, if another build would.
pub fn left_out_of_build(extension: &str) -> Option<Error> {
    let feature = crate::formats::feature_of(extension)?;
    Some(
        Error::usage(format!("this build of curveport leaves out the {extension} format"))
            .with_remedy(format!("build it with the cargo feature '{feature}'")),
    )
}
