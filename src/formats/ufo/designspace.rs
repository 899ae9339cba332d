//! A designspace document: which layers of which UFOs are masters, and where their copies go.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use quick_xml::escape::escape;

use super::font;
use super::xml::{Document, Edit, Element};
use crate::error::{Error, Result};
use crate::formats::Source;

pub struct Designspace {
    /// The document, with the paths that the UFOs have in the output.
    pub bytes: Vec<u8>,
    /// Each UFO once: where it is, and where it goes from the output folder.
    pub fonts: Vec<(PathBuf, PathBuf)>,
    pub masters: Vec<Entry>,
    /// Glyphs that builds leave out.
    pub unexported: Vec<String>,
}

/// One source of the document.
pub struct Entry {
    /// An index into [`Designspace::fonts`].
    pub font: usize,
    pub layer: Option<String>,
    /// Its values on the discrete axes. Only masters with the same ones interpolate.
    pub branch: Vec<f64>,
    pub is_default: bool,
}

impl Designspace {
    pub fn parse(source: &Source) -> Result<Self> {
        let document = Document::parse(source.bytes, "designspace")?;
        let path = source.path.ok_or_else(|| {
            Error::usage("a designspace names its masters by their place beside it")
                .with_remedy("give its path, or all of its files together")
        })?;
        let (root, folder) = (document.root(), path.parent().unwrap_or(Path::new("")));
        let axes = axes(root)?;
        let (mut fonts, mut masters) = (Vec::<(PathBuf, PathBuf)>::new(), Vec::new());
        let (mut edits, mut taken) = (Vec::<Edit>::new(), BTreeSet::new());
        let mut known = std::collections::BTreeMap::new();
        for element in root.all("sources").flat_map(|sources| sources.all("source")) {
            let written = PathBuf::from(element.required("filename")?.replace('\\', "/"));
            let place = folder.join(&written);
            let font = *known.entry(source.files.canonical(&place)).or_insert(fonts.len());
            if font == fonts.len() {
                fonts.push((place, destination(&written, &mut taken)));
            }
            if fonts[font].1 != written {
                let name = fonts[font].1.to_string_lossy().replace('\\', "/");
                edits.push((
                    element.tag_range(),
                    element.tag_with(&[("filename", Some(&escape(name)))])?,
                ));
            }
            let layer = element.attribute("layer")?.map(String::from);
            let location = location(element, &axes)?;
            let values = || axes.iter().zip(&location);
            let branch = values().filter(|(axis, _)| axis.is_discrete).map(|(_, &at)| at).collect();
            let is_default = values().all(|(axis, &at)| at == axis.default);
            masters.push(Entry { font, layer, branch, is_default });
        }
        if masters.is_empty() {
            return Err(root
                .error("the designspace has no sources")
                .with_remedy("add its UFO masters"));
        }
        let unexported =
            root.all("lib").flat_map(|lib| lib.all("dict")).flat_map(font::unexported).collect();
        Ok(Self { bytes: document.edited(edits), fonts, masters, unexported })
    }
}

/// The same relative path if that stays inside the output folder, and else the UFO's name alone.
fn destination(written: &Path, taken: &mut BTreeSet<String>) -> PathBuf {
    let stays =
        written.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let name = written.file_name().map_or(Path::new("master.ufo"), Path::new);
    let wanted: PathBuf = match stays && written.file_name().is_some() {
        true => written.components().filter(|part| *part != Component::CurDir).collect(),
        false => name.to_owned(),
    };
    let mut choice = wanted.clone();
    // Some file systems take names that differ in case for the same.
    while !taken.insert(choice.to_string_lossy().to_lowercase()) {
        let stem = choice.file_stem().unwrap_or_default().to_string_lossy();
        choice = wanted.with_file_name(format!("{stem}-{}.ufo", taken.len()));
    }
    choice
}

struct Axis {
    name: String,
    /// In design coordinates.
    default: f64,
    is_discrete: bool,
}

fn axes(root: Element) -> Result<Vec<Axis>> {
    let read = |axis: Element| {
        let default = axis.number("default", Some(0.0))?;
        let mapped = axis
            .all("map")
            .find(|map| map.number("input", None).is_ok_and(|input| input == default));
        Ok(Axis {
            name: axis.attribute("name")?.unwrap_or_default().into_owned(),
            default: mapped.map_or(Ok(default), |map| map.number("output", None))?,
            is_discrete: axis.attribute("values")?.is_some(),
        })
    };
    root.all("axes").flat_map(|axes| axes.all("axis")).map(read).collect()
}

fn location(source: Element, axes: &[Axis]) -> Result<Vec<f64>> {
    let value = |Axis { name, default, .. }: &Axis| {
        let mut dimensions = source.all("location").flat_map(|location| location.all("dimension"));
        let own =
            dimensions.find(|dimension| dimension.required("name").is_ok_and(|own| own == *name));
        own.map_or(Ok(*default), |dimension| dimension.number("xvalue", Some(*default)))
    };
    axes.iter().map(value).collect()
}
