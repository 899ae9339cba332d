//! A glyph put together from its rounded on-curve points and the solutions of its segments.

use super::frame::{Frame, SNAP_ERROR, on_grid};
use super::masters::{GlyphSegment, Step, walk};
use super::segment::Solution;
use crate::drawing::glyph::{Node, Role};
use crate::drawing::{Glyph, Master};
use crate::error::{Error, Result};
use crate::fit::{BoxRule, Spec};
use crate::geometry::Xy;

/// Builds a glyph from the solutions for its fitted segments, in order.
pub fn assemble<'a>(
    glyph: &Glyph,
    mut solved: impl Iterator<Item = (Option<&'a Solution>, Frame)>,
    spec: &Spec,
) -> Result<(Glyph, f64)> {
    let empty = |master: &Master| Master {
        name: master.name.clone(),
        advance: master.advance,
        nodes: Vec::with_capacity(master.nodes.len()),
        ends: Vec::with_capacity(master.ends.len()),
    };
    let mut masters: Vec<Master> = glyph.masters.iter().map(empty).collect();
    let (mut distance, mut rounding) = (0.0_f64, Rounding { spec, farthest: 0.0 });
    // Where in the result each fitted segment starts and ends, and its distance.
    let mut fitted = Vec::new();
    walk(glyph, |step| {
        match step {
            Step::Contour(contours) => {
                for (master, contour) in masters.iter_mut().zip(contours) {
                    master.end_contour();
                    let kept = if contour[0].is_on_curve() { &contour[..1] } else { contour };
                    kept.iter().try_for_each(|&node| rounding.push(master, node))?;
                }
            }
            Step::Kept(sources) => {
                for (master, source) in masters.iter_mut().zip(sources) {
                    source.off_curve().iter().try_for_each(|&node| rounding.push(master, node))?;
                    let role =
                        if source.off_curve().is_empty() { Role::Line } else { Role::Quadratic };
                    rounding.end(master, source, role)?;
                }
            }
            Step::Fitted(sources) => {
                let Some((Some(solution), frame)) = solved.next() else {
                    return Err(too_tight(spec));
                };
                distance = distance.max(solution.distance + SNAP_ERROR);
                let count = solution.points.len() / sources.len();
                let roles = match solution.polygon || count == 0 {
                    true => [Role::Added, Role::Line],
                    false => [Role::Off, Role::Quadratic],
                };
                if masters.len() > 1 {
                    let (start, first) =
                        (masters[0].nodes.len() - 1, masters[0].ends.last().copied());
                    let end =
                        if sources[0].closes() { first.unwrap_or(0) } else { start + count + 1 };
                    fitted.push((start..=start + count, end, solution.distance + SNAP_ERROR));
                }
                for (i, (master, source)) in masters.iter_mut().zip(sources).enumerate() {
                    let origin = frame.origin(source.start().into(), source.end().into());
                    let points = &solution.points[i * count..][..count];
                    master.nodes.extend((0..count).map(|k| {
                        let point = points[frame.order(k, count)];
                        let Xy { x, y } = origin + frame.outward(point);
                        Node { x, y, role: roles[0] }
                    }));
                    rounding.end(master, source, roles[1])?;
                }
            }
        }
        Ok(())
    })?;
    masters.iter_mut().for_each(Master::end_contour);
    let mut distances = Vec::new();
    if masters.len() > 1 {
        distances.resize(masters[0].nodes.len(), rounding.farthest);
        for (points, end, own) in fitted {
            points.chain([end]).for_each(|i| distances[i] = distances[i].max(own));
        }
    }
    let (name, characters) = (glyph.name.clone(), glyph.characters.clone());
    Ok((Glyph { name, characters, masters, distances }, distance.max(rounding.farthest)))
}

/// Puts the points that stay on the grid. No curve moves further than its control points do.
struct Rounding<'a> {
    spec: &'a Spec,
    farthest: f64,
}

impl Rounding<'_> {
    #[inline(always)]
    fn push(&mut self, master: &mut Master, node: Node) -> Result<()> {
        let Xy { x, y } = on_grid(node.into());
        let rounded = Node { x, y, ..node };
        master.nodes.push(rounded);
        if x == node.x && y == node.y && self.spec.box_rule.is_none() {
            Ok(())
        } else {
            self.check(node, rounded)
        }
    }

    #[cold]
    fn check(&mut self, node: Node, rounded: Node) -> Result<()> {
        // The factor covers the rounding error of the length.
        self.farthest = self.farthest.max(node.point().distance(rounded.point()) * (1.0 + 1e-12));
        match self.spec.box_rule {
            _ if self.farthest > self.spec.tolerance => Err(too_tight(self.spec)),
            Some(BoxRule::Given(bounds)) if !bounds.contains(rounded.point()) => {
                Err(Error::constraint(format!(
                    "the point ({}, {}) is outside the box",
                    rounded.x, rounded.y
                ))
                .with_remedy("widen the box"))
            }
            _ => Ok(()),
        }
    }

    /// Ends a segment: with a new point, or at the first point of the contour.
    #[inline(always)]
    fn end(&mut self, master: &mut Master, source: &GlyphSegment, role: Role) -> Result<()> {
        if source.closes() {
            master.nodes[master.ends.last().copied().unwrap_or(0)].role = role;
            return Ok(());
        }
        self.push(master, Node { role, ..source.end() })
    }
}

fn too_tight(spec: &Spec) -> Error {
    let within = if spec.box_rule.is_some() { "the box and " } else { "" };
    let remedy = match spec.tolerance > 0.72 {
        true => "widen the box",
        false => "raise the tolerance: 0.75 font units is always in reach",
    };
    Error::constraint(format!(
        "no outline on the grid of whole units was found within {within}{} units",
        spec.tolerance
    ))
    .with_remedy(remedy)
}
