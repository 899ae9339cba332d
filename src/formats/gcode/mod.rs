//! G-code for lasers, routers and plotters: the part of RS274/NGC that Grbl and LinuxCNC share.

mod block;
mod controller;
mod moves;
mod options;
mod read;
mod setup;
mod write;

pub use options::{GcodeOptions, Operation};
pub use setup::Machining;

use super::{Conventions, Format, Source, input};
use crate::drawing::Unit;
use crate::fit::{Accepts, Arcs};

pub const FORMAT: Format = Format {
    name: "gcode",
    extensions: &["gcode", "nc", "ngc"],
    conventions: Conventions {
        flat: true,
        units: &[Unit::Millimetre, Unit::Inch],
        ..Conventions::CAD
    },
    sniff,
    read: read::read,
    write: Some(write::write),
    rewrites_to: "gcode",
    machine: Some("grbl"),
    accepts: Accepts { degree: None, rational: false, splines: false, arcs: Arcs::Circular },
    ..Format::PLAIN
};

/// A program has no signature. It is words and comments, up to a move or one of the usual modes.
fn sniff(source: &Source) -> bool {
    let head = input::head(source.bytes);
    let mut blocks = input::lines(&head).map_while(|(_, line)| block::Block::parse(line, 1).ok());
    let usual = [0, 10, 20, 30, 170, 200, 210, 900, 910];
    blocks.any(|block| block.g.iter().any(|code| usual.contains(code)))
}
