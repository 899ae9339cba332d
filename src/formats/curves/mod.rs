//! The `.curves` text format: ISO 10303-21 syntax, with five entities of its own.

mod entity;
mod read;
mod rewrite;
mod write;

use super::{Format, Part, Parts, input, part21};
use crate::geometry::ball::Basis;

pub const FORMAT: Format = Format {
    name: "curves",
    extensions: &["curves"],
    parts: Some((read::read_with_parts, write::write_with_parts)),
    sniff: |source| part21::starts_with(&input::head(source.bytes), "CURVES-"),
    read: |source, options| Ok(read::read_with_parts(source, options)?.0),
    write: Some(write::write),
    rewrite: Some(rewrite::rewrite),
    rewrites_to: "curves",
    native_arcs: false,
    ..Format::PLAIN
};

const OPENING: &str = "CURVES-1";
const CLOSING: &str = "END";
const BASES: [(&str, Basis); 3] =
    [("BEZIER", Basis::Bezier), ("WANG_BALL", Basis::WangBall), ("SAID_BALL", Basis::SaidBall)];
