//! A document to read: its bytes, its name, and which format it is.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

use super::format::{self, FileFormat};
use super::{Hidden, InputOptions};
use crate::drawing::selection::LayerChoice;
use crate::drawing::{Drawing, Unit};
use crate::error::{Error, Result};
use crate::formats::files::{Files, NO_FILES};
use crate::formats::typefaces::Typefaces;
use crate::formats::{FORMATS, Format, ReadOptions, Source, foreign};
use crate::limits;

const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 8];

/// A document in any format, from disk or from memory. Gzip is unpacked.
///
/// ```
/// let input = curveport::Input::from_bytes(b"CURVES-1; END;")?;
/// assert_eq!((input.name(), input.bytes().len()), ("", 14));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone)]
pub struct Input<'a> {
    name: String,
    /// Its path, and the files among which it has that path.
    place: Option<(PathBuf, Arc<dyn Files>)>,
    bytes: Cow<'a, [u8]>,
    installed: Typefaces,
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Input({:?}, {} bytes)", self.name, self.bytes.len())
    }
}

impl<'a> Input<'a> {
    pub(crate) fn new(bytes: Cow<'a, [u8]>, installed: Typefaces) -> Result<Self> {
        check_size(bytes.len())?;
        Ok(Self { name: String::new(), place: None, bytes: unpacked(bytes)?, installed })
    }

    pub(crate) fn called(self, name: String) -> Self {
        Self { name, ..self }
    }

    pub(crate) fn among(self, path: &Path, files: Arc<dyn Files>) -> Self {
        Self {
            name: path.to_string_lossy().into_owned(),
            place: Some((path.into(), files)),
            ..self
        }
    }

    /// How messages refer to it; empty for bytes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its content, unpacked; empty for a folder.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn source(&self) -> Source<'_> {
        match &self.place {
            Some((path, files)) => Source { bytes: &self.bytes, path: Some(path), files: &**files },
            None => Source { bytes: &self.bytes, path: None, files: &NO_FILES },
        }
    }

    /// What a reader is told.
    pub(crate) fn reading(&self, options: &InputOptions) -> ReadOptions {
        let mut fonts = self.installed.clone();
        fonts.given.clone_from(&options.fonts);
        ReadOptions {
            skip_invalid: options.skip_invalid,
            outline_text: options.outline_text,
            outline_hatches: options.outline_hatches,
            outline_dimensions: options.outline_dimensions,
            only_ids: options.select.clone(),
            font_index: options.font_index,
            glyphs: options.glyphs.clone(),
            glyphs_at_origin: false,
            faces: false,
            fonts,
            drop_hidden: options.hidden == Some(Hidden::Drop),
            close_filled: false,
            layers: LayerChoice {
                only: options.layers.clone(),
                except: options.exclude_layers.clone(),
            },
            dpi: options.dpi,
            page: options.page,
            string: options.string.clone(),
            size: options.size,
            align: options.text_align,
            line_spacing: options.line_spacing,
            instance: options.instance.clone(),
            location: options.location.clone(),
        }
    }

    fn is_folder(&self) -> bool {
        self.bytes.is_empty()
            && self.place.as_ref().is_some_and(|(path, files)| files.is_folder(path))
    }

    /// Names this file in an error that names none.
    pub(crate) fn blame(&self, error: Error) -> Error {
        if self.name.is_empty() { error } else { error.in_file(&self.name) }
    }

    /// Every file that reading it opens: itself, and then a designspace's masters.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let source = self.source();
        let own = FORMATS.iter().find_map(|f| f.companions.filter(|_| (f.sniff)(&source)));
        let companions = own.map(|companions| companions(&source)).unwrap_or_default();
        source.path.map(Path::to_owned).into_iter().chain(companions).collect()
    }

    /// The format that was asked for; else the extension's, unless the content plainly is another.
    pub(crate) fn format(&self, options: &InputOptions) -> Result<&'static Format> {
        self.find_format(options).map_err(|error| self.blame(error))
    }

    fn find_format(&self, options: &InputOptions) -> Result<&'static Format> {
        let source = self.source();
        let extension = || source.path.map(format::extension).unwrap_or_default();
        if self.bytes.is_empty() && !self.is_folder() {
            return Err(Error::input("the file is empty, so it has no curves")
                .with_remedy("export or copy it again"));
        }
        if let Some(name) = &options.format {
            let format = FileFormat::named(name)?.format;
            let foreign = foreign::by_content(&self.bytes, &extension());
            return foreign.filter(|_| !(format.sniff)(&source)).map_or(Ok(format), Err);
        }
        let named = source.path.and_then(FileFormat::of_path).map(|choice| choice.format);
        if let Some(format) = named.filter(|format| (format.sniff)(&source)) {
            return Ok(format);
        }
        let extension = extension();
        // An archive or a web page can hold a drawing's text, so these come before the other formats.
        let foreign = foreign::by_content(&self.bytes, &extension);
        if let Some(error) = foreign.or_else(|| foreign::web_page(&self.bytes)) {
            return Err(error);
        }
        let sniffed = FORMATS.iter().copied().find(|format| (format.sniff)(&source));
        sniffed.or(named).ok_or_else(|| {
            let known = foreign::by_extension(&extension);
            known.or_else(|| format::left_out_of_build(&extension)).unwrap_or_else(|| {
                if self.is_folder() {
                    return Error::input("this is a folder, and not a UFO")
                        .with_remedy("name a file in it");
                }
                Error::input("neither the extension nor the content shows a known format")
                    .with_remedy(format!("pass `from` with one of {}", format::names()))
            })
        })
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
        let chosen = super::layers::select(&mut drawing, &options.layers, options.drop_hidden);
        chosen.map_err(|error| self.blame(error))?;
        for (index, shape) in drawing.shapes.iter().enumerate() {
            let checked = shape.paths.iter().try_for_each(|path| path.check());
            checked.map_err(|error| self.blame(error.about(shape.label(index))))?;
        }
        Ok(drawing)
    }
}

pub fn check_size(bytes: usize) -> Result<()> {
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
