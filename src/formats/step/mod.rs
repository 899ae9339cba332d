//! STEP, ISO 10303: application protocols 203, 214 and 242.

mod assembly;
mod branches;
mod curve;
mod editor;
mod emit;
mod faces;
mod geometry;
mod items;
mod kind;
mod model;
mod offsets;
mod placement;
mod point;
mod presentation;
mod read;
mod rewrite;
mod spline;
mod surface;
mod trim;
mod units;
mod usage;
mod warning;
mod write;

use super::{Format, input, part21};

pub const FORMAT: Format = Format {
    name: "step",
    extensions: &["step", "stp", "p21"],
    gzipped: Some("stpz"),
    sniff: |source| part21::starts_with(&input::head(source.bytes), model::OPENING),
    read: read::read,
    write: Some(write::write),
    rewrite: Some(rewrite::rewrite),
    rewrites_to: "step",
    ..Format::PLAIN
};
