//! Whether a glyph covers some of its area twice. Rasterizers must be told, or they show seams.
//!
//! The contours are flattened and cut into chains that only rise or only fall. Either two chains
//! cross, or they keep their order, and one scanline between each two chain ends counts the winding.

use super::BATCH;
use super::composite::Component;
use super::outline::Outline;
use crate::geometry::Xy;
use crate::parallel;

/// How near to the curves the polygons lie, in font units. The coarse look clears most glyphs
/// quickly, and the fine one clears those in which it took a hairline for a crossing.
const SAGS: [f64; 2] = [2.0, 0.05];
/// An overlap that is narrower is two edges that touch: a quarter of the grid's step.
const TOUCH: f64 = 0.25;
/// The test takes quadratic time. Beyond this it is assumed to hold, which only costs a
/// rasterizer some speed. A dense ideograph has about 100 chains.
const MAX_CHAINS: usize = 512;
/// Enough for a sag of 0.05 on a curve that bulges by 200 units.
const MAX_CHORDS: usize = 64;

/// Whether each glyph overlaps itself.
pub fn find(outlines: &[Outline], components: &[Vec<Component>]) -> Vec<bool> {
    // Most composites are one part, or parts that lie apart, and overlap only if a part does.
    let ids = Vec::from_iter(0..outlines.len());
    let batches = parallel::map(&Vec::from_iter(ids.chunks(BATCH)), |ids| {
        let mut test = OverlapTest::default();
        let overlaps = |&id: &usize| may_meet(&components[id], outlines) && test.run(&outlines[id]);
        Vec::from_iter(ids.iter().map(overlaps))
    });
    let mut found = batches.concat();
    for (id, parts) in components.iter().enumerate() {
        found[id] |= parts.iter().any(|part| found[part.glyph]);
    }
    found
}

/// Whether a glyph is simple, or the boxes of its components may share area.
fn may_meet(parts: &[Component], outlines: &[Outline]) -> bool {
    let edge = |part: &Component, side: usize| {
        i32::from(outlines[part.glyph].extents.unwrap_or_default()[side]) + part.offset[0][side % 2]
    };
    let meet = |a: &Component, b: &Component| {
        let varies = a.offset.len() > 1;
        varies
            || (0..2)
                .all(|axis| edge(a, axis) < edge(b, axis + 2) && edge(b, axis) < edge(a, axis + 2))
    };
    parts.is_empty() || parts.iter().enumerate().any(|(i, a)| parts[..i].iter().any(|b| meet(a, b)))
}

/// The buffers of the test.
#[derive(Default)]
struct OverlapTest {
    vertices: Vec<Xy>,
    chains: Vec<Chain>,
    polygon: Vec<Xy>,
    levels: Vec<f64>,
    crossings: Vec<(f64, i32)>,
}

/// Successive edges, with their vertices stored from the bottom up.
struct Chain {
    first: usize,
    last: usize,
    /// +1 if the contour rises here, and −1 if it falls.
    winding: i32,
    low: Xy,
    high: Xy,
}

impl OverlapTest {
    /// Whether the contours overlap at any corner of the glyph's grid.
    fn run(&mut self, outline: &Outline) -> bool {
        let exact = |&[x, y]: &[i32; 2]| Xy::new(x.into(), y.into());
        outline.grid.corners().any(|corner| {
            let (location, mut points) =
                (corner.peak(), Vec::from_iter(outline.points().iter().map(exact)));
            for (region, deltas) in outline.grid.corners().zip(outline.each_layer()).skip(1) {
                if region.scalar(&location) == 1.0 {
                    points.iter_mut().zip(deltas).for_each(|(p, delta)| *p = *p + exact(delta));
                }
            }
            SAGS.into_iter().all(|sag| {
                self.vertices.clear();
                self.chains.clear();
                for range in outline.contours() {
                    self.flatten(&points[range.clone()], &outline.on_curve[range], sag);
                    self.add_chains();
                }
                self.chains.len() > MAX_CHAINS || self.chains_cross() || self.winds_twice()
            })
        })
    }

    /// Makes `polygon` of one contour, with its first vertex again at the end.
    fn flatten(&mut self, points: &[Xy], on_curve: &[bool], sag: f64) {
        let (last, polygon) = (points.len() - 1, &mut self.polygon);
        polygon.clear();
        for (i, &point) in points.iter().enumerate() {
            if on_curve[i] {
                polygon.push(point);
                continue;
            }
            let join = |j: usize| if on_curve[j] { points[j] } else { (points[j] + point) * 0.5 };
            let (before, after) =
                (i.checked_sub(1).unwrap_or(last), if i == last { 0 } else { i + 1 });
            let (start, end) = (join(before), join(after));
            // A parabola is a quarter of its second difference from its chord.
            let bend = (end - point) - (point - start);
            let depth = 0.25 * bend.magnitude();
            if depth > sag {
                let chords = ((depth / sag).sqrt() as usize + 1).min(MAX_CHORDS);
                let (step, velocity) = ((chords as f64).recip(), (point - start) * 2.0);
                let at = |t: f64| start + (velocity + bend * t) * t;
                polygon.extend((1..chords).map(|k| at(k as f64 * step)));
            }
            if !on_curve[after] {
                polygon.push(end);
            }
        }
        polygon.push(polygon[0]);
    }

    fn add_chains(&mut self) {
        let mut rest = &self.polygon[..];
        while let Some(start) = rest.windows(2).position(|edge| edge[0].y != edge[1].y) {
            rest = &rest[start..];
            let winding = if rest[1].y > rest[0].y { 1 } else { -1 };
            let turns = |edge: &[Xy]| (edge[1].y - edge[0].y) * f64::from(winding) < 0.0;
            let edges = rest.windows(2).position(turns).unwrap_or(rest.len() - 1);
            let (first, run) = (self.vertices.len(), &rest[..=edges]);
            self.vertices.extend_from_slice(run);
            if winding < 0 {
                self.vertices[first..].reverse();
            }
            let (mut low, mut high) = (self.vertices[first], self.vertices[first + edges]);
            for vertex in run {
                low.x = if vertex.x < low.x { vertex.x } else { low.x };
                high.x = if vertex.x > high.x { vertex.x } else { high.x };
            }
            self.chains.push(Chain { first, last: first + edges, winding, low, high });
            rest = &rest[edges..];
        }
    }

    fn chains_cross(&self) -> bool {
        let boxes_meet = |a: &Chain, b: &Chain| {
            (a.low.x < b.high.x)
                & (b.low.x < a.high.x)
                & (a.low.y < b.high.y)
                & (b.low.y < a.high.y)
        };
        self.chains.iter().enumerate().any(|(i, a)| {
            self.chains[..i].iter().any(|b| boxes_meet(a, b) && self.change_sides(a, b))
        })
    }

    /// Climbs two chains together, and compares them at both ends of each step.
    fn change_sides(&self, a: &Chain, b: &Chain) -> bool {
        let [mut one, mut other] = [a, b].map(|chain| &self.vertices[chain.first..=chain.last]);
        let (mut left, mut right) = (false, false);
        while let (&[p, q, ..], &[r, s, ..]) = (one, other) {
            let (bottom, top) =
                (if p.y > r.y { p.y } else { r.y }, if q.y < s.y { q.y } else { s.y });
            if bottom < top {
                // Most edges are far apart, and their ends tell the side.
                let gaps = [p.x - r.x, p.x - s.x, q.x - r.x, q.x - s.x];
                if gaps.iter().all(|&gap| gap > TOUCH) {
                    right = true;
                } else if gaps.iter().all(|&gap| gap < -TOUCH) {
                    left = true;
                } else {
                    for gap in [bottom, top].map(|y| x_at(p, q, y) - x_at(r, s, y)) {
                        (left, right) = (left | (gap < -TOUCH), right | (gap > TOUCH));
                    }
                }
            }
            if q.y < s.y { one = &one[1..] } else { other = &other[1..] }
        }
        left && right
    }

    fn winds_twice(&mut self) -> bool {
        self.levels.clear();
        self.levels.extend(self.chains.iter().flat_map(|chain| [chain.low.y, chain.high.y]));
        self.levels.sort_unstable_by(f64::total_cmp);
        let mut crossings = std::mem::take(&mut self.crossings);
        let found = self.levels.windows(2).filter(|band| band[1] - band[0] > TOUCH).any(|band| {
            let y = 0.5 * (band[0] + band[1]);
            crossings.clear();
            for chain in self.chains.iter().filter(|chain| (chain.low.y < y) & (y < chain.high.y)) {
                let below = self.vertices[chain.first..chain.last].partition_point(|v| v.y < y);
                let edge = &self.vertices[chain.first + below - 1..];
                crossings.push((x_at(edge[0], edge[1], y), chain.winding));
            }
            crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let mut winding = 0;
            crossings.windows(2).any(|pair| {
                winding += pair[0].1;
                winding.abs() > 1 && pair[1].0 - pair[0].0 > TOUCH
            })
        });
        self.crossings = crossings;
        found
    }
}

/// Where an edge that is not level has the height `y`.
#[inline]
fn x_at(from: Xy, to: Xy, y: f64) -> f64 {
    from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn overlaps(contours: &[&[[i32; 2]]], on_curve: bool) -> bool {
        let layers = contours.concat();
        let ends = (1..=contours.len()).map(|count| contours[..count].concat().len()).collect();
        let on_curve = vec![on_curve; layers.len()];
        OverlapTest::default().run(&Outline { layers, on_curve, ends, ..Outline::default() })
    }

    fn square([left, bottom, right, top]: [i32; 4]) -> [[i32; 2]; 4] {
        [[left, bottom], [left, top], [right, top], [right, bottom]]
    }

    #[test]
    fn two_boxes_overlap_where_they_share_area() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let [a, b] = [(); 2].map(|()| {
                let [x, y] = [(); 2].map(|()| random.i32(0..4));
                [x, y, x + random.i32(1..5), y + random.i32(1..5)]
            });
            let shared = (0..2).all(|axis| a[axis].max(b[axis]) < a[axis + 2].min(b[axis + 2]));
            assert_eq!(overlaps(&[&square(a), &square(b)], true), shared, "{a:?} {b:?}");
        }
    }

    #[test]
    fn a_hole_is_no_overlap_but_a_crossing_is() {
        let (outer, mut hole) = (square([0, 0, 600, 600]), square([1, 1, 599, 599]));
        hole.reverse();
        assert!(!overlaps(&[&outer, &hole], false));
        assert!(overlaps(&[&[[0, 0], [90, 100], [0, 100], [10, 0]]], true));
        // The boxes of the control points overlap in both cases, and the curves in one.
        let beside = |shift: i32| outer.map(|[x, y]| [x + shift, y + shift]);
        assert!(overlaps(&[&outer, &beside(440)], false));
        assert!(!overlaps(&[&outer, &beside(455)], false));
    }
}
