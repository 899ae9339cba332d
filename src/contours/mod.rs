//! Which curves form which contours, and in which order they are cut.

pub mod boolean;
pub mod curve;
pub mod ends;
mod graph;
mod index;
pub mod join;
mod nest;
pub mod order;
pub mod plate;
