//! The faces of a plane graph, and which operands cover each.
//!
//! This is the doubly connected edge list of de Berg et al., *Computational Geometry*, chapter 2.
//! Edge `e` has the half-edges `2e`, which runs its way, and `2e + 1`. Each has a face on its left.

use std::collections::BTreeSet;

use super::Failure;
use super::crossing::Search;
use super::curve::{foot, hindmost, hull, line, root};
use super::noding::Graph;
use super::tree::{BoxTree, Rect};
use crate::geometry::Xy;

/// The face around everything.
const OUTSIDE: usize = 0;
const UNKNOWN: usize = usize::MAX;

pub struct Faces {
    /// For each half-edge, the one that follows it around its face.
    pub next: Vec<usize>,
    /// For each half-edge, the face on its left.
    pub left: Vec<usize>,
    count: usize,
}

impl Faces {
    /// `heading` is a unit vector with positive coordinates, along which nothing should line up.
    ///
    /// # Errors
    /// If the order of the edges around the vertices is not that of a plane graph.
    pub fn of(graph: &Graph, heading: Xy) -> Result<Self, Failure> {
        let fans = Groups::new(graph.vertices.points.len(), 2 * graph.edges.len(), |half| {
            origin(graph, half)
        });
        let mut next = vec![0; 2 * graph.edges.len()];
        for vertex in 0..graph.vertices.points.len() {
            let mut fan = fans.of(vertex).to_vec();
            if fan.len() > 2 {
                sort_around(graph, &mut fan, heading);
            }
            for (i, half) in fan.iter().enumerate() {
                next[half ^ 1] = fan[(i + fan.len() - 1) % fan.len()];
            }
        }
        let (mut cycles, mut count) = (vec![UNKNOWN; next.len()], OUTSIDE + 1);
        for first in 0..next.len() {
            let (mut half, is_new) = (first, cycles[first] == UNKNOWN);
            while cycles[half] == UNKNOWN {
                (cycles[half], half) = (count, next[half]);
            }
            count += usize::from(is_new);
        }
        let faces = nest(graph, &fans, &cycles, count, heading)?;
        Ok(Self { next, left: cycles.into_iter().map(|cycle| faces[cycle]).collect(), count })
    }

    /// What `decide` makes of the operands that cover each face. `even_odd` has each one's rule.
    ///
    /// One walk from face to face keeps all winding numbers, so a step costs only what changes.
    pub fn label<T: Clone>(
        &self,
        graph: &Graph,
        even_odd: &[bool],
        decide: impl Fn(&BTreeSet<usize>) -> T,
    ) -> Vec<T> {
        let sides = Groups::new(self.count, self.left.len(), |half| self.left[half]);
        let (mut windings, mut covering) = (vec![0; even_odd.len()], BTreeSet::new());
        let mut cross_to_left_of = |half: usize, covering: &mut BTreeSet<usize>| {
            for &(operand, by) in &graph.edges[half / 2].windings {
                let operand = operand as usize;
                windings[operand] += if half & 1 == 0 { by } else { -by };
                match if even_odd[operand] { windings[operand] & 1 } else { windings[operand] } {
                    0 => covering.remove(&operand),
                    _ => covering.insert(operand),
                };
            }
        };
        let mut labels = vec![decide(&covering); self.count];
        let mut seen = vec![false; self.count];
        seen[OUTSIDE] = true;
        let mut trail = vec![(sides.of(OUTSIDE).iter(), None)];
        while let Some((exits, way_back)) = trail.last_mut() {
            if let Some(&exit) = exits.find(|&&half| !seen[self.left[half ^ 1]]) {
                let face = self.left[exit ^ 1];
                cross_to_left_of(exit ^ 1, &mut covering);
                (seen[face], labels[face]) = (true, decide(&covering));
                trail.push((sides.of(face).iter(), Some(exit)));
            } else {
                way_back.iter().for_each(|&half| cross_to_left_of(half, &mut covering));
                trail.pop();
            }
        }
        labels
    }
}

/// The vertex that a half-edge leaves.
pub fn origin(graph: &Graph, half: usize) -> usize {
    graph.edges[half / 2].ends[half & 1]
}

/// Sorts the half-edges that leave one vertex anticlockwise, from just past `-heading`.
///
/// Tangents cannot order curves that touch. But the edges do not cross, so they pass any circle
/// around the vertex in the same order, and the largest that all reach parts them best.
fn sort_around(graph: &Graph, fan: &mut [usize], heading: Xy) {
    let center = graph.vertices.points[origin(graph, fan[0])];
    let chord = |half: usize| graph.vertices.points[origin(graph, half ^ 1)] - center;
    // Somewhat short of the far end, which two edges may share.
    let radius = 0.85 * fan.iter().map(|&half| chord(half).length()).fold(f64::INFINITY, f64::min);
    let angle = |half: usize| {
        let curve = &graph.edges[half / 2].curve;
        let direction = if curve.degree() == 1 {
            chord(half)
        } else {
            let (sign, start) = if half & 1 == 0 { (1.0, 0.0) } else { (-1.0, 1.0) };
            let t = root(start + sign * radius / chord(half).length(), |t| {
                let [at, velocity, _] = curve.jet(t).map(Xy::from);
                let offset = at - center;
                (sign * (offset.length() - radius), sign * offset.unit().dot(velocity))
            });
            Xy::from(curve.point_at(t)) - center
        };
        heading.cross(direction).atan2(heading.dot(direction))
    };
    let mut keyed: Vec<(f64, usize)> = fan.iter().map(|&half| (angle(half), half)).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    fan.iter_mut().zip(keyed).for_each(|(slot, (_, half))| *slot = half);
}

/// The face of each cycle of half-edges. The cycle around a connected piece of the graph belongs to
/// the face that the piece lies in, which a ray from its hindmost point finds.
fn nest(
    graph: &Graph,
    fans: &Groups,
    cycles: &[usize],
    count: usize,
    heading: Xy,
) -> Result<Vec<usize>, Failure> {
    let (pieces, piece_of) = pieces(graph, fans, cycles, count)?;
    let mut rears: Vec<(Xy, usize)> =
        pieces.iter().map(|edges| rear(graph, fans, edges, heading)).collect();
    rears.sort_by(|a, b| a.0.dot(heading).total_cmp(&b.0.dot(heading)));
    let mut faces: Vec<usize> = (0..count).collect();
    rears.iter().for_each(|&(_, half)| faces[cycles[half]] = UNKNOWN);
    // Nothing lies behind the first, so a graph of one piece needs no tree.
    let edges = if rears.len() > 1 { graph.edges.as_slice() } else { &[] };
    let tree = BoxTree::new(edges.iter().map(|edge| hull(&edge.curve)));
    for (point, half) in rears {
        let is_other = |edge: usize| piece_of[edge] != piece_of[half / 2];
        let behind = look_back(graph, &tree, point, heading, is_other);
        faces[cycles[half]] = behind.map_or(OUTSIDE, |hit| faces[cycles[hit]]);
        if faces[cycles[half]] == UNKNOWN {
            return Err(Failure::Tangled(point));
        }
    }
    Ok(faces)
}

/// The edges of each connected piece, and the piece of each edge. Checks Euler's formula, which
/// holds only if the piece is plane, and so only if winding numbers agree along every route.
fn pieces(
    graph: &Graph,
    fans: &Groups,
    cycles: &[usize],
    count: usize,
) -> Result<(Vec<Vec<usize>>, Vec<usize>), Failure> {
    let (mut pieces, mut piece_of) = (Vec::new(), vec![UNKNOWN; graph.edges.len()]);
    let (mut seen, mut seen_cycles) =
        (vec![false; graph.vertices.points.len()], vec![false; count]);
    let is_first = |seen: &mut bool| !std::mem::replace(seen, true);
    for start in graph.edges.iter().map(|edge| edge.ends[0]) {
        if !is_first(&mut seen[start]) {
            continue;
        }
        let (mut edges, mut vertices_and_faces, mut pending) = (Vec::new(), 0, vec![start]);
        while let Some(vertex) = pending.pop() {
            vertices_and_faces += 1;
            for &half in fans.of(vertex) {
                vertices_and_faces += usize::from(is_first(&mut seen_cycles[cycles[half]]));
                piece_of[half / 2] = pieces.len();
                edges.extend((half & 1 == 0).then_some(half / 2));
                let far = origin(graph, half ^ 1);
                pending.extend(is_first(&mut seen[far]).then_some(far));
            }
        }
        if vertices_and_faces != edges.len() + 2 {
            return Err(Failure::Tangled(graph.vertices.points[start]));
        }
        pieces.push(edges);
    }
    Ok((pieces, piece_of))
}

/// The point of some edges that is farthest back, and a half-edge there whose left faces back.
fn rear(graph: &Graph, fans: &Groups, edges: &[usize], heading: Xy) -> (Xy, usize) {
    let depth = |half: &usize| graph.vertices.points[origin(graph, *half)].dot(heading);
    let halves = edges.iter().flat_map(|edge| [2 * edge, 2 * edge + 1]);
    let corner = halves.min_by(|a, b| depth(a).total_cmp(&depth(b))).unwrap_or_default();
    // Edges may cross within the snap of their vertex, so a lesser bulge does not tell the outside.
    let (mut record, mut bulge) = (depth(&corner) - graph.precision.snap, None);
    for &edge in edges {
        let found = hindmost(&graph.edges[edge].curve, heading, graph.precision.noise, &mut record);
        bulge = found.map(|t| (edge, t)).or(bulge);
    }
    if let Some((edge, t)) = bulge {
        return (graph.edges[edge].curve.point_at(t).into(), facing(graph, edge, t, heading) ^ 1);
    }
    let mut fan = fans.of(origin(graph, corner)).to_vec();
    sort_around(graph, &mut fan, heading);
    (graph.vertices.points[origin(graph, corner)], fan[fan.len() - 1])
}

/// The half of an edge whose left, at `t`, is the side that `heading` points to.
fn facing(graph: &Graph, edge: usize, t: f64, heading: Xy) -> usize {
    2 * edge + usize::from(Xy::from(graph.edges[edge].curve.jet(t)[1]).cross(heading) < 0.0)
}

/// The first half-edge that a ray from `point` against `heading` meets on its left.
fn look_back(
    graph: &Graph,
    tree: &BoxTree,
    point: Xy,
    heading: Xy,
    counts: impl Fn(usize) -> bool,
) -> Option<usize> {
    // How far along the ray is inside a rectangle, by the slab method.
    let passage = |rect: Rect| {
        let rect = rect.grown(graph.precision.snap);
        let (near, far) = (point - rect.max, point - rect.min);
        let enters = (near.x / heading.x).max(near.y / heading.y).max(0.0);
        Some([enters, (far.x / heading.x).min(far.y / heading.y)]).filter(|[a, b]| a <= b)
    };
    let search = Search { shared: &[], reach: 0.0, noise: graph.precision.noise };
    tree.least(
        |rect| passage(rect).map_or(f64::INFINITY, |[enters, _]| enters),
        |edge| {
            let curve = &graph.edges[edge].curve;
            let [from, to] = passage(hull(curve)).filter(|_| counts(edge))?;
            let hits =
                search.meetings(&line(point - heading * from, point - heading * to), curve)?;
            let hit = hits.into_iter().max_by(|a, b| a.dot(heading).total_cmp(&b.dot(heading)))?;
            Some(((point - hit).dot(heading), facing(graph, edge, foot(curve, hit), heading)))
        },
    )
}

/// The numbers below some count, grouped by a key with a counting sort.
struct Groups {
    starts: Vec<usize>,
    members: Vec<usize>,
}

impl Groups {
    fn new(keys: usize, count: usize, key: impl Fn(usize) -> usize) -> Self {
        let (mut starts, mut members) = (vec![0; keys + 1], vec![0; count]);
        (0..count).for_each(|member| starts[key(member)] += 1);
        (0..keys).for_each(|i| starts[i + 1] += starts[i]);
        for member in (0..count).rev() {
            starts[key(member)] -= 1;
            members[starts[key(member)]] = member;
        }
        Self { starts, members }
    }

    fn of(&self, key: usize) -> &[usize] {
        &self.members[self.starts[key]..self.starts[key + 1]]
    }
}
