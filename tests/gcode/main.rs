//! G-code: programs as written, and as read.
#![cfg(all(feature = "cli", feature = "svg"))]

#[path = "../common/mod.rs"]
mod common;
mod grbl;
mod reading;
mod writing;
