//! What the reduction of a document is asked for.

use crate::convert::options::{allow, tolerance};
use crate::convert::{InputOptions, Length};
use crate::drawing::LossKind;
use crate::error::{Error, Result};
use crate::fit::BoxRule;
use crate::options::OptionKind::Text;
use crate::options::parse::{count, number, word};
use crate::options::{Declare, Declared, NoOption, Parser, Slot, group, option, options, switch};
use crate::reduce::{self, Basis, ControlBox, End, Norm, Solver};

options! {
    /// What [`reduce_document`](crate::reduce_document) aims for. Start from the default, give
    /// `method` its degrees, and set what else you need.
    #[derive(Clone, Debug)]
    pub struct ReduceOptions {
        /// The degrees, and the conditions on the optimum.
        pub method: reduce::Options = group("Reduction"),
        /// Fail, and write nothing, if the proven distance is above this: 0.01mm, 0.1% or a number.
        pub tolerance: Option<Length> = tolerance().under("Reduction"),
        /// Fail, and write nothing, if anything would be left out or skipped.
        pub strict: bool = switch("strict").under("Output"),
        /// The losses that `strict` accepts, such as colour, or style for all styling.
        pub allow: Vec<LossKind> = allow(),
        /// How to read the input.
        pub input: InputOptions = group("Input"),
        /// Keep the curves in the report, for [`Report::to_html`](crate::Report::to_html).
        pub keep_curves: bool = NoOption,
    }
}

impl Default for ReduceOptions {
    fn default() -> Self {
        Self {
            method: reduce::Options { degrees: Vec::new(), ..reduce::Options::new(0) },
            tolerance: None,
            strict: false,
            allow: Vec::new(),
            input: InputOptions::default(),
            keep_curves: false,
        }
    }
}

const SOLVERS: &[(&str, Solver)] = &[("bvls", Solver::Bvls), ("qp", Solver::Qp)];
const BASES: &[(&str, Basis)] =
    &[("bezier", Basis::Bezier), ("wang-ball", Basis::WangBall), ("said-ball", Basis::SaidBall)];

/// The numerics know nothing of text, so their options are declared here.
impl Declared for reduce::Options {
    fn slots(&mut self) -> Vec<Slot<'_>> {
        let slots = [
            option("degree", "M[,M...]", count::<usize>().listed()).short('d').slots(
                &mut self.degrees,
                &["The degree of the result: one for all segments, or one for each."],
            ),
            option("ends", "A[,B]", Parser::new(Text, parse_ends)).slots(
                &mut self.ends,
                &["What the start and the end keep: free, c0, c1, c2, ..., g1, c1g2 or g2.", "Default: c0."],
            ),
            option("norm", "NORM", Parser::new(Text, parse_norm)).slots(
                &mut self.norm,
                &["What to minimise: l2, weighted (by 2t(1-t)) or samples:N (the sum over t = k/N).", "Default: l2."],
            ),
            option("box", "BOX", Parser::new(Text, parse_box)).slots(
                &mut self.control_box,
                &["Keep the control points that the ends leave free in a box:", "hull, X0,Y0,X1,Y1, or six numbers in 3D."],
            ),
            option("box_margin", "D", number())
                .slots(&mut self.box_margin, &["Grow the box by this much on every side."]),
            option("solver", "SOLVER", word(SOLVERS)).slots(
                &mut self.solver,
                &["The method for the box. Both find the same optimum. Default: bvls."],
            ),
            option("max_iterations", "K", count::<usize>()).slots(
                &mut self.max_iterations,
                &["Stop the solver early, with a result that meets every condition."],
            ),
            option("joins", "cR[,cR...]", Parser::new(Text, parse_join).listed()).slots(
                &mut self.joins,
                &[
                    "Optimise each whole curve, with this continuity at all joins or at each.",
                    "A closed curve is joined across its seam too, unless `ends` is given.",
                    "Default: each segment alone.",
                ],
            ),
            switch("pin_joins").slots(&mut self.pin_joins, &["Keep the joins where they are."]),
            switch("stepwise").slots(
                &mut self.stepwise,
                &["Lower one degree at a time, by blending. The result is the same."],
            ),
            option("basis", "BASIS", word(BASES)).slots(
                &mut self.basis,
                &["The basis of the control points that are written. Default: the input's."],
            ),
        ];
        slots.into_iter().flatten().collect()
    }
}

fn parse_ends(text: &str) -> Result<[End; 2]> {
    let one = |word: &str| {
        let word = word.trim().to_ascii_lowercase();
        let named = [End::Free, End::G1, End::C1G2, End::G2];
        let end = named.into_iter().find(|end| end.to_string() == word);
        end.or_else(|| parse_join(&word).ok().map(End::C)).ok_or_else(|| {
            Error::usage("give one or two of free, c0, c1, c2, ..., g1, c1g2 and g2")
        })
    };
    let (start, end) = text.split_once(',').unwrap_or((text, text));
    Ok([one(start)?, one(end)?])
}

fn parse_join(text: &str) -> Result<usize> {
    match text.trim().to_ascii_lowercase().as_str() {
        "g0" => Ok(0),
        word => word.strip_prefix('c').and_then(|order| order.parse().ok()).ok_or_else(|| {
            Error::usage("a join is c0, c1, c2, ...: geometric joins are not linear conditions")
                .with_remedy("convert, with `continuity`, keeps those")
        }),
    }
}

fn parse_norm(text: &str) -> Result<Norm> {
    match text.to_ascii_lowercase().as_str() {
        "l2" => Some(Norm::L2),
        "weighted" => Some(Norm::Weighted),
        word => {
            word.strip_prefix("samples:").and_then(|count| count.parse().ok()).map(Norm::Samples)
        }
    }
    .ok_or_else(|| Error::usage("give l2, weighted or samples:N, such as samples:20"))
}

fn parse_box(text: &str) -> Result<ControlBox> {
    match text.parse()? {
        BoxRule::Hull => Ok(ControlBox::Hull),
        BoxRule::Given(bounds) => Ok(ControlBox::Given(bounds)),
        BoxRule::Tight => Err(Error::usage(
            "control points come as near as the curve's own box only when segments are added",
        )
        .with_remedy("use hull, give the box's corners, or use convert")),
    }
}
