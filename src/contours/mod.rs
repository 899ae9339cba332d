//! Which curves form which contours.

pub mod join;
