//! The fewest pieces within a tolerance: splines, TrueType quadratics, arcs and lines.

pub mod arcs;
mod beziers;
mod cusps;
mod exact;
mod feasible;
mod lines;
mod options;
mod path;
pub mod quadratic;
mod remote;
mod rounding;
mod run;
mod simplify;
mod spec;
mod spline;
mod split;
pub mod surface;
pub mod truetype;

pub use feasible::arc_error;
pub use options::{FitOptions, fit};
pub use path::fit_path;
pub use simplify::facet_sags;
pub use spec::{
    Accepts, Arcs, BoxRule, Continuity, Effort, Fitted, Form, Rounding, Simplify, Spec,
};
