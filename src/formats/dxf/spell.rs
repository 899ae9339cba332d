//! Chooses the entities that spell a path in a dialect. No curve moves beyond rounding error.

use std::f64::consts::{PI, TAU};

use crate::formats::dialect::{Dialect, Polylines, Quadratics, Splines, is_level};
use crate::formats::jumps::unbroken_parts;
use crate::geometry::{Arc, BSpline, Bezier, Path, Point, Segment};

/// An arc that falls short of a turn by fewer radians than this is written as two. Readers take
/// angles that agree to 9 digits for equal, and 2π to 7 digits for a turn.
const NEARLY_WHOLE: f64 = 1e-5;
/// An arc of fewer radians than this is written as a line, since its two angles may agree to 9 digits.
/// It sags by less than the rounding error of its radius.
const NEARLY_STRAIGHT: f64 = 2e-8;

/// What one entity or hatch edge holds.
pub enum Piece {
    Line(Point, Point),
    /// Circular or elliptical.
    Arc(Arc),
    Spline(BSpline),
    /// Each vertex has the bulge of the segment that leaves it. A `level` one has a single Z.
    Polyline {
        vertices: Vec<(Point, f64)>,
        closed: bool,
        level: bool,
    },
}

/// `lightweight` says whether the file can hold LWPOLYLINE.
pub fn spell(path: &Path, dialect: &Dialect, lightweight: bool) -> Vec<Piece> {
    let polylines = match dialect.polylines {
        Polylines::Lightweight if !lightweight => Polylines::None,
        polylines => polylines,
    };
    let contour = if path.closed { path.segments.len() } else { 0 };
    let mut speller = Speller { dialect, polylines, contour, pieces: Vec::new(), run: Vec::new() };
    for chain in path.segments.chunk_by(join_smoothly) {
        match chain {
            [Segment::Line(start, end)] => speller.line(*start, *end),
            [Segment::Arc(arc)] => speller.arc(arc),
            [single] => speller.spline(single.to_spline()),
            _ => {
                let curves: Vec<Bezier> = chain.iter().flat_map(Segment::beziers).collect();
                let breaks: Vec<f64> = (0..=curves.len()).map(|i| i as f64).collect();
                speller.spline(BSpline::from_beziers(&curves, &breaks));
            }
        }
    }
    speller.end_run();
    speller.pieces
}

/// Bézier curves that go on without a corner make one SPLINE. At a corner a new one begins, since
/// programs that draw a spline by even steps would cut it.
fn join_smoothly(before: &Segment, next: &Segment) -> bool {
    let (Segment::Bezier(a), Segment::Bezier(b)) = (before, next) else { return false };
    let tangents = a.end_tangent().zip(b.start_tangent());
    a.degree() == b.degree()
        && a.end() == b.start()
        && tangents.is_some_and(|(a, b)| a.angle_to(b) < 0.01)
}

/// The size of the numbers from which the ends of a segment are computed.
fn reach(segment: &Segment) -> f64 {
    match segment {
        Segment::Arc(arc) => arc.reach(),
        _ => segment.start().magnitude().max(segment.end().magnitude()),
    }
}

/// Whether two segments that follow each other in a path are not parted by a jump.
fn follows(before: &Segment, next: &Segment) -> bool {
    (before.end() - next.start()).magnitude() <= 1e-13 * reach(before).max(reach(next))
}

/// An end of each of two segments.
pub type Ends<'a> = [(Point, &'a Segment); 2];

pub fn joint<'a>(before: &'a Segment, next: &'a Segment) -> Ends<'a> {
    [(before.end(), before), (next.start(), next)]
}

/// Whether two ends are one point, to the rounding error of a few transforms. The far centre of a
/// flat arc widens that only by what the reported distance counts for it.
pub fn meet(ends: Ends) -> bool {
    let blur = |(_, segment): (Point, &Segment)| {
        let size = segment.start().magnitude().max(segment.end().magnitude());
        (1e-13 * reach(segment)).min(1e-12 * size + 8.0 * f64::EPSILON * reach(segment))
    };
    (ends[0].0 - ends[1].0).magnitude() <= blur(ends[0]).max(blur(ends[1]))
}

/// The size of the bulge that an arc has in a polyline.
pub fn bulge_of(arc: &Arc) -> f64 {
    (arc.sweep / 4.0).tan().abs()
}

/// Whether a segment lies in the XY plane, or is no further from it than rounding error.
pub fn is_on_ground(segment: &Segment) -> bool {
    segment.start().z.abs().max(segment.end().z.abs()) <= 1e-13 * reach(segment)
}

/// The least step between two knots that differ.
pub fn least_knot_step(spline: &BSpline) -> f64 {
    let steps = spline.knots().windows(2).map(|pair| pair[1] - pair[0]);
    steps.filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min)
}

/// The same curve with its knots `gap` apart or more. A power of two scales them exactly.
fn spread(spline: BSpline, gap: f64) -> BSpline {
    let factor = (gap / least_knot_step(&spline)).log2().ceil().exp2();
    if !(factor > 1.0 && factor.is_finite()) {
        return spline;
    }
    let knots = spline.knots().iter().map(|knot| knot * factor).collect();
    let weights = spline.weights().map(<[f64]>::to_vec);
    BSpline::from_parts(spline.degree(), spline.points().to_vec(), knots, weights)
}

/// The shortest nearby decimal for a number that was computed from others of size `reach`:
/// 10 for 9.999999999999998. It moves by no more than the rounding error that it already has.
pub fn shortest(value: f64, reach: f64) -> f64 {
    let scale = 10f64.powi((11.0 - reach.log10()).clamp(0.0, 22.0) as i32);
    let short = (value * scale).round() / scale;
    if (short - value).abs() <= 4.0 * f64::EPSILON * reach { short } else { value }
}

/// Whether a quadratic has the knots that a reader who ignores them assumes.
pub fn is_uniform(spline: &BSpline) -> bool {
    let (from, to) = spline.domain();
    let inner = &spline.knots()[spline.degree()..=spline.points().len()];
    let step = (to - from) / (inner.len() - 1) as f64;
    inner.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= 1e-9 * step)
}

/// Whether the dialect needs this spline at a higher degree.
pub fn needs_raising(spline: &BSpline, dialect: &Dialect) -> bool {
    spline.degree() == 2
        && match dialect.quadratics {
            Quadratics::Any => false,
            Quadratics::Uniform => dialect.splines != Splines::Bezier && !is_uniform(spline),
            Quadratics::None => true,
        }
}

/// An unbroken quadratic as a cubic that is as smooth: each knot stands once more.
fn raised(spline: &BSpline) -> BSpline {
    let cubics: Vec<Bezier> = spline.beziers().iter().map(|span| span.elevated(3)).collect();
    if spline.weights().is_some() {
        return BSpline::from_beziers(&cubics, &spline.breaks());
    }
    let mut points = vec![spline.start()];
    for (cubic, (_, count)) in cubics.iter().zip(spline.multiplicities().skip(1)) {
        points.extend(&cubic.points()[1..if count == 1 { 3 } else { 4 }]);
    }
    let knots =
        spline.multiplicities().flat_map(|(knot, count)| std::iter::repeat_n(knot, count + 1));
    BSpline::from_parts(3, points, knots.collect(), None)
}

/// A spline in parts whose knots a SPLINE can count, which it does in 16 bits.
fn countable(spline: BSpline) -> Vec<BSpline> {
    const MOST: usize = i16::MAX as usize;
    if spline.knots().len() <= MOST {
        return vec![spline];
    }
    let inner = MOST - 2 * (spline.degree() + 1);
    let mut cuts: Vec<f64> = spline.knots().iter().step_by(inner).copied().collect();
    cuts.push(spline.domain().1);
    cuts.dedup();
    cuts.windows(2).map(|pair| spline.part(pair[0], pair[1])).collect()
}

struct Speller<'a> {
    dialect: &'a Dialect,
    polylines: Polylines,
    /// The number of segments in the path, if it is a contour.
    contour: usize,
    pieces: Vec<Piece>,
    /// Lines and level circular arcs that meet, and so can be one polyline.
    run: Vec<Segment>,
}

impl Speller<'_> {
    fn line(&mut self, start: Point, end: Point) {
        self.extend_run(Segment::Line(start, end));
    }

    fn arc(&mut self, arc: &Arc) {
        if arc.radius().is_some_and(|radius| radius > 0.0) {
            let may_bulge = self.dialect.bulges && bulge_of(arc) >= self.dialect.bulge_range[0];
            if may_bulge && is_level(arc) && !arc.is_full() {
                return self.extend_run(Segment::Arc(*arc));
            }
            return self.push(Piece::Arc(*arc));
        }
        let arc = arc.principal();
        // Readers refuse a thinner ellipse. It is one seen edge on, which runs to and fro.
        if arc.v.length() > 1e-10 * arc.u.length() {
            return self.push(Piece::Arc(arc));
        }
        let (from, way) = (arc.start_angle / PI, arc.sweep.signum());
        let turns = (1..=2).map(|i| ((from * way).floor() + f64::from(i)) * way * PI);
        let turns = turns.filter(|angle| (angle - arc.start_angle).abs() < arc.sweep.abs());
        let mut start = arc.start();
        for end in turns.map(|angle| arc.point_at(angle)).chain([arc.end()]) {
            self.line(std::mem::replace(&mut start, end), end);
        }
    }

    fn spline(&mut self, spline: BSpline) {
        for part in unbroken_parts(spline) {
            if part.degree() == 1 {
                part.points().windows(2).for_each(|pair| self.line(pair[0], pair[1]));
                continue;
            }
            let part = if needs_raising(&part, self.dialect) { raised(&part) } else { part };
            if self.dialect.splines == Splines::Bezier {
                for span in part.beziers() {
                    self.push(Piece::Spline(BSpline::from_bezier(&span, 0.0, 1.0)));
                }
            } else {
                for part in countable(spread(part, self.dialect.knot_gap)) {
                    self.push(Piece::Spline(part));
                }
            }
        }
    }

    fn push(&mut self, piece: Piece) {
        self.end_run();
        self.add(piece);
    }

    fn add(&mut self, piece: Piece) {
        let is_nearly_whole = |arc: &Arc| {
            TAU - arc.sweep.abs() < NEARLY_WHOLE || bulge_of(arc) > self.dialect.bulge_range[1]
        };
        match piece {
            Piece::Arc(arc) if arc.sweep.abs() < NEARLY_STRAIGHT => {
                self.pieces.push(Piece::Line(arc.start(), arc.end()));
            }
            Piece::Arc(arc) if !arc.is_full() && is_nearly_whole(&arc) => {
                self.pieces.extend(arc.halves().map(Piece::Arc));
            }
            piece => self.pieces.push(piece),
        }
    }

    fn extend_run(&mut self, segment: Segment) {
        if self.run.last().is_some_and(|before| !follows(before, &segment)) {
            self.end_run();
        }
        self.run.push(segment);
    }

    fn end_run(&mut self) {
        let run = std::mem::take(&mut self.run);
        let is_flat = |segment: &Segment| {
            (segment.start().z - segment.end().z).abs() <= 1e-13 * reach(segment)
        };
        let has_arcs = run.iter().any(|segment| matches!(segment, Segment::Arc(_)));
        let in_space = !run.iter().all(is_flat) && !has_arcs && self.polylines == Polylines::Any;
        let may_chain = |segment: &Segment| {
            (in_space || self.polylines != Polylines::None && is_flat(segment))
                && (self.dialect.elevation || is_on_ground(segment))
        };
        let chains: Vec<_> = run.chunk_by(|a, b| may_chain(a) && may_chain(b)).collect();
        for chain in chains {
            self.add(match *chain {
                [Segment::Line(start, end)] => Piece::Line(start, end),
                [Segment::Arc(arc)] => Piece::Arc(arc),
                _ => polyline(chain, !in_space, chain.len() == self.contour),
            });
        }
    }
}

/// For two or more lines and level circular arcs that meet.
fn polyline(chain: &[Segment], level: bool, is_contour: bool) -> Piece {
    let last = &chain[chain.len() - 1];
    let closed = is_contour && follows(last, &chain[0]) || meet(joint(last, &chain[0]));
    let mut vertices = Vec::with_capacity(chain.len() + 1);
    let shortened =
        |point: Point, segment: &Segment| point.map(|value| shortest(value, reach(segment)));
    let mut before = closed.then_some(last);
    for segment in chain {
        // The ends of a line are stored and those of an arc computed, the smaller the better.
        let start = match (before, segment) {
            (_, Segment::Line(start, _)) | (Some(Segment::Line(_, start)), _) => *start,
            (Some(before), _) if reach(before) < reach(segment) => shortened(before.end(), before),
            _ => shortened(segment.start(), segment),
        };
        before = Some(segment);
        let Segment::Arc(arc) = segment else {
            vertices.push((start, 0.0));
            continue;
        };
        let turn = arc.sweep * arc.u.cross(arc.v).z.signum();
        let bulge = |turn: f64| shortest((turn / 4.0).tan(), 1.0);
        // The chord of nearly a whole turn is too short to fix the circle.
        if turn.abs() > 1.9 * PI {
            let middle = arc.point_at(arc.start_angle + arc.sweep / 2.0);
            vertices.extend([start, middle].map(|point| (point, bulge(turn / 2.0))));
        } else {
            vertices.push((start, bulge(turn)));
        }
    }
    if !closed {
        let end =
            if matches!(last, Segment::Arc(_)) { shortened(last.end(), last) } else { last.end() };
        vertices.push((end, 0.0));
    }
    Piece::Polyline { vertices, closed, level }
}
