//! The Drawing Exchange Format.

mod annotation;
mod binary;
mod candidate;
mod chain;
mod color;
mod curves;
mod document;
mod emit;
mod hatch;
mod insert;
mod interpolate;
mod item;
mod linetype;
mod look;
mod names;
mod placements;
mod read;
mod refusal;
mod replace;
mod rewrite;
mod spell;
mod spline;
mod tables;
mod tags;
#[cfg(all(feature = "svg-text", feature = "fonts"))]
mod text;
mod tidy;
mod write;

use super::dialect::Dialect;
use super::{Conventions, Format, Source, input};

pub const FORMAT: Format = Format {
    name: "dxf",
    extensions: &["dxf"],
    conventions: Conventions::WORKSHOP,
    prepare: Dialect::prepare,
    sniff,
    read: read::read,
    write: Some(write::write),
    rewrite: Some(rewrite::rewrite),
    rewrites_to: "dxf",
    // AutoCAD draws splines up to degree 10, and ezdxf evaluates none above.
    usual_degree: Some(10),
    ..Format::PLAIN
};

fn sniff(source: &Source) -> bool {
    let head = input::head(source.bytes);
    let mut tags = tags::Tags::new(&head, 1).map_while(Result::ok);
    source.bytes.starts_with(binary::SENTINEL)
        || tags.find(|tag| tag.code != tags::COMMENT).is_some_and(|tag| tag.is(0, "SECTION"))
}
