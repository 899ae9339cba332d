//! A UFO folder in memory: every file's bytes, and what its layers hold.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::features::Inliner;
use super::filters::{self, Filter};
use super::glif::Glif;
use super::plist;
use super::xml::{Document, Element};
use crate::drawing::glyph::Font;
use crate::drawing::{Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::files::Files;
use crate::formats::{ReadOptions, Written, number};
use crate::parallel;

/// By this key ufo2ft and cu2qu know that curves are converted and contours reversed. They look
/// in the font's lib or in the layer's, and for a variable font only in the layer's.
const CURVE_TYPE: &str = "com.github.googlei18n.cu2qu.curve_type";
const DEFAULT_LAYER: &str = "glyphs";
const LAYER_INFO: &str = "layerinfo.plist";
/// What font compilers assume when fontinfo.plist does not say.
const DEFAULT_UNITS_PER_EM: f64 = 1000.0;

pub struct Ufo {
    pub root: PathBuf,
    /// By path from the root. Names in the font are looked up here, and never on disk.
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    /// The default layer comes first.
    pub layers: Vec<Layer>,
    pub units_per_em: f64,
    /// Glyphs that builds leave out.
    pub unexported: Vec<String>,
    /// Those that a build runs before it converts the curves.
    pub filters: Vec<Filter>,
}

pub struct Layer {
    pub name: String,
    /// Its contours already run as TrueType's do.
    pub is_reversed: bool,
    /// By name, each with its file.
    pub glyphs: BTreeMap<String, (PathBuf, Glif)>,
}

pub fn is_ufo(files: &dyn Files, folder: &Path) -> bool {
    files.is_file(&folder.join("metainfo.plist"))
}

/// The strings of the list of glyphs that builds leave out, in a lib.
pub fn unexported(lib: Element) -> Vec<String> {
    let names =
        plist::get(lib, &["public.skipExportGlyphs"]).into_iter().flat_map(Element::children);
    names.map(|name| name.text().into_owned()).collect()
}

impl Ufo {
    pub fn open(
        files: &dyn Files,
        root: &Path,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        if !is_ufo(files, root) {
            let cause = if files.is_folder(root) || files.is_file(root) {
                "this is not a UFO: it has no metainfo.plist"
            } else {
                "there is no such UFO"
            };
            return Err(Error::input(cause)
                .in_file(root.display())
                .with_remedy("name the .ufo folder that a font editor saved"));
        }
        let mut ufo = Self {
            root: root.to_owned(),
            files: files.read_folder(root)?,
            layers: Vec::new(),
            units_per_em: DEFAULT_UNITS_PER_EM,
            unexported: Vec::new(),
            filters: Vec::new(),
        };
        let version = ufo.number("metainfo.plist", "formatVersion")?.unwrap_or(3.0);
        if version >= 4.0 {
            return Err(Error::input(format!("this is version {version} of UFO"))
                .in_file(root.display())
                .with_remedy("save it as UFO 3"));
        }
        // Editors write 0 for a field that was left empty.
        let units_per_em = ufo.number("fontinfo.plist", "unitsPerEm")?.filter(|&units| units > 0.0);
        ufo.units_per_em = units_per_em.unwrap_or(DEFAULT_UNITS_PER_EM);
        let lib =
            ufo.with_plist("lib.plist", "dict", |lib| Ok((unexported(lib), filters::read(lib))))?;
        (ufo.unexported, ufo.filters) = lib.unwrap_or_default();
        let is_reversed = ufo.is_marked(Path::new("lib.plist"), &[CURVE_TYPE])?;
        for (name, folder) in ufo.layer_folders()? {
            let is_reversed =
                is_reversed || ufo.is_marked(&folder.join(LAYER_INFO), &["lib", CURVE_TYPE])?;
            let glyphs = ufo.glyphs(&folder, options, notes)?;
            ufo.layers.push(Layer { name, is_reversed, glyphs });
        }
        Ok(ufo)
    }

    /// A font with this one's names and vertical metrics, and no glyphs.
    pub fn info(&self) -> Result<Font> {
        const INFO: &str = "fontinfo.plist";
        let text = |key| {
            self.with_plist(INFO, "dict", |info| {
                Ok(plist::get(info, &[key]).map(|v| v.text().into_owned()))
            })
        };
        let mut font =
            Font::new(text("familyName")?.flatten().unwrap_or_default(), self.units_per_em);
        font.style = text("styleName")?.flatten().unwrap_or(font.style);
        font.ascender = self.number(INFO, "ascender")?.unwrap_or(font.ascender);
        font.descender = self.number(INFO, "descender")?.unwrap_or(font.descender);
        Ok(font)
    }

    /// Keeps a build from erasing open corners again, but in the glyphs that were `left`.
    pub fn mark_erased(&mut self, left: &BTreeSet<String>) -> Result<()> {
        let Some(bytes) = self.files.get_mut(Path::new("lib.plist")) else { return Ok(()) };
        let document = Document::parse(bytes, "plist")?;
        *bytes = document.edited(filters::without_erasing(plist::top(&document, "dict")?, left));
        Ok(())
    }

    /// The folder, with the feature files that it includes from `around` it.
    pub fn into_written(mut self, around: &dyn Files, notes: &mut Notes) -> Result<Written> {
        let file = Path::new("features.fea");
        let folder = around.canonical(&self.root).parent().map(Path::to_owned).unwrap_or_default();
        let beside =
            self.root.parent().filter(|_| self.root.file_name().is_some()).unwrap_or(&folder);
        let read = |name: &str| {
            let path = beside.join(name);
            around.is_file(&path).then(|| around.read(&path).ok())?
        };
        if let Some(features) = self.files.get(file) {
            let inlined = Inliner::run(features, &read).map_err(|error| self.blame(file, error))?;
            for name in &inlined.missing {
                let cause = format!(
                    "features.fea includes '{}', which is not there",
                    number::excerpt(name)
                );
                notes.advise(
                    WarningKind::NotRead,
                    cause,
                    "put it beside the new UFO before a build",
                );
            }
            self.files.insert(file.to_owned(), inlined.text);
        }
        Ok(Written::Folder(self.files.into_iter().collect()))
    }

    pub fn blame(&self, file: &Path, error: Error) -> Error {
        error.in_file(self.root.join(file).display())
    }

    /// Reads from the outermost value of a property list; `None` if there is no such file.
    fn with_plist<T>(
        &self,
        file: impl AsRef<Path>,
        kind: &str,
        read: impl FnOnce(Element) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(bytes) = self.files.get(file.as_ref()) else { return Ok(None) };
        let outcome =
            Document::parse(bytes, "plist").and_then(|document| read(plist::top(&document, kind)?));
        outcome.map(Some).map_err(|error| self.blame(file.as_ref(), error))
    }

    fn number(&self, file: &str, key: &str) -> Result<Option<f64>> {
        let parse =
            |value: Element| number::parse(&value.text()).map_err(|error| value.locate(error));
        Ok(self
            .with_plist(file, "dict", |dict| plist::get(dict, &[key]).map(parse).transpose())?
            .flatten())
    }

    /// Besides "quadratic", cu2qu writes "mixed" when it has left some cubics.
    fn is_marked(&self, file: &Path, keys: &[&str]) -> Result<bool> {
        let is_marked =
            |dict: Element| Ok(plist::get(dict, keys).is_some_and(|value| value.text() != "cubic"));
        Ok(self.with_plist(file, "dict", is_marked)?.unwrap_or(false))
    }

    fn layer_folders(&self) -> Result<Vec<(String, PathBuf)>> {
        let listed = self.with_plist("layercontents.plist", "array", |layers| {
            let layer = |layer: Element| match layer.children().collect::<Vec<_>>()[..] {
                [name, folder] => Ok((name.text().into_owned(), PathBuf::from(&*folder.text()))),
                _ => Err(layer.error("a layer needs a name and a folder")),
            };
            layers.children().map(layer).collect::<Result<Vec<_>>>()
        })?;
        let mut layers =
            listed.unwrap_or_else(|| vec![("public.default".into(), DEFAULT_LAYER.into())]);
        layers.sort_by_key(|(_, folder)| (folder != Path::new(DEFAULT_LAYER), folder.clone()));
        let cause = match layers.first() {
            _ if layers.windows(2).any(|pair| pair[0].1 == pair[1].1) => {
                "two layers have the same folder"
            }
            Some((_, folder)) if folder == Path::new(DEFAULT_LAYER) => return Ok(layers),
            _ => "no layer has the folder 'glyphs'",
        };
        Err(self
            .blame(Path::new("layercontents.plist"), Error::input(cause).with_remedy(SAVE_AGAIN)))
    }

    /// A layer's glyphs, without those that were skipped.
    fn glyphs(
        &self,
        folder: &Path,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<BTreeMap<String, (PathBuf, Glif)>> {
        let contents = folder.join("contents.plist");
        let missing = |file: &Path| self.blame(file, Error::input("the UFO lacks this file"));
        let listed = self.with_plist(&contents, "dict", |dict| {
            let mut owners = BTreeMap::new();
            for (name, file) in plist::entries(dict) {
                if owners.insert(folder.join(&*file.text()), name.into_owned()).is_some() {
                    return Err(file
                        .error("two glyphs have the same file")
                        .with_remedy(SAVE_AGAIN));
                }
            }
            Ok(owners.into_iter().collect::<Vec<_>>())
        })?;
        let listed = listed.ok_or_else(|| missing(&contents).with_remedy(SAVE_AGAIN))?;
        let parsed = parallel::map(&listed, |(file, name)| {
            let glif = self
                .files
                .get(file)
                .ok_or_else(|| missing(file))
                .and_then(|bytes| Glif::parse(bytes));
            glif.map_err(|error| {
                self.blame(file, error.about(format!("glyph '{}'", name.escape_debug())))
            })
        });
        let mut glyphs = BTreeMap::new();
        for ((file, name), glif) in listed.into_iter().zip(parsed) {
            glyphs.extend(options.tolerate(glif, notes)?.map(|glif| (name, (file, glif))));
        }
        Ok(glyphs)
    }
}

const SAVE_AGAIN: &str = "save the font again from a font editor";
