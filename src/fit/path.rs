//! Fits a whole path: decides what stays, fits the rest run by run, and puts it back together.

use super::run::Run;
use super::split::Pieces;
use super::{
    Arcs, Continuity, Effort, Fitted, Form, Spec, arcs, beziers, exact, feasible, lines, remote,
    spline,
};
use crate::error::Result;
use crate::geometry::{BSpline, Bezier, Bounds, Path, Segment};

/// Where the target sets no degree, or one above the source's, more than this gains few points.
const AMPLE_DEGREE: usize = 5;

/// Replaces what `spec` refuses in `path`. `None` if the path can stay as it is.
///
/// Segments that stay are copied bit for bit, ends and corners keep their exact position, and
/// `closed` is kept. In [`Form::Spline`] a path of one segment gives one segment, over the same
/// parameter range, unless the target has no splines. Every number of the result is final: a
/// writer must print it so that it reads back the same.
///
/// Under `spec.simplify` any segment may be replaced, and the start of a loop may move unless it is
/// a corner or the loop is one spline.
pub fn fit_path(path: &Path, spec: &Spec) -> Result<Option<Fitted>> {
    crate::progress::check()?;
    feasible::check_options(spec)?;
    if let Some(simplify) = spec.simplify {
        // An arc that is too remote for the tolerance stays, or is refused further on.
        let arcs = path.segments().iter().filter_map(remote::arc);
        let errors = arcs.filter_map(|arc| feasible::arc_error(arc, spec.tolerance).ok());
        let blur = errors.fold(0.0, f64::max);
        let spec = &Spec { tolerance: spec.tolerance - 2.0 * blur, ..*spec };
        let fitted = super::simplify::fit(path, simplify.corner_angle, spec)?;
        return Ok(fitted.map(|fitted| remote::close_gaps(path, fitted, blur)));
    }
    let asks_more = matches!(spec.continuity, Continuity::C1 | Continuity::G2 | Continuity::C2);
    if path.segments().is_empty()
        || (spec.box_rule.is_none() && !asks_more && spec.accepts.path(path))
    {
        return Ok(None);
    }
    let is_plain = spec.box_rule.is_none() && !asks_more && spec.effort == Effort::Fast;
    let wants_quadratics =
        spec.form == Form::Beziers && spec.accepts.splines && spec.accepts.degree == Some(2);
    if is_plain
        && wants_quadratics
        && let Some(fitted) = beziers::cubic_by_cubic(path, spec)
    {
        return Ok(Some(fitted));
    }
    let bounds = feasible::box_of(path, spec)?;
    let stays = |segment: &Segment| spec.accepts.segment(segment) && !leaves(segment, bounds);
    let mut refit: Vec<bool> = path.segments().iter().map(|segment| !stays(segment)).collect();
    let mut pieces = Pieces::of(path, &refit, spec);
    if asks_more && pieces.mark_rough_joins(spec.continuity, &mut refit) {
        pieces = Pieces::of(path, &refit, spec);
    }
    let refused = path.segments().iter().zip(&refit).filter(|(_, refit)| **refit);
    let Some(highest) = refused.map(|(segment, _)| segment.degree()).max() else { return Ok(None) };
    let degree = match spec.accepts {
        accepts if accepts.splines => {
            accepts.degree.unwrap_or(usize::MAX).min(highest.max(AMPLE_DEGREE))
        }
        accepts if accepts.arcs == Arcs::None => 1,
        _ => 2,
    };
    feasible::check_continuity(spec, degree)?;

    let mut blur = 0.0_f64;
    for (segment, _) in path.segments().iter().zip(&refit).filter(|(_, refit)| **refit) {
        if let Some(arc) = remote::arc(segment) {
            blur = blur.max(feasible::arc_error(arc, spec.tolerance)?);
        }
    }
    let spec = &Spec { tolerance: spec.tolerance - 3.0 * blur, ..*spec };

    let partition = path.partition();
    let mut output = Output { segments: Vec::new(), partition: vec![partition[0]], distance: 0.0 };
    for group in pieces.groups(&refit) {
        if !group.refit {
            output.segments.extend_from_slice(&path.segments()[group.segments.clone()]);
            output.partition.extend(&partition[group.segments.start + 1..=group.segments.end]);
            continue;
        }
        let runs = pieces.runs(group.pieces, degree, bounds, spec);
        if spec.accepts.splines && spec.form == Form::Spline {
            output.add_as_one_spline(runs, degree, blur, spec)?;
        } else {
            for run in runs {
                output.add_as_separate_curves(&run, degree, spec)?;
            }
        }
    }
    output.distance += blur;
    Ok(Some(remote::close_gaps(path, output.finish(path, spec), blur)))
}

/// Whether a segment has control points outside the box. Lines and arcs have none.
fn leaves(segment: &Segment, bounds: Option<Bounds>) -> bool {
    let has_handles = matches!(segment, Segment::Bezier(_) | Segment::Spline(_));
    has_handles && bounds.is_some_and(|bounds| bounds.union(segment.hull()) != bounds)
}

struct Output {
    segments: Vec<Segment>,
    partition: Vec<f64>,
    distance: f64,
}

impl Output {
    /// Gaps of at most `blur` between the runs are closed, as [`remote::close_gaps`] allows for.
    fn add_as_one_spline<'a>(
        &mut self,
        runs: impl Iterator<Item = Run<'a>>,
        degree: usize,
        blur: f64,
        spec: &Spec,
    ) -> Result<()> {
        let mut parts: Vec<BSpline> = Vec::new();
        let mut passed_over = 0.0;
        for run in runs {
            feasible::check_run(&run, degree, spec)?;
            // Between knots one rounding error apart, a part may have no parameters of its own.
            if run.domain().0 >= run.domain().1 {
                passed_over += run.hull.diagonal();
                feasible::check_without_parameters(passed_over, spec)?;
                self.distance = self.distance.max(passed_over);
                continue;
            }
            let (part, distance) = match exact::lower(&run, degree, spec) {
                Some(lowered) => lowered,
                None if degree == 1 && !spec.same_parameter => lines::fit(&run, spec)?,
                None => spline::fit(&run, degree, spec)?,
            };
            self.distance = self.distance.max(distance);
            parts.push(part);
        }
        // Only single spans come out below the degree.
        let degree = parts.iter().map(BSpline::degree).max().unwrap_or(degree);
        let raised = |part: BSpline| {
            if part.degree() == degree {
                part
            } else {
                BSpline::from_beziers(&[part.beziers()[0].elevated(degree)], &part.breaks())
            }
        };
        let joined = parts.into_iter().map(raised).reduce(|mut whole, part| {
            let (start, end) = (whole.end(), part.end());
            let is_near = start.distance(part.start()) <= blur;
            whole.append(&if is_near {
                part.with_ends(start, end)
            } else {
                part.starting_at(start)
            });
            whole
        });
        if let Some(whole) = joined {
            self.partition.push(whole.domain().1);
            self.segments.push(Segment::Spline(whole));
        }
        Ok(())
    }

    fn add_as_separate_curves(&mut self, run: &Run, degree: usize, spec: &Spec) -> Result<()> {
        feasible::check_run(run, degree, spec)?;
        let (curves, distance) = if let Some(line) = exact::straight(run, spec) {
            (vec![Segment::Line(run.start(), run.end())], line)
        } else if degree == 1 {
            let (polyline, distance) = lines::fit(run, spec)?;
            (
                polyline.points().windows(2).map(|ends| Segment::Line(ends[0], ends[1])).collect(),
                distance,
            )
        } else if spec.accepts.splines {
            let (curves, distance) = beziers::fit(run, degree, spec)?;
            (curves.into_iter().map(line_or_bezier).collect(), distance)
        } else {
            let spec = Spec { box_rule: run.bounds.map(super::BoxRule::Given), ..*spec };
            arcs::fit_run(run.pieces, run.ends.map(|end| end.direction().is_none()), &spec)?
        };
        self.distance = self.distance.max(distance);
        self.segments.extend(curves);
        Ok(())
    }

    fn finish(self, source: &Path, spec: &Spec) -> Fitted {
        let is_lone_spline = matches!(self.segments.as_slice(), [Segment::Spline(_)]);
        let has_parameter = spec.accepts.splines && spec.form == Form::Spline && !is_lone_spline;
        let partition = has_parameter.then(|| self.partition.into());
        Fitted {
            path: Path { segments: self.segments, partition, closed: source.closed },
            distance: self.distance,
        }
    }
}

fn line_or_bezier(curve: Bezier) -> Segment {
    if curve.degree() == 1 {
        Segment::Line(curve.start(), curve.end())
    } else {
        Segment::Bezier(curve)
    }
}
