//! Fits one spline to a whole run, with few spans, and proves it.
//!
//! Least squares alternates with moving each sample to the nearest place on the fit. Error along
//! the curve is weighed lightly, so the fit is free to slide, which makes this a damped
//! Gauss-Newton method on the distance between the shapes.
//!
//! Constants in this folder whose comments derive no value were tuned on splines from CAD files, on
//! vector art and on random curves. They steer only the search: the proof decides what is written.

mod ends;
mod frame;
mod interpolant;
mod joins;
mod kernel;
mod knots;
mod model;
mod outcome;
mod samples;
mod search;
mod windows;

use self::model::{Layout, Model};
use self::search::Search;
use super::rounding::{self, Grid};
use super::run::Run;
use super::{Continuity, Effort, Form, Spec, feasible, lines};
use crate::error::Result;
use crate::geometry::{BSpline, Bezier};
use crate::measure::{Link, Proof, prove, prove_at_equal_parameter};
use crate::parallel;

/// Rounds of adding spans where the proof fails, before the fit stops sliding.
const SLIDING_REPAIRS: usize = 10;
/// Past this many spans of one length, the thorough search can take minutes at a sharp turn.
const MANY_EVEN_SPANS: usize = 1000;
/// Above this degree the control points of a separate curve lie far from it. A box then holds most
/// of them, and the bounded solver can take minutes.
const BOXED_DEGREE: usize = 10;
/// Halving a span more often than a number has bits cannot help.
const HALVINGS: usize = 64;

/// A spline of `degree` with simple knots, rounded, and its proven distance.
pub fn fit(run: &Run, degree: usize, spec: &Spec) -> Result<(BSpline, f64)> {
    if (degree, spec.effort) == (3, Effort::Fast)
        && let Some(quick) = interpolant::fit(run, spec)
    {
        return Ok(quick);
    }
    let damping = if spec.same_parameter { Layout::EQUAL_PARAMETER } else { Layout::LIGHT_DAMPING };
    let layout = Layout { degree, multiplicity: 1, uniform: false, damping };
    let mut windows = fit_windows(run, layout, spec)?.into_iter();
    let (mut whole, mut distance) = windows
        .next()
        .map(|first| (first.spline, first.proof.bound))
        .ok_or_else(|| feasible::not_proven(run))?;
    let (first_spans, mut moved) = (whole.span_count(), 0.0_f64);
    for window in windows {
        moved = moved.max(windows::continue_smoothly(&mut whole, &window.spline));
        distance = distance.max(window.proof.bound);
    }
    // A span can be moved from both of its ends.
    distance += 2.0 * moved;
    let is_inside = whole.points().iter().all(|&point| run.clamp(point) == point);
    if whole.span_count() == first_spans || distance <= spec.tolerance && is_inside {
        return Ok((whole, distance));
    }
    fit_in(run, layout, spec).map(|proven| (proven.spline, proven.proof.bound))
}

/// The spans of a spline of `degree` as separate curves, rounded, and their proven distance.
pub fn fit_beziers(run: &Run, degree: usize, spec: &Spec) -> Result<(Vec<Bezier>, f64)> {
    let degree = if run.bounds.is_some() { degree.min(BOXED_DEGREE) } else { degree };
    // Each span costs its full degree in points, so it should have all the freedom that it may.
    let kept_derivatives =
        if matches!(spec.continuity, Continuity::C0 | Continuity::G1 | Continuity::C1) {
            1
        } else {
            2
        };
    let multiplicity = degree.saturating_sub(kept_derivatives).max(1);
    let uniform = degree == 2 || spec.continuity.is_parametric();
    let windows = fit_windows(
        run,
        Layout { degree, multiplicity, uniform, damping: Layout::LIGHT_DAMPING },
        spec,
    )?;
    let distance = windows.iter().map(|window| window.proof.bound).fold(0.0, f64::max);
    Ok((windows.into_iter().flat_map(|window| window.curves).collect(), distance))
}

/// The fit of each window of a run, or the one fit of a short run.
fn fit_windows(run: &Run, layout: Layout, spec: &Spec) -> Result<Vec<Candidate>> {
    // The search squares the tolerance, and gains nothing from one that dwarfs the curve.
    let ample = (1e6 * run.hull.magnitude()).max(1e-100);
    let spec = &Spec { tolerance: spec.tolerance.min(ample), ..*spec };
    let windows = windows::cut(run, layout, spec)?;
    if windows.is_empty() {
        return Ok(vec![fit_in(run, layout, spec)?]);
    }
    // Leaves room for the rounding error of putting the windows together.
    let spec =
        Spec { tolerance: spec.tolerance - feasible::allowance(run, layout.degree), ..*spec };
    let fits: Result<Vec<Candidate>> =
        parallel::map(&windows, |window| fit_in(&window.run(run), layout, &spec))
            .into_iter()
            .collect();
    feasible::check_count(fits.iter().flatten().map(|fit| fit.curves.len() as f64).sum())?;
    fits
}

/// A rounded fit. The proof is of `curves`, which in [`Form::Spline`] are the spans of `spline`.
struct Candidate {
    spline: BSpline,
    curves: Vec<Bezier>,
    proof: Proof,
    /// How often spans were added after the search.
    repairs: usize,
}

/// At a tolerance that is tiny beside the curve, the thorough search can lose its way in a sharp
/// turn. There the quick one goes first, and sets it a limit.
fn fit_in(run: &Run, layout: Layout, spec: &Spec) -> Result<Candidate> {
    let is_fine = spec.effort == Effort::Compact && spec.tolerance < 1e-7 * run.hull.diagonal();
    let quickly = || try_layouts(run, layout, &Spec { effort: Effort::Fast, ..*spec }, usize::MAX);
    let Some(Ok(quick)) = is_fine.then(quickly) else {
        return try_layouts(run, layout, spec, usize::MAX);
    };
    let spans = quick.curves.len();
    if layout.uniform && spans > MANY_EVEN_SPANS {
        return Ok(quick);
    }
    let thorough = try_layouts(run, layout, spec, 2 * spans);
    Ok(thorough.ok().filter(|found| found.curves.len() <= spans).unwrap_or(quick))
}

/// Tries ever more cautious layouts. The last does not slide, and is sure to converge unless it
/// needs more than `most_spans`.
fn try_layouts(run: &Run, layout: Layout, spec: &Spec, most_spans: usize) -> Result<Candidate> {
    let mut best: Option<Candidate> = None;
    if layout.slides() {
        // Spans that far outnumber the chords mean that the search has run away, as it can on a
        // straight run that starts at next to no speed. Sharp turns take a few dozen.
        let plausible = 256.0 + 8.0 * lines::predicted_chords(run, spec.tolerance);
        let most_spans = most_spans.min(plausible as usize);
        let cautious = [
            Layout { damping: Layout::HEAVY_DAMPING, ..layout },
            Layout { damping: Layout::HEAVY_DAMPING, uniform: false, ..layout },
        ];
        for layout in [layout].iter().chain(&cautious[..1 + usize::from(layout.uniform)]) {
            let Some(found) = search_and_repair(run, *layout, spec, most_spans)? else { continue };
            // Many repairs mean that the search lost its way, and may have left spans in a heap.
            let is_sound = found.repairs <= 2 || spec.effort == Effort::Fast && found.repairs <= 4;
            best =
                Some(best.filter(|best| best.curves.len() <= found.curves.len()).unwrap_or(found));
            if is_sound || layout.damping == Layout::HEAVY_DAMPING {
                break;
            }
        }
    }
    let last_resort = Layout { uniform: false, damping: Layout::EQUAL_PARAMETER, ..layout };
    match best {
        Some(best) => Ok(best),
        None => search_and_repair(run, last_resort, spec, most_spans)?
            .ok_or_else(|| feasible::not_proven(run)),
    }
}

/// Searches by samples, then adds spans wherever the proof fails. Without sliding this is the
/// last resort: least squares at equal parameter converges as the failing spans are halved.
fn search_and_repair(
    run: &Run,
    layout: Layout,
    spec: &Spec,
    most_spans: usize,
) -> Result<Option<Candidate>> {
    let room = spec.tolerance - feasible::allowance(run, layout.degree);
    // Samples miss the peaks of the error by a little, and rounding needs its part.
    let (density, share) = match spec.effort {
        Effort::Compact => (7, 0.97),
        Effort::Fast => (4, 0.85),
    };
    let density = density + (2 * layout.degree).saturating_sub(6) + 3 * (layout.multiplicity - 1);
    let mut model = Model::new(run, layout, spec.tolerance, density);
    let mut search =
        Search { model: &mut model, goal: share * room, effort: spec.effort, most_spans };
    search.run()?;
    let mut densified = false;
    for repair in 0..if layout.slides() { SLIDING_REPAIRS } else { HALVINGS } {
        let model = &mut *search.model;
        let (mut errors, mut limit) = (model.state.errors.clone(), search.goal);
        if model.state.error() <= room {
            let links = if layout.slides() { model.links() } else { Vec::new() };
            let candidate = round_and_prove(model, &links, spec);
            if candidate.proof.bound <= spec.tolerance {
                let is_clean = !layout.slides() || !model.backtracks(&candidate.curves, &links);
                return Ok(is_clean.then_some(Candidate { repairs: repair, ..candidate }));
            }
            (errors, limit) = (candidate.proof.pieces, spec.tolerance);
            if !std::mem::replace(&mut densified, true) {
                // The samples missed something: look closer before spending a span.
                model.density *= 2;
                model.set_breaks(model.state.curve.breaks.clone());
                search.polish();
                continue;
            }
        }
        let failing: Vec<bool> = errors.iter().map(|&error| error > limit).collect();
        let halve = repair >= 4 || errors.iter().any(|&error| error > 8.0 * limit);
        let breaks = knots::relieve(&model.state.curve.breaks, &failing, halve);
        if breaks.len() - 1 > most_spans {
            break;
        }
        feasible::check_count(breaks.len() as f64)?;
        model.set_breaks(breaks);
        if model.state.spans() <= failing.len() {
            break;
        }
        search.polish();
    }
    Ok(None)
}

/// The fit on the coarsest grid that the proof accepts, or else on a fine one with its failed proof.
fn round_and_prove(model: &Model, links: &[Link], spec: &Spec) -> Candidate {
    let (run, exact) = (model.run, model.spline());
    let on = |grid: Grid| {
        let spline = if spec.form == Form::Spline {
            rounding::spline(&exact, run, grid)
        } else {
            exact.clone()
        };
        let curves = match spec.form {
            Form::Spline => spline.beziers(),
            Form::Beziers
                if model.layout.uniform
                    && exact.degree() == 2
                    && run.has_geometric_ends()
                    && (run.hull.min.z, run.hull.max.z) == (0.0, 0.0) =>
            {
                let (off_curve, mut curves) =
                    (&exact.points()[1..exact.points().len() - 1], Vec::new());
                rounding::implied_quadratics(off_curve, run, grid, &mut curves);
                curves
            }
            Form::Beziers => rounding::beziers(&exact, run, grid, spec.continuity),
        };
        let proof = if model.layout.slides() {
            prove(run.pieces, &curves, links, spec.tolerance)
        } else {
            prove_at_equal_parameter(
                (run.pieces, run.breaks),
                (&curves, &model.state.curve.breaks),
                spec.tolerance,
            )
        };
        Candidate { spline, curves, proof, repairs: 0 }
    };
    let slack = rounding::slack(&exact, spec.tolerance, model.state.error());
    let safe = Grid::finer_than(slack * 0.5);
    let bold = Grid::finer_than(slack * if spec.form == Form::Beziers { 4.0 } else { 1.5 });
    let first = (spec.effort == Effort::Compact && bold != safe).then(|| on(bold));
    first.filter(|first| first.proof.bound <= spec.tolerance).unwrap_or_else(|| on(safe))
}
