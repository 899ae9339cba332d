//! Where a result and its report go.

use std::path::{Path, PathBuf};

use super::documents::is_unnamed;
use super::save::{self, Durability, Protected};
use super::standard::{self, is_standard};
use super::{ReportFile, spill, tree};
use crate::convert::{self, ConvertOptions, FileFormat, Input, Output, ReduceOptions, Report};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::spelling::Spelling;
use crate::target::Target;

/// Where results go: the command's `--output`, `--to`, `--in-place` and `--report`.
///
/// ```no_run
/// use curveport::{ConvertOptions, FileFormat, io};
///
/// let mut destination = io::Destination::default();
/// destination.output = Some("build/icons/".into());
/// destination.to = Some(FileFormat::named("svg")?);
/// let batch = destination.convert_all(&["icons".into()], &ConvertOptions::default())?;
/// println!("{}", batch.summary());
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Destination {
    /// A file, a folder, or `-` for standard output. `None` is each input's own place.
    pub output: Option<PathBuf>,
    /// By default from the output's extension, else the target's format, else the input's.
    pub to: Option<FileFormat>,
    /// An output may replace an input.
    pub in_place: bool,
    /// A report to write too.
    pub report: Option<ReportFile>,
    /// How reports name options.
    pub spelling: Spelling,
}

impl Destination {
    /// [Converts](crate::convert()) one document, or standard input for `-`, and saves it.
    ///
    /// # Errors
    /// As [`convert`](crate::convert()), and if a file cannot be read or written.
    pub fn convert(&self, path: impl AsRef<Path>, options: &ConvertOptions) -> Result<Report> {
        let path = path.as_ref();
        options.check()?;
        let input = standard::open(path)?;
        let from = input.format(&options.input)?;
        let mut output = self.output.clone();
        let to = match &self.output {
            Some(folder) if tree::names_folder(folder) => {
                if is_standard(path) {
                    return Err(Error::usage(
                        "standard input has no name to give a file in a folder",
                    )
                    .with_remedy("give the file's name with `output`"));
                }
                let to = self.format_named_after(path, from, options)?;
                output = Some(folder.join(tree::Entry::given(path).renamed(to)));
                to
            }
            Some(_) => self.format(from, options.target.as_ref())?,
            None => in_place(self.format_named_after(path, from, options)?, from)
                .map_err(|error| input.blame(error))?,
        };
        let mut options = options.clone();
        options.keep_curves |= self.shows_curves();
        let converted = convert::run(&input, from, to, &options, Some(spill::new))?;
        self.deliver(&input, converted, output.as_deref().unwrap_or(path))
    }

    /// [Reduces](crate::reduce_document) one document, or standard input for `-`, and saves it.
    ///
    /// # Errors
    /// As [`reduce_document`](crate::reduce_document), and if a file cannot be read or written.
    pub fn reduce(&self, path: impl AsRef<Path>, options: &ReduceOptions) -> Result<Report> {
        options.method.check()?;
        let (input, mut options) = (standard::open(path.as_ref())?, options.clone());
        options.keep_curves |= self.shows_curves();
        let to = self.format(input.format(&options.input)?, None).map_err(|e| input.blame(e))?;
        let reduced = convert::reduce_to(&input, to, &options)?;
        self.deliver(&input, reduced, self.output.as_deref().unwrap_or(path.as_ref()))
    }

    pub(super) fn shows_curves(&self) -> bool {
        self.report.as_ref().is_some_and(ReportFile::shows_curves)
    }

    /// The format of an output that has its own name.
    fn format(&self, from: &'static Format, target: Option<&Target>) -> Result<FileFormat> {
        let path = self.output.as_deref().filter(|path| !is_unnamed(path));
        let Some(to) = self.to else { return FileFormat::for_output(path, from, target) };
        // With `svg` as the format, art.svgz still means compressed.
        let same = path.and_then(FileFormat::of_path).filter(|own| own.is(to.format));
        Ok(FileFormat { gzip: to.gzip || same.is_some_and(|own| own.gzip), ..to })
    }

    /// The format of an output that takes its name from the input at `path`.
    pub(super) fn format_named_after(
        &self,
        path: &Path,
        from: &'static Format,
        options: &ConvertOptions,
    ) -> Result<FileFormat> {
        if let Some(to) = self.to {
            return Ok(to);
        }
        let to = FileFormat::for_output(None, from, options.target.as_ref())?;
        Ok(FileFormat::of_path(path).filter(|own| own.is(to.format)).unwrap_or(to))
    }

    /// Writes the output of one input, and its report.
    fn deliver(&self, input: &Input, mut output: Output, path: &Path) -> Result<Report> {
        let inputs = Protected::new(input.files());
        if let Some(report) = &self.report {
            report.check(&inputs, [path])?;
        }
        self.store(&mut output, path, &inputs, false)?;
        self.report.as_ref().map_or(Ok(()), |file| file.write(&output.report))?;
        Ok(output.report)
    }

    /// Writes one output, and names it in its report. `is_checked` says that `path` is no input.
    pub(super) fn store(
        &self,
        output: &mut Output,
        path: &Path,
        inputs: &Protected,
        is_checked: bool,
    ) -> Result<()> {
        output.report.spell(self.spelling);
        if is_standard(path) {
            output.report.output = "standard output".into();
            return standard::print_document(&output.written);
        }
        output.report.output = path.to_string_lossy().into_owned();
        let places = save::places(&output.written, path)?;
        let places_to_check = places
            .iter()
            .map(|(place, _)| place.as_path())
            .filter(|&place| !(is_checked && place.as_os_str() == path));
        let durability = match inputs.check(places_to_check) {
            Ok(()) => Durability::Quick,
            Err(_) if self.in_place && output.report.drops_faces_unasked => {
                return Err(Error::constraint("`in_place` would replace the model by its edges")
                    .with_remedy("give a new file with `output`, or pass `surfaces=drop`")
                    .in_file(path.display()));
            }
            Err(_) if self.in_place => Durability::Synced,
            Err(refusal) => return Err(refusal),
        };
        save::all(&places, durability)
    }
}

/// Refuses to put another format under the input's name.
pub fn in_place(to: FileFormat, from: &Format) -> Result<FileFormat> {
    if to.is(from) {
        return Ok(to);
    }
    Err(Error::usage(format!("`in_place` cannot turn {} into {}", from.name, to.name()))
        .with_remedy("give the new file's name with `output`"))
}
