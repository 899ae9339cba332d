//! A UFO folder in memory: every file's bytes, and what its layers hold.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::glif::Glif;
use super::plist;
use super::xml::{Document, Element};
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
    has_layer_info: bool,
}

pub struct Layer {
    pub name: String,
    folder: PathBuf,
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
            has_layer_info: false,
        };
        let version = ufo.number("metainfo.plist", "formatVersion")?.unwrap_or(3.0);
        if version >= 4.0 {
            return Err(Error::input(format!("this is version {version} of UFO"))
                .in_file(root.display())
                .with_remedy("save it as UFO 3"));
        }
        ufo.has_layer_info = version >= 3.0;
        // Editors write 0 for a field that was left empty.
        let units_per_em = ufo.number("fontinfo.plist", "unitsPerEm")?.filter(|&units| units > 0.0);
        ufo.units_per_em = units_per_em.unwrap_or(DEFAULT_UNITS_PER_EM);
        ufo.unexported =
            ufo.with_plist("lib.plist", "dict", |lib| Ok(unexported(lib)))?.unwrap_or_default();
        let is_reversed = ufo.is_marked(Path::new("lib.plist"), &[CURVE_TYPE])?;
        for (name, folder) in ufo.layer_folders()? {
            let is_reversed =
                is_reversed || ufo.is_marked(&folder.join(LAYER_INFO), &["lib", CURVE_TYPE])?;
            let glyphs = ufo.glyphs(&folder, options, notes)?;
            ufo.layers.push(Layer { name, folder, is_reversed, glyphs });
        }
        Ok(ufo)
    }

    /// Sets the key that tells font compilers not to convert and reverse the contours again.
    pub fn mark_quadratic(&mut self) -> Result<()> {
        let layers = self.layers.iter().filter(|_| self.has_layer_info);
        let mut places: Vec<_> =
            layers.map(|layer| (layer.folder.join(LAYER_INFO), vec!["lib", CURVE_TYPE])).collect();
        places.push(("lib.plist".into(), vec![CURVE_TYPE]));
        for (file, keys) in places {
            let bytes = self.files.get(&file).map_or(plist::EMPTY.as_bytes(), Vec::as_slice);
            let edited = Document::parse(bytes, "plist").and_then(|document| {
                Ok(document.edited([plist::set(
                    plist::top(&document, "dict")?,
                    &keys,
                    "quadratic",
                )]))
            });
            let edited = edited.map_err(|error| self.blame(&file, error))?;
            self.files.insert(file, edited);
        }
        Ok(())
    }

    pub fn into_written(self, notes: &mut Notes) -> Written {
        let features =
            self.files.get(Path::new("features.fea")).map(|bytes| String::from_utf8_lossy(bytes));
        let includes = |line: &str| {
            line.trim_start()
                .strip_prefix("include")
                .is_some_and(|rest| rest.trim_start().starts_with('('))
        };
        if features.is_some_and(|features| features.lines().any(includes)) {
            notes.warn(
                WarningKind::NotRead,
                "features.fea includes other files; those outside the UFO are not copied",
            );
        }
        Written::Folder(self.files.into_iter().collect())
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
