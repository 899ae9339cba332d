//! Decides which pieces make which contour.
//!
//! A step `2i` runs along piece `i`, and `2i + 1` against it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::gaps::{self, Fate};
use super::network::Network;
use crate::contours::curve;
use crate::contours::graph::{Graph, Link, Walk, Walks};
use crate::geometry::Path;
use crate::measure::hausdorff;

/// A contour shorter than this many times [`Rules::near`](super::Rules::near) is small, not thin.
const SMALL: f64 = 8.0;

pub struct Contour {
    pub steps: Vec<usize>,
    pub closed: bool,
}

/// A closed contour that was dropped for lying on another, though its pieces are not the same.
pub struct Twin {
    pub steps: Vec<usize>,
    pub distance: f64,
}

#[derive(Default)]
pub struct Routes {
    pub contours: Vec<Contour>,
    pub twins: Vec<Twin>,
}

/// A strand that is still free, as a link of the graph.
#[derive(Clone, Copy)]
struct Loose {
    strand: usize,
    piece: usize,
    copies: usize,
    nodes: [u32; 2],
}

struct Router<'a> {
    network: &'a Network<'a>,
    routes: Routes,
    /// The first and the last closed contour that has each strand.
    owners: Vec<Option<[u32; 2]>>,
}

/// Contours that are closed as drawn stay as they are. Other pieces close loops within their
/// kind, then within their group. What no closed contour draws is left for open ones.
pub fn route(network: &Network) -> Routes {
    let owners = vec![None; network.strands.len()];
    let mut router = Router { network, routes: Routes::default(), owners };
    let mut is_taken = vec![false; network.pieces.len()];
    for ring in rings(network) {
        ring.iter().for_each(|step| is_taken[step / 2] = true);
        router.add_closed(ring);
    }
    let mut loose = loose_strands(network, &is_taken);
    router.close_gaps(&mut loose);
    let kind = |own: &Loose| network.strands[own.strand].kind;
    let group = |own: &Loose| network.strands[own.strand].group;

    let graph = router.graph(&loose, kind);
    router.add_loops(&loose, graph.walks().loops);
    loose.retain(|own| router.owners[own.strand].is_none());
    if loose.iter().any(|own| kind(own) != group(own)) {
        let merged = router.by_group(&loose);
        let graph = router.graph(&merged, group);
        let loops = graph.walks().loops;
        let used: FxHashSet<_> =
            loops.iter().flatten().map(|half| router.place(&merged[half / 2])).collect();
        router.add_loops(&merged, loops);
        loose.retain(|own| !used.contains(&router.place(own)));
    }
    let Walks { loops, chains } = router.graph(&loose, kind).walks();
    router.add_loops(&loose, loops);
    let open = chains.into_iter().map(|walk| Contour { steps: steps(&loose, walk), closed: false });
    router.routes.contours.extend(open);
    router.routes
}

fn steps(loose: &[Loose], walk: Walk) -> Vec<usize> {
    walk.into_iter().map(|half| 2 * loose[half / 2].piece + half % 2).collect()
}

fn loose_strands(network: &Network, is_taken: &[bool]) -> Vec<Loose> {
    let loose = network.strands.iter().enumerate().filter_map(|(strand, own)| {
        let pieces = own.pieces.clone().map(|rank| network.ranked[rank as usize] as usize);
        let mut free = pieces.filter(|&piece| !is_taken[piece]);
        let piece = free.next()?;
        Some(Loose { strand, piece, copies: 1 + free.count(), nodes: network.pieces[piece].nodes })
    });
    loose.collect()
}

impl Router<'_> {
    /// Links meet only if `class` gives them the same number.
    fn graph(&self, loose: &[Loose], class: impl Fn(&Loose) -> u32) -> Graph {
        let link = |own: &Loose| Link {
            keys: own.nodes.map(|node| u64::from(node) << 32 | u64::from(class(own))),
            copies: own.copies,
        };
        let links: Vec<Link> = loose.iter().map(link).collect();
        Graph::new(&links, |link| self.network.curve(loose[link].piece), self.network.view)
    }

    /// The same for strands of one group that coincide.
    fn place(&self, loose: &Loose) -> (u32, u32) {
        let strand = &self.network.strands[loose.strand];
        (strand.bundle, strand.group)
    }

    fn by_group(&self, loose: &[Loose]) -> Vec<Loose> {
        let together = loose.chunk_by(|a, b| self.place(a) == self.place(b));
        together
            .map(|all| Loose { copies: all.iter().map(|own| own.copies).sum(), ..all[0] })
            .collect()
    }

    fn close_gaps(&self, loose: &mut Vec<Loose>) {
        let group = |own: &Loose| self.place(own).1;
        let merged = self.by_group(loose);
        let graph = self.graph(&merged, group);
        let node = |half: usize| merged[half / 2].nodes[half % 2];
        let fates = gaps::settle(&graph, |link| group(&merged[link]), self.network.rules.gap);
        let fates: FxHashMap<(u32, u32), Fate> = fates
            .into_iter()
            .map(|(half, fate)| ((node(half), group(&merged[half / 2])), fate))
            .collect();
        loose.retain_mut(|own| {
            let group = group(own);
            own.nodes.iter_mut().all(|end| match fates.get(&(*end, group)) {
                Some(Fate::Trimmed) => false,
                Some(&Fate::Meets(half)) => {
                    *end = node(half);
                    true
                }
                None => true,
            })
        });
    }

    fn add_loops(&mut self, loose: &[Loose], loops: Vec<Walk>) {
        loops.into_iter().for_each(|walk| self.add_closed(steps(loose, walk)));
    }

    /// Adds a closed contour, unless it repeats an earlier one.
    fn add_closed(&mut self, steps: Vec<usize>) {
        let network = self.network;
        let strands = |steps: &[usize]| -> Vec<usize> {
            steps.iter().filter_map(|step| network.strand_of(step / 2)).collect()
        };
        let own = strands(&steps);
        let owners = own.iter().filter_map(|&strand| self.owners[strand]);
        let mut owners: Vec<u32> = owners
            .flat_map(|both| both.into_iter().take(1 + usize::from(both[0] != both[1])))
            .collect();
        owners.sort_unstable();
        let mut id = self.routes.contours.len();
        let most = owners.chunk_by(|a, b| a == b).max_by_key(|same| same.len());
        if let Some(shared) = most.filter(|shared| 2 * shared.len() > own.len()) {
            let of = shared[0] as usize;
            let other = &self.routes.contours[of].steps;
            let count = strands(other).len();
            if shared.len() == own.len() && count == own.len() {
                return;
            }
            // Runs of segments shorter than a node is wide can be split unalike.
            if 2 * shared.len() > count {
                let path =
                    |steps: &[usize]| [Path::new(steps.iter().map(|s| network.curve(s / 2)))];
                let near = network.rules.near;
                let distance = hausdorff::distance(&path(&steps), &path(other), Some(near)).upper;
                if distance <= near {
                    self.routes.twins.push(Twin { steps: steps.clone(), distance });
                    id = of;
                }
            }
        }
        for strand in own {
            self.owners[strand].get_or_insert([id as u32; 2])[1] = id as u32;
        }
        if id == self.routes.contours.len() {
            self.routes.contours.push(Contour { steps, closed: true });
        }
    }
}

/// The contours that are closed as drawn: paths that return to their start, and edges that meet
/// exactly and two at a time. However thin such a contour is, it was meant.
/// Of several that coincide, the one with the fewest edges comes first.
fn rings(network: &Network) -> Vec<Vec<usize>> {
    let Network { edges, nodes, sources, .. } = network;
    let mut partners: Vec<Option<u32>> = vec![None; 2 * edges.len()];
    let mut pair =
        |a: usize, b: usize| (partners[a], partners[b]) = (Some(b as u32), Some(a as u32));
    let (mut first, mut free) = (0, Vec::new());
    for source in sources {
        let own = first..first + source.path.segments.len();
        let joins = own
            .clone()
            .map(|edge| (2 * edge + 1, 2 * if edge + 1 == own.end { first } else { edge + 1 }));
        let labels = if source.path.closed { &nodes.of_end } else { &nodes.exact_of_end };
        if joins.clone().all(|(a, b)| labels[a] == labels[b]) {
            joins.for_each(|(a, b)| pair(a, b));
        } else {
            let has_length = |&edge: &usize| {
                nodes.exact_of_end[2 * edge] != nodes.exact_of_end[2 * edge + 1]
                    || network.pieces_of_edge(edge).any(|piece| network.strand_of(piece).is_some())
            };
            let ends = own.clone().filter(has_length).flat_map(|edge| [2 * edge, 2 * edge + 1]);
            free.extend(ends.map(|end| ((nodes.exact_of_end[end], source.kind), end as u32)));
        }
        first = own.end;
    }
    free.sort_unstable();
    for meeting in free.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, a), (_, b)] = *meeting {
            pair(a as usize, b as usize);
        }
    }

    let mut rings = Vec::new();
    let mut is_seen = vec![false; edges.len()];
    for first in (0..edges.len()).map(|edge| 2 * edge) {
        let (mut entries, mut next) = (Vec::new(), Some(first));
        while let Some(entry) = next.filter(|e| !std::mem::replace(&mut is_seen[e / 2], true)) {
            entries.push(entry);
            next = partners[entry ^ 1].map(|end| end as usize);
        }
        if entries.is_empty() || next != Some(first) {
            continue;
        }
        let mut steps = Vec::with_capacity(entries.len());
        for &entry in &entries {
            let own = network.pieces_of_edge(entry / 2).map(|piece| 2 * piece + entry % 2);
            if entry.is_multiple_of(2) { steps.extend(own) } else { steps.extend(own.rev()) }
        }
        if is_contour(network, &steps) {
            let rank = |step: &usize| {
                let ranks = network.strands[network.strand_of(step / 2)?].pieces.clone();
                // Looking no further keeps a pile of copies linear.
                ranks.take(8).find(|&rank| network.ranked[rank as usize] as usize == step / 2)
            };
            rings.push((
                entries.len(),
                steps.iter().filter_map(rank).min().unwrap_or(u32::MAX),
                steps,
            ));
        }
    }
    rings.sort_by_key(|ring| (ring.0, ring.1));
    rings.into_iter().map(|ring| ring.2).collect()
}

/// False for a ring that is a point, goes back over its own line, or is a line drawn there and
/// back.
fn is_contour(network: &Network, steps: &[usize]) -> bool {
    let of_step = |step: &usize| Some((network.strand_of(step / 2)?, step / 2));
    let mut strands: Vec<(usize, usize)> = steps.iter().filter_map(of_step).collect();
    strands.sort_unstable();
    let passes = || strands.chunk_by(|a, b| a.0 == b.0);
    if !strands.is_empty() && passes().all(|pass| pass.len() == 1) {
        return true;
    }
    let length: f64 = steps.iter().map(|step| curve::length(&network.curve(step / 2))).sum();
    if length <= SMALL * network.rules.near
        || network.sources[network.source_of(steps[0] / 2)].is_filled
    {
        return length > SMALL * network.exact;
    }
    let is_retraced = |pass: &[(usize, usize)], reach: f64| match *pass {
        [(_, a), (_, b), ..] => curve::apart(&network.curve(a), &network.curve(b), reach) <= reach,
        _ => false,
    };
    !passes().any(|pass| is_retraced(pass, network.exact))
        && !passes().all(|pass| is_retraced(pass, network.rules.sliver))
}
