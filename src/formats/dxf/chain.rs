//! Finds the loose entities that continue each other, so that they can be simplified as one path.
//!
//! Only ends that coincide are linked, so no curve moves. Closing gaps is the work of `contours`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::spell::meet;
use crate::geometry::{Path, Point};

/// Paths that follow each other.
pub struct Chain {
    /// Indices of the paths, with the least first.
    pub members: Vec<usize>,
    pub path: Path,
}

/// The chains of two or more open paths. Paths link only within one group, and not at a junction.
pub fn chains(paths: &[(usize, &Path)]) -> Vec<Chain> {
    // End `2 * i` is the start of path `i`, and the next one its end.
    let place = |end: usize| {
        let segments = paths[end / 2].1.segments();
        if end.is_multiple_of(2) { segments[0].start() } else { segments[segments.len() - 1].end() }
    };
    let ends = 0..2 * paths.len();
    // Cells far above rounding error, so that few coinciding ends fall into two.
    let cell = 1e-9 * ends.clone().map(|end| place(end).magnitude()).fold(0.0, f64::max);
    let key = |point: Point| [point.x, point.y, point.z].map(|value| (value / cell).round() as i64);
    let mut nodes: FxHashMap<_, SmallVec<[usize; 2]>> = FxHashMap::default();
    ends.clone()
        .for_each(|end| nodes.entry((paths[end / 2].0, key(place(end)))).or_default().push(end));
    let segment = |end: usize| {
        let segments = paths[end / 2].1.segments();
        &segments[end % 2 * (segments.len() - 1)]
    };
    let mut partner = vec![None; ends.len()];
    for node in nodes.values() {
        if let [a, b] = node[..]
            && meet([(place(a), segment(a)), (place(b), segment(b))])
        {
            (partner[a], partner[b]) = (Some(b), Some(a));
        }
    }

    let (mut chains, mut used) = (Vec::new(), vec![false; paths.len()]);
    // What is left after the walks from free ends are loops.
    for first in ends.clone().filter(|&end| partner[end].is_none()).chain(ends.step_by(2)) {
        let (mut members, mut segments, mut next) = (Vec::new(), Vec::new(), Some(first));
        while let Some(end) = next.filter(|end| !used[end / 2]) {
            let path = paths[end / 2].1;
            used[end / 2] = true;
            members.push(end / 2);
            segments.extend(if end % 2 == 0 { path.clone() } else { path.reversed() }.segments);
            next = partner[end ^ 1];
        }
        if members.len() > 1 {
            members.sort_unstable();
            let path = Path { segments, partition: None, closed: next.is_some() };
            chains.push(Chain { members, path });
        }
    }
    chains
}
