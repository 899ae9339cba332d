//! Font sources: UFO and designspace. A rewrite edits outlines in place and copies all else.

mod corners;
mod designspace;
mod family;
mod features;
mod filters;
mod font;
mod glif;
mod plist;
mod prefilter;
mod read;
mod refit;
mod write;
mod xml;

use std::path::{Path, PathBuf};

use self::designspace::Designspace;
use self::family::Family;
use super::opentype::specimen::Specimen;
use super::{Conventions, Format, ReadOptions, Refitter, Source, WriteOptions, Written, input};
use crate::drawing::{Drawing, Notes};
use crate::error::{Error, Result};
use crate::fit::{Accepts, Arcs};

pub const UFO: Format = Format {
    name: "ufo",
    extensions: &["ufo"],
    is_folder: true,
    conventions: Conventions::FONT,
    sniff: |source| source.path.is_some_and(|path| font::is_ufo(source.files, path)),
    read: read_ufo,
    rewrite: Some(rewrite_ufo),
    rewrites_to: "ufo",
    read_font: Some(|source, options| {
        let mut notes = Notes::default();
        Family::of_ufo(source.files, folder(source)?, options, &mut notes)?.font(options, notes)
    }),
    write_font: Some(write::write),
    accepts: Accepts { degree: Some(3), rational: false, splines: true, arcs: Arcs::None },
    native_arcs: false,
    ..Format::PLAIN
};

pub const DESIGNSPACE: Format = Format {
    name: "designspace",
    extensions: &["designspace"],
    sniff: |source| {
        let head = input::head(source.bytes);
        head.trim_start().starts_with('<')
            && head.contains("<designspace")
            && !head.contains("<svg")
    },
    is_folder: false,
    companions: Some(sources),
    read: read_designspace,
    rewrite: Some(rewrite_designspace),
    rewrites_to: "designspace",
    read_font: Some(|source, options| {
        let (space, mut notes) = (Designspace::parse(source)?, Notes::default());
        Family::of_designspace(source.files, &space, options, &mut notes)?.font(options, notes)
    }),
    write_font: None,
    ..UFO
};

/// The UFO folders that a designspace names; none if it cannot be read.
fn sources(source: &Source) -> Vec<PathBuf> {
    let fonts = Designspace::parse(source).map(|space| space.fonts).unwrap_or_default();
    fonts.into_iter().map(|(place, _)| place).collect()
}

fn folder<'a>(source: &Source<'a>) -> Result<&'a Path> {
    source.path.filter(|path| source.files.is_folder(path)).ok_or_else(|| {
        Error::input("a UFO is a folder, and this is not one")
            .with_remedy("unpack it, and name the .ufo folder")
    })
}

fn read_ufo(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    let mut specimen = Specimen::new(options);
    Family::of_ufo(source.files, folder(source)?, options, specimen.notes())?
        .draw(options, specimen)
}

fn read_designspace(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    let (space, mut specimen) = (Designspace::parse(source)?, Specimen::new(options));
    Family::of_designspace(source.files, &space, options, specimen.notes())?.draw(options, specimen)
}

fn rewrite_ufo(
    source: &Source,
    options: &ReadOptions,
    _: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    let family = Family::of_ufo(source.files, folder(source)?, options, refitter.notes())?;
    Ok(refit(family, source, options, refitter)?.pop())
}

fn rewrite_designspace(
    source: &Source,
    options: &ReadOptions,
    _: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    let space = Designspace::parse(source)?;
    let family = Family::of_designspace(source.files, &space, options, refitter.notes())?;
    let fonts = space
        .fonts
        .into_iter()
        .map(|(_, destination)| destination)
        .zip(refit(family, source, options, refitter)?);
    let name = source.path.and_then(Path::file_name).map(PathBuf::from).unwrap_or_default();
    Ok(Some(Written::Several(
        [(name, Written::File(space.bytes))].into_iter().chain(fonts).collect(),
    )))
}

fn refit(
    mut family: Family,
    source: &Source,
    options: &ReadOptions,
    refitter: &mut dyn Refitter,
) -> Result<Vec<Written>> {
    family.refit(options, refitter)?;
    family.fonts.into_iter().map(|font| font.into_written(source.files, refitter.notes())).collect()
}
