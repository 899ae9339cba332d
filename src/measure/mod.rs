//! Proven distances between curves, and continuity at joins.

pub mod contacts;
pub mod continuity;
pub mod cubic;
mod difference;
pub mod hausdorff;
pub mod monotone;
pub mod nearest;
mod proof;
#[cfg(test)]
mod proof_tests;
pub mod surface;

pub use difference::Difference;
pub use proof::{
    Link, Proof, allowance_at, parametric_bound, prove, prove_at_equal_parameter,
    rounding_allowance,
};
