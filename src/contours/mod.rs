//! Which curves form which contours.

pub mod boolean;
pub mod join;
