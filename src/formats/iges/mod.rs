//! IGES 5.3, in its fixed ASCII form: curves and edges in, a wireframe out, and models edited.

mod array;
mod cards;
mod conic;
mod curves;
mod edges;
mod faces;
mod file;
mod global;
mod graph;
mod nets;
mod read;
mod record;
mod rewrite;
mod splice;
mod structure;
mod surfaces;
#[cfg(test)]
mod tests;
mod usage;
mod write;

use super::{Conventions, Format};
use crate::drawing::Color;

pub const FORMAT: Format = Format {
    name: "iges",
    extensions: &["igs", "iges"],
    conventions: Conventions::WORKSHOP,
    sniff: |source| {
        file::sniff(&super::input::head(source.bytes)) || file::check_form(source.bytes).is_err()
    },
    read: read::read,
    write: Some(write::write),
    rewrite: Some(rewrite::rewrite),
    rewrites_to: "iges",
    ..Format::PLAIN
};

/// The colours with the numbers 1 to 8.
const COLORS: [Color; 8] = [
    Color(0, 0, 0),
    Color(255, 0, 0),
    Color(0, 255, 0),
    Color(0, 0, 255),
    Color(255, 255, 0),
    Color(255, 0, 255),
    Color(0, 255, 255),
    Color(255, 255, 255),
];

/// The numbers of the entity types.
mod kind {
    pub const NULL: u32 = 0;
    pub const CIRCULAR_ARC: u32 = 100;
    pub const COMPOSITE_CURVE: u32 = 102;
    pub const CONIC_ARC: u32 = 104;
    pub const COPIOUS_DATA: u32 = 106;
    pub const PLANE: u32 = 108;
    pub const LINE: u32 = 110;
    pub const PARAMETRIC_SPLINE: u32 = 112;
    pub const PARAMETRIC_SURFACE: u32 = 114;
    pub const POINT: u32 = 116;
    pub const RULED_SURFACE: u32 = 118;
    pub const SURFACE_OF_REVOLUTION: u32 = 120;
    pub const TABULATED_CYLINDER: u32 = 122;
    pub const DIRECTION: u32 = 123;
    pub const MATRIX: u32 = 124;
    pub const FLASH: u32 = 125;
    pub const B_SPLINE_CURVE: u32 = 126;
    pub const B_SPLINE_SURFACE: u32 = 128;
    pub const OFFSET_CURVE: u32 = 130;
    pub const CONNECT_POINT: u32 = 132;
    pub const OFFSET_SURFACE: u32 = 140;
    pub const BOUNDARY: u32 = 141;
    pub const CURVE_ON_SURFACE: u32 = 142;
    pub const BOUNDED_SURFACE: u32 = 143;
    pub const TRIMMED_SURFACE: u32 = 144;
    pub const SOLID_ASSEMBLY: u32 = 184;
    pub const SOLID: u32 = 186;
    pub const PLANE_SURFACE: u32 = 190;
    pub const CYLINDER: u32 = 192;
    pub const CONE: u32 = 194;
    pub const SPHERE: u32 = 196;
    pub const TORUS: u32 = 198;
    pub const SUBFIGURE: u32 = 308;
    pub const COLOR: u32 = 314;
    pub const NETWORK_SUBFIGURE: u32 = 320;
    pub const ASSOCIATIVITY: u32 = 402;
    pub const PROPERTY: u32 = 406;
    pub const SUBFIGURE_INSTANCE: u32 = 408;
    pub const RECTANGULAR_ARRAY: u32 = 412;
    pub const CIRCULAR_ARRAY: u32 = 414;
    pub const NETWORK_INSTANCE: u32 = 420;
    pub const SOLID_INSTANCE: u32 = 430;
    pub const VERTEX_LIST: u32 = 502;
    pub const EDGE_LIST: u32 = 504;
    pub const LOOP: u32 = 508;
    pub const FACE: u32 = 510;
    pub const SHELL: u32 = 514;
}

/// Forms of the property entity.
mod property {
    pub const LEVELS: i32 = 1;
    pub const LEVEL_NAME: i32 = 3;
    pub const NAME: i32 = 15;
}
