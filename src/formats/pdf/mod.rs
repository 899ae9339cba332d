//! PDF (ISO 32000), and Illustrator files, which hold a PDF.
//!
//! `hayro-syntax` finds and decrypts the objects, and `hayro-font` gives the glyphs. The page's
//! operators are followed here, since a renderer keeps neither spot colours nor hidden layers.

mod colour;
mod content;
mod forms;
mod function;
mod layers;
mod paint;
mod read;
mod streams;
mod text;
mod write;

use memchr::memmem;

use super::{Conventions, Format};
use crate::drawing::{LineCap, LineJoin};
use crate::error::Error;
use crate::fit::{Accepts, Arcs, Continuity, Form};

pub const FORMAT: Format = Format {
    name: "pdf",
    extensions: &["pdf", "ai"],
    conventions: Conventions { pages: true, holds_clip: write::holds_clip, ..Conventions::PICTURE },
    sniff: |source| has_header(source.bytes) || is_old_illustrator(source.bytes),
    read: read::read,
    write: Some(write::write),
    accepts: Accepts { degree: Some(3), rational: false, splines: true, arcs: Arcs::None },
    // Smooth to the eye. A circle then takes four cubics, where equal derivatives take ten.
    usual_continuity: Continuity::G1,
    native_arcs: false,
    form: Form::Beziers,
    ..Format::PLAIN
};

/// By their numbers in a file.
const CAPS: [LineCap; 3] = [LineCap::Butt, LineCap::Round, LineCap::Square];
const JOINS: [LineJoin; 3] = [LineJoin::Miter, LineJoin::Round, LineJoin::Bevel];

/// Acrobat looks this far for the header.
const HEAD: usize = 1024;

fn head(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(HEAD)]
}

/// At the start of a line, so that a drawing that only speaks of PDF is not taken for one.
fn has_header(bytes: &[u8]) -> bool {
    let starts_line =
        |at: usize| at == 0 || !bytes[at - 1].is_ascii_graphic() && bytes[at - 1] != b' ';
    memmem::find(head(bytes), b"%PDF-").is_some_and(starts_line)
}

/// Up to version 8, Illustrator wrote PostScript.
fn is_old_illustrator(bytes: &[u8]) -> bool {
    bytes.starts_with(b"%!PS-Adobe") && memmem::find(head(bytes), b"Illustrator").is_some()
}

fn damaged(cause: impl Into<String>) -> Error {
    Error::input(cause).with_remedy("export or download the file again")
}
