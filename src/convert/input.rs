//! A document to read: its bytes, its name, and which format it is.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use super::choice::{self, Choice};
use crate::drawing::{Drawing, Unit};
use crate::error::{Error, Result};
use crate::formats::{FORMATS, Format, ReadOptions, Source, foreign};
use crate::limits;

const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 8];

/// How to read an [`Input`]. Start from the default and set the fields that you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The format's name or extension. By default it is found from the extension and the content.
    pub format: Option<String>,
    /// The unit of the file's numbers, where it gives none or a wrong one.
    pub units: Option<Unit>,
    /// Pass over broken entities, and list them in the report.
    pub skip_invalid: bool,
    /// Turn SVG text into curves.
    pub outline_text: bool,
    /// Carry the boundaries of DXF hatches.
    pub outline_hatches: bool,
    /// The ids of the SVG elements to convert, with all that they contain. Empty means all.
    pub select: Vec<String>,
    /// Which font of a collection, from 0.
    pub font_index: Option<u32>,
    /// Names of glyphs, or text whose characters pick them. Empty means all.
    pub glyphs: Vec<String>,
}

impl InputOptions {
    pub(crate) fn for_reader(&self) -> ReadOptions {
        ReadOptions {
            skip_invalid: self.skip_invalid,
            outline_text: self.outline_text,
            outline_hatches: self.outline_hatches,
            only_ids: self.select.clone(),
            font_index: self.font_index,
            glyphs: self.glyphs.clone(),
            fonts: crate::formats::typefaces::Typefaces {
                given: Vec::new(),
                #[cfg(feature = "svg-text")]
                installed: Some(crate::io::disk::installed_fonts),
            },
            ..ReadOptions::default()
        }
    }
}

/// Below this size, a second call to the system to see a file's end is worth saving.
const SMALL: usize = 1 << 16;

/// A document in any format, from disk or from memory. Gzip is unpacked.
#[derive(Clone)]
pub struct Input<'a> {
    name: String,
    path: Option<PathBuf>,
    bytes: Cow<'a, [u8]>,
    is_folder: bool,
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Input({:?}, {} bytes)", self.name, self.bytes.len())
    }
}

impl<'a> Input<'a> {
    /// A file, or the folder of a UFO.
    ///
    /// # Errors
    /// If it cannot be read, or is past the size limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let failed = |error| Error::io(path, "read it", &error);
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
        let name = path.to_string_lossy().into_owned();
        let mut input = match opened {
            Ok((metadata, file)) if !metadata.is_dir() => {
                Self::from_stream(file, metadata.len(), name)?
            }
            // Windows opens no folder.
            Err(error) if !path.is_dir() => return Err(failed(error)),
            _ => Self { name, path: None, bytes: Cow::Borrowed(&[]), is_folder: true },
        };
        input.path = Some(path.to_owned());
        Ok(input)
    }

    /// A document in memory. Its format is found from its content.
    ///
    /// # Errors
    /// If it is broken gzip, or past the size limit.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        check_size(bytes.len())?;
        let bytes = unpacked(Cow::Borrowed(bytes))?;
        Ok(Self { name: String::new(), path: None, bytes, is_folder: false })
    }

    /// Reads to the end. `size` is what the file system reported, or 0.
    pub(crate) fn from_stream(stream: impl Read, size: u64, name: String) -> Result<Self> {
        let read = || {
            let size = usize::try_from(size).unwrap_or(usize::MAX);
            check_size(size)?;
            let mut bytes = Vec::new();
            let failed = |error| Error::io(Path::new(&name), "read it", &error);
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
            check_size(bytes.len())?;
            unpacked(Cow::Owned(bytes))
        };
        let bytes = read().map_err(|error| error.in_file(&name))?;
        Ok(Self { name, path: None, bytes, is_folder: false })
    }

    /// How messages refer to it; empty for bytes.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn source(&self) -> Source<'_> {
        Source {
            bytes: &self.bytes,
            path: self.path.as_deref(),
            files: if self.path.is_some() {
                &crate::io::disk::Disk
            } else {
                &crate::formats::files::NO_FILES
            },
        }
    }

    /// Names this file in an error that names none.
    pub(crate) fn blame(&self, error: Error) -> Error {
        if self.name.is_empty() { error } else { error.in_file(&self.name) }
    }

    /// Everything on disk that reading it opens: itself, and then a designspace's masters.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let source = self.source();
        let named = FORMATS.iter().filter(|format| (format.sniff)(&source));
        self.path
            .iter()
            .cloned()
            .chain(named.flat_map(|format| (format.companions)(&source)))
            .collect()
    }

    /// The format that was asked for; else the extension's, unless the content plainly is another.
    pub(crate) fn format(&self, options: &InputOptions) -> Result<&'static Format> {
        self.find_format(options).map_err(|error| self.blame(error))
    }

    fn find_format(&self, options: &InputOptions) -> Result<&'static Format> {
        let source = self.source();
        let extension = || source.path.map(choice::extension).unwrap_or_default();
        if self.bytes.is_empty() && !self.is_folder {
            return Err(Error::input("the file is empty, so it has no curves")
                .with_remedy("export or copy it again"));
        }
        if let Some(name) = &options.format {
            let format = Choice::named(name)?.format;
            let foreign = foreign::by_content(&self.bytes, &extension());
            return foreign.filter(|_| !(format.sniff)(&source)).map_or(Ok(format), Err);
        }
        let named = source.path.and_then(Choice::of_path).map(|choice| choice.format);
        if let Some(format) = named.filter(|format| (format.sniff)(&source)) {
            return Ok(format);
        }
        let extension = extension();
        // A PDF or a web page can hold a drawing's text, so these come before the other formats.
        let foreign = foreign::by_content(&self.bytes, &extension);
        if let Some(error) = foreign.or_else(|| foreign::web_page(&self.bytes)) {
            return Err(error);
        }
        let sniffed = FORMATS.iter().copied().find(|format| (format.sniff)(&source));
        sniffed.or(named).ok_or_else(|| {
            let known = foreign::by_extension(&extension);
            known.or_else(|| choice::left_out_of_build(&extension)).unwrap_or_else(|| {
                if self.is_folder {
                    return Error::input("this is a folder, and not a UFO")
                        .with_remedy("name a file in it");
                }
                Error::input("neither the extension nor the content shows a known format")
                    .with_remedy(format!("pass `from` with one of {}", choice::names()))
            })
        })
    }

    /// Everything that the document draws, in the unit that `options` gives it, and its format.
    pub(crate) fn read(&self, options: &InputOptions) -> Result<(Drawing, &'static Format)> {
        let format = self.format(options)?;
        Ok((self.read_as(format, &options.for_reader(), options.units)?, format))
    }

    /// `unit` is that of the file's own numbers, in place of the one that it declares.
    pub(crate) fn read_as(
        &self,
        format: &Format,
        options: &ReadOptions,
        unit: Option<Unit>,
    ) -> Result<Drawing> {
        let read = (format.read)(&self.source(), options);
        let mut drawing = read.map_err(|error| self.blame(error))?;
        drawing.assume_unit(unit);
        for (index, shape) in drawing.shapes.iter().enumerate() {
            let checked = shape.paths.iter().try_for_each(|path| path.check());
            checked.map_err(|error| self.blame(error.about(shape.label(index))))?;
        }
        Ok(drawing)
    }
}

fn check_size(bytes: usize) -> Result<()> {
    limits::check(bytes, limits::FILE_BYTES, "bytes in one input, after decompression")
}

/// Measures before it allocates, so that a small file that unpacks past the limit costs no memory.
fn unpacked(bytes: Cow<'_, [u8]>) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(bytes);
    }
    let broken = |error: std::io::Error| {
        Error::input(format!("the gzip data is damaged or cut short: {error}"))
            .with_remedy("export or copy the file again")
    };
    let stream = || MultiGzDecoder::new(&bytes[..]).take(limits::FILE_BYTES as u64 + 1);
    let size = std::io::copy(&mut stream(), &mut std::io::sink()).map_err(broken)? as usize;
    check_size(size)?;
    let mut plain = Vec::with_capacity(size);
    stream().read_to_end(&mut plain).map_err(broken)?;
    Ok(Cow::Owned(plain))
}
