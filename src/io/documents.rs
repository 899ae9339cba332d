//! The calls that take paths.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::disk::{Disk, unreadable};
use super::save::{self, Durability, Protected};
use super::standard::{self, is_standard};
use super::{ReportFile, spill};
use crate::convert::{
    self, CompareOptions, Comparison, ConvertOptions, FileFormat, Input, Output, Report, check_size,
};
use crate::error::{Error, Result};
use crate::formats::files::{Files, Named, normalised};
use crate::formats::input::{Text, lines};
use crate::formats::typefaces::Typefaces;
use crate::limits;
use crate::spelling::Spelling;

/// Below this size, a second call to the system to see a file's end is worth saving.
const SMALL: usize = 1 << 16;

/// Every input is made here, since its text is outlined in this computer's fonts unless
/// [`InputOptions::fonts`](crate::InputOptions::fonts) gives others.
impl<'a> Input<'a> {
    /// A file, or the folder of a UFO.
    ///
    /// # Errors
    /// If it cannot be read, or is past the size limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
        let input = match opened {
            Ok((metadata, file)) if !metadata.is_dir() => {
                from_stream(file, metadata.len(), path.to_string_lossy().into_owned())?
            }
            // Windows opens no folder.
            Err(error) if !path.is_dir() => return Err(unreadable(path)(error)),
            _ => Self::from_bytes(&[])?,
        };
        Ok(input.among(path, Arc::new(Disk)))
    }

    /// A document in memory. Its format is found from its content.
    ///
    /// # Errors
    /// If it is broken gzip, or past the size limit.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        Self::new(Cow::Borrowed(bytes), installed())
    }

    /// The document `name` among files in memory: a UFO, a designspace with its masters, or any
    /// one file whose name should give its format and stand in messages.
    ///
    /// ```
    /// use curveport::{ConvertOptions, Input, convert};
    ///
    /// let plist = |inside: &str| format!("<plist><dict>{inside}</dict></plist>").into_bytes();
    /// let files = [
    ///     ("Sign.ufo/metainfo.plist", plist("<key>formatVersion</key><integer>3</integer>")),
    ///     ("Sign.ufo/glyphs/contents.plist", plist("")),
    /// ];
    /// let mut options = ConvertOptions::default();
    /// options.degree = Some(2);
    /// # if cfg!(feature = "fonts") {
    /// let output = convert(&Input::from_files("Sign.ufo", files)?, "ufo", &options)?;
    /// assert!(output.files().iter().any(|(path, _)| path.ends_with("metainfo.plist")));
    /// # }
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no file is or lies in `name`, or the files are past the size limit.
    pub fn from_files(
        name: impl AsRef<Path>,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<Vec<u8>>)>,
    ) -> Result<Self> {
        let named =
            files.into_iter().map(|(path, bytes)| (normalised(path.as_ref()), bytes.into()));
        let (name, files): (_, Named) = (name.as_ref(), named.collect());
        check_size(files.values().map(Vec::len).sum())?;
        let bytes = if files.is_folder(name) { Vec::new() } else { files.read(name)? };
        let input = Self::new(bytes.into(), installed()).map_err(|e| e.in_file(name.display()))?;
        Ok(input.among(name, Arc::new(files)))
    }
}

fn installed() -> Typefaces {
    Typefaces {
        given: Vec::new(),
        #[cfg(feature = "svg-text")]
        installed: Some(super::disk::installed_fonts),
    }
}

/// Reads to the end. `size` is what the file system reported, or 0.
pub fn from_stream(stream: impl Read, size: u64, name: String) -> Result<Input<'static>> {
    let read = || {
        let size = usize::try_from(size).unwrap_or(usize::MAX);
        check_size(size)?;
        let (mut bytes, failed) = (Vec::new(), unreadable(Path::new(&name)));
        bytes.try_reserve_exact(size + 1).map_err(|error| failed(error.into()))?;
        let mut stream = stream.take(limits::FILE_BYTES as u64 + 1);
        if (1..SMALL).contains(&size) {
            bytes.resize(size + 1, 0);
            // An error comes again below, unless it was an interruption.
            let count = stream.read(&mut bytes).unwrap_or(0);
            bytes.truncate(count);
        }
        // A read that had room for more than the reported size, and gave just that, met the end.
        if size == 0 || bytes.len() != size {
            stream.read_to_end(&mut bytes).map_err(failed)?;
        }
        Input::new(Cow::Owned(bytes), installed())
    };
    Ok(read().map_err(|error| error.in_file(&name))?.called(name))
}

impl Output {
    /// Puts the document at `path`, whole or not at all. A file that would not change is not
    /// touched.
    ///
    /// # Errors
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if it cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        save::all(&save::places(&self.written, path.as_ref())?, Durability::Quick)
    }
}

/// Converts one file into another, whose extension gives its format.
///
/// ```no_run
/// use curveport::{ConvertOptions, Target, convert_file};
///
/// let mut options = ConvertOptions::default();
/// options.target = Some(Target::named("librecad")?);
/// let report = convert_file("part.step", "part.dxf", &options)?;
/// println!("{report}");
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// As [`convert`](crate::convert()) and [`Output::save`]. Writing over the input is refused: to do
/// that, call those two.
pub fn convert_file(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &ConvertOptions,
) -> Result<Report> {
    options.check()?;
    let (input, path) = (Input::open(input)?, output.as_ref());
    let from = input.format(&options.input)?;
    let to = FileFormat::for_output(
        Some(path).filter(|path| !is_unnamed(path)),
        from,
        options.target.as_ref(),
    )?;
    let mut output = convert::run(&input, from, to, options, Some(spill::new))?;
    let places = save::places(&output.written, path)?;
    Protected::new(input.files()).check(places.iter().map(|(path, _)| path.as_path()))?;
    save::all(&places, Durability::Quick)?;
    output.report.output = path.display().to_string();
    Ok(output.report)
}

/// Whether an output is a folder whose name gives no format.
pub fn is_unnamed(output: &Path) -> bool {
    FileFormat::of_path(output).is_none() && output.is_dir()
}

/// [Compares](crate::compare) two files, of which one may be `-`, and writes the report.
///
/// ```no_run
/// use curveport::{CompareOptions, Spelling, io};
///
/// let (options, page) = (CompareOptions::default(), io::ReportFile::new("glyphs.html")?);
/// let found = io::compare_files("A.otf", "A.ttf", &options, Some(&page), Spelling::Library)?;
/// println!("{}", found.summary());
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// As [`compare`](crate::compare), and if a file cannot be read or the report written.
pub fn compare_files(
    first: impl AsRef<Path>,
    second: impl AsRef<Path>,
    options: &CompareOptions,
    report: Option<&ReportFile>,
    spelling: Spelling,
) -> Result<Comparison> {
    if is_standard(first.as_ref()) && is_standard(second.as_ref()) {
        return Err(Error::usage("only one of the two files can be standard input"));
    }
    let (a, b) = (standard::open(first.as_ref())?, standard::open(second.as_ref())?);
    let mut options = options.clone();
    if let Some(file) = report {
        file.check(&Protected::new([a.files(), b.files()].concat()), None::<&Path>)?;
        options.keep_curves |= file.shows_curves();
    }
    let mut found = convert::compare(&a, &b, &options)?;
    found.spell(spelling);
    report.map_or(Ok(()), |file| file.write(found.report())).map(|()| found)
}

/// A file's bytes. [`Options`](crate::Options) has an example.
///
/// # Errors
/// If it cannot be read, or is past the size limit.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    Disk.read(path)
}

/// Writes a file whole or not at all, and makes its folder. `-` is standard output.
///
/// ```no_run
/// curveport::io::write("notes/today.txt", b"cut at 8")?;
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Io`](crate::ErrorKind::Io) if it cannot be written.
pub fn write(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
    let path = path.as_ref();
    if is_standard(path) { standard::print(&bytes) } else { save::file(path, bytes) }
}

/// The line that an error points to, if its file can be read a second time.
///
/// ```no_run
/// let options = curveport::ConvertOptions::default();
/// if let Err(error) = curveport::convert_file("part.dxf", "part.svg", &options) {
///     eprintln!("{error}\n{}", curveport::io::source_line(&error).unwrap_or_default());
/// }
/// ```
pub fn source_line(error: &Error) -> Option<String> {
    let index = error.position()?.0.checked_sub(1)?;
    let input = Input::open(error.file().map(PathBuf::from).filter(|path| path.is_file())?).ok()?;
    lines(&Text::decode(input.bytes(), None).text).nth(index).map(|(_, line)| line.to_owned())
}
