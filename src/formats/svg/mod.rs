//! Scalable Vector Graphics.
//!
//! `xml` builds a `document` of ranges in the source, and `walk` goes through it as a renderer
//! would. `read` collects what that draws. `survey` finds all geometry with its placements, for
//! `rewrite` to `splice` the fits into the source, or to `shorten` them when it simplifies.
//! `write` makes a new file.

mod animation;
mod arcs;
mod clips;
mod css;
mod decimal;
mod document;
mod edit;
mod entities;
mod faults;
mod measure;
mod names;
mod paint;
mod path_data;
mod print;
mod read;
mod readers;
mod resolution;
mod resources;
mod rewrite;
mod scan;
mod shapes;
mod shorten;
mod sites;
mod splice;
mod state;
mod survey;
mod terse;
#[cfg(feature = "svg-text")]
mod text;
mod transforms;
mod values;
mod walk;
mod write;
mod xml;

use encoding_rs::Encoding;

use super::input::{self, Text};
use super::{Conventions, Format, ReadOptions, Source, Take, Written};
use crate::drawing::{Drawing, Notes};
use crate::error::Result;
use crate::fit::{Accepts, Arcs, Form};
use walk::{Purpose, Walker};

pub const FORMAT: Format = Format {
    name: "svg",
    extensions: &["svg"],
    gzipped: Some("svgz"),
    conventions: Conventions {
        y_down: true,
        ids: true,
        holds_clip: |_| true,
        ..Conventions::PICTURE
    },
    sniff,
    read: |source, options| read(source, options, None),
    stream: Some(|source, options, take| read(source, options, Some(take))),
    write: Some(write::write),
    rewrite: Some(|source, options, _, refitter| {
        let text = decode(source);
        let edited = with_walker(&text.text, options, Purpose::Rewrite, |walker| {
            rewrite::rewrite(walker, options, refitter)
        })?;
        Ok(edited.map(|edited| Written::File(text.encode(edited))))
    }),
    rewrites_to: "svg",
    accepts: Accepts { degree: Some(3), rational: false, splines: true, arcs: Arcs::Elliptical },
    form: Form::Beziers,
    prepare: |_, path| arcs::prepare(path),
    ..Format::PLAIN
};

fn read(source: &Source, options: &ReadOptions, take: Option<Take>) -> Result<Drawing> {
    with_walker(&decode(source).text, options, Purpose::Read, |walker| {
        read::read(walker, options, take)
    })
}

/// Whether the first element, or the document type, is `svg`.
fn sniff(source: &Source) -> bool {
    if source.bytes.starts_with(b"<svg ") {
        return true;
    }
    let head = input::head(source.bytes);
    let mut rest = head.trim_ascii_start();
    while let Some((_, end)) =
        [("<?", "?>"), ("<!--", "-->")].iter().find(|(start, _)| rest.starts_with(start))
    {
        rest = rest.split_once(end).map_or("", |(_, after)| after.trim_ascii_start());
    }
    let Some(tag) = rest.strip_prefix('<') else { return false };
    let mut words = tag.split(|c: char| c.is_ascii_whitespace() || "/>[".contains(c));
    let name = words.find(|word| !word.is_empty() && !word.eq_ignore_ascii_case("!DOCTYPE"));
    name.and_then(|name| name.rsplit(':').next())
        .is_some_and(|name| name.eq_ignore_ascii_case("svg"))
}

fn decode<'a>(source: &Source<'a>) -> Text<'a> {
    // The XML declaration comes first, and is far shorter than this.
    let head = input::head(&source.bytes[..source.bytes.len().min(256)]);
    let declared = head.trim_ascii_start().strip_prefix("<?xml").and_then(|declaration| {
        let (_, value) = declaration.split("?>").next()?.split_once("encoding")?;
        let (label, _) = entities::literal(value.trim_start_matches([' ', '=']))?;
        Encoding::for_label_no_replacement(label.as_bytes())
    });
    Text::decode(source.bytes, declared)
}

/// Parses a document, with its text outlined if that is asked for.
fn with_walker<T>(
    source: &str,
    options: &ReadOptions,
    purpose: Purpose,
    work: impl FnOnce(Walker) -> Result<T>,
) -> Result<T> {
    let document = xml::parse(source)?;
    let walker = Walker::new(&document, options, purpose)?;
    let mut notes = Notes::default();
    let outlined =
        if options.outline_text { outline_text(&walker, options, &mut notes)? } else { None };
    let Some(outlined) = outlined else { return work(walker) };
    let document = xml::parse(&outlined)?;
    let mut walker = Walker::new(&document, options, purpose)?;
    walker.notes.merge(notes);
    work(walker)
}

#[cfg(feature = "svg-text")]
use text::outline as outline_text;

#[cfg(not(feature = "svg-text"))]
fn outline_text(_: &Walker, _: &ReadOptions, _: &mut Notes) -> Result<Option<String>> {
    Err(crate::error::Error::usage("this build cannot outline text")
        .with_remedy("build curveport with the feature svg-text"))
}
