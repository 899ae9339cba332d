//! Surfaces: the fit of one, and whole models through the command.

#[cfg(all(feature = "cli", feature = "step", feature = "iges"))]
#[path = "../common/mod.rs"]
mod common;
#[cfg(all(feature = "cli", feature = "step", feature = "iges"))]
mod files;
mod fitting;
#[cfg(all(feature = "cli", feature = "step", feature = "iges"))]
mod models;
mod oracle;

/// `CURVEPORT_SWEEP=1000000` runs the long sweep, in which a surface stands for a hundred curves.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CURVEPORT_SWEEP").map_or(usual, |count| count.parse::<u64>().unwrap() / 100)
}
