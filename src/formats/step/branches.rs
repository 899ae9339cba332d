//! Cuts that are given by a point, near which another branch of the curve passes.
//!
//! A reader ends an edge or a trim at the place on the curve that is nearest to the point. If a
//! fit moved the two branches enough, that would be on the wrong one.

use rustc_hash::FxHashMap;

use super::geometry::{Outcome, Reader};
use super::kind::Kind;
use super::model::{Entity, Model};
use super::trim::local_minima;
use super::usage::Usage;
use crate::formats::part21::Instance;
use crate::geometry::{Bezier, Path, Point};

/// The part of the clearance by which each branch may move, so that the nearer one stays nearer.
const SHARE: f64 = 1.0 / 3.0;

/// For each spline that needs one, by index, a tolerance below `tolerance`. Both are as placed.
pub fn tolerances<'a>(
    model: &Model<'a>,
    usage: &Usage<'_, 'a>,
    tolerance: f64,
) -> FxHashMap<usize, f64> {
    let mut found = FxHashMap::default();
    for user in model.all(Kind::Edge).chain(model.all(Kind::Trimmed)) {
        let splines = splines_under(model, user);
        if splines.is_empty() {
            continue;
        }
        let stretch = usage.stretch(user);
        let mut reader = Reader::new(model, usage.units(user));
        // A fault was reported when the curves were read.
        let Ok((pieces, points)) = reader.enter(user, Reader::cut_points) else { continue };
        let reach = tolerance / stretch / SHARE;
        for clearance in points.into_iter().filter_map(|point| clearance(&pieces, point, reach)) {
            for spline in &splines {
                let own = found.entry(spline.index()).or_insert(tolerance);
                *own = own.min(SHARE * clearance * stretch);
            }
        }
    }
    found
}

/// The splines in space that an edge or a trimmed curve is cut from.
fn splines_under<'a>(model: &Model<'a>, user: Instance<'a>) -> Vec<Instance<'a>> {
    let (mut splines, mut pending) = (Vec::new(), vec![user]);
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(holder) = pending.pop().filter(|_| model.spend(1).is_ok()) {
        for part in holder.body().references() {
            match model.kind(part) {
                Kind::Spline => splines.push(part),
                Kind::Trimmed | Kind::Composite | Kind::CompositeSegment | Kind::SurfaceCurve
                    if seen.insert(part.index()) =>
                {
                    pending.push(part);
                }
                _ => {}
            }
        }
    }
    splines
}

impl<'a> Reader<'_, 'a> {
    /// The whole curve of an edge or a trim, and the points at which it is cut.
    fn cut_points(&mut self, entity: &Entity<'a>) -> Outcome<(Vec<Bezier>, Vec<Point>)> {
        let (curve, cuts) = if self.model.kind(entity.instance) == Kind::Edge {
            let [start, end] = entity.own("EDGE", 1)?;
            (entity.own::<2>("EDGE_CURVE", 3)?[0], [self.vertex(start)?, self.vertex(end)?])
        } else {
            let [basis, first, second, _, _] = entity.own("TRIMMED_CURVE", 1)?;
            (basis, [self.cut(first)?, self.cut(second)?])
        };
        let paths = self.curve(curve)?.paths().unwrap_or_default();
        let pieces = paths.iter().flat_map(Path::beziers).collect();
        Ok((pieces, cuts.iter().filter_map(|cut| cut.point).collect()))
    }
}

/// How much farther from `point` the second nearest branch is than the nearest, if within `reach`.
fn clearance(pieces: &[Bezier], point: Point, reach: f64) -> Option<f64> {
    let ends = [pieces.first()?.start(), pieces.last()?.end()];
    let at_end = ends[0].distance(point).min(ends[1].distance(point));
    let hulls = pieces.iter().map(|piece| piece.hull().clamp(point).distance(point));
    let floor = hulls.clone().fold(f64::INFINITY, f64::min);
    // In order along the curve, the least distance in each cell. A far piece stands as one cell.
    let mut cells = Vec::new();
    for (piece, at_least) in pieces.iter().zip(hulls) {
        if at_least > floor + 2.0 * reach {
            cells.push(at_least);
        } else {
            cells.extend(local_minima(piece, point).map(|(_, distance)| distance));
        }
    }
    let (best, least) = cells.iter().copied().enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
    // A fit keeps the ends, and readers prefer them.
    if at_end <= least + 1e-3 * reach {
        return None;
    }
    let is_near = |distance: &f64| *distance <= least + reach;
    let before = cells[..best].iter().copied().rev().skip_while(is_near);
    let after = cells[best..].iter().copied().skip_while(is_near);
    before.chain(after).filter(is_near).reduce(f64::min).map(|rival| rival - least)
}
