//! Banded least squares, with bounds and with reweighting. Numbers only, no curves.

pub mod band;
pub mod blocks;
pub mod bvls;
mod double;
pub mod lawson;
pub mod qp;
pub mod windows;
