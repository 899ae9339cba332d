//! Which ends meet. End `2i` is the start of item `i`, and `2i + 1` its end.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Item;
use crate::geometry::{Point, Segment};

/// Shares of the gap. Nearer ends pair first, so that a run of segments which are shorter than the
/// gap keeps its order.
const REACHES: [f64; 5] = [1e-3, 0.01, 0.1, 0.3, 1.0];

/// The end that each end of the loose items meets, if any.
pub fn pair(items: &[Item], loose: &[bool], gap: f64, magnitude: f64) -> Vec<Option<usize>> {
    let point = |end: usize| {
        let segments = &items[end / 2].path.segments;
        if end.is_multiple_of(2) { segments[0].start() } else { segments[segments.len() - 1].end() }
    };
    let mut partners = vec![None; 2 * items.len()];
    let mut free: Vec<(usize, Point)> =
        (0..partners.len()).filter(|end| loose[end / 2]).map(|end| (end, point(end))).collect();
    let noise = 64.0 * f64::EPSILON * magnitude;
    let reaches = REACHES.into_iter().map(|share| gap * share).filter(|&reach| reach > noise);
    // Ends that wait here are farther apart than the reach, so a cell holds few.
    let mut waiting: FxHashMap<(usize, [i64; 3]), SmallVec<[u32; 2]>> = FxHashMap::default();
    for reach in [noise].into_iter().chain(reaches) {
        // A cell is centred on round numbers and is wide, so most ends look into one only.
        let cell = |value: f64| (value / (8.0 * reach)).round() as i64;
        waiting.clear();
        for (slot, &(end, at)) in (0..).zip(&free) {
            let Item { path, kind, .. } = &items[end / 2];
            let can_close = || {
                !matches!(path.segments[..], [Segment::Line(..)])
                    && path.hull().diagonal() > 2.0 * reach
            };
            let around = |axis: usize| cell(at[axis] - reach)..=cell(at[axis] + reach);
            let cells = around(0)
                .flat_map(|x| around(1).flat_map(move |y| around(2).map(move |z| [x, y, z])));
            let nearest = cells
                .filter_map(|cell| waiting.get(&(*kind, cell)))
                .flatten()
                .map(|&slot| free[slot as usize])
                .map(|(other, there)| (there.distance(at), other))
                .filter(|&(distance, other)| distance <= reach && (other != end ^ 1 || can_close()))
                .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let home = |point: Point| (*kind, [point.x, point.y, point.z].map(cell));
            if let Some((_, other)) = nearest {
                (partners[end], partners[other]) = (Some(other), Some(end));
                let slots = waiting.entry(home(point(other))).or_default();
                slots.retain(|slot| free[*slot as usize].0 != other);
            } else {
                waiting.entry(home(at)).or_default().push(slot);
            }
        }
        free.retain(|&(end, _)| partners[end].is_none());
    }
    partners
}

/// The chain that holds item `first`, as the end at which it enters each item, and whether it closes.
pub fn follow(partners: &[Option<usize>], first: usize) -> (Vec<usize>, bool) {
    let onward = |entry: usize| {
        std::iter::successors(Some(entry), move |&at| {
            partners[at ^ 1].filter(|&next| next != entry)
        })
    };
    let ahead: Vec<usize> = onward(2 * first).collect();
    if partners[ahead[ahead.len() - 1] ^ 1].is_some() {
        return (ahead, true);
    }
    let mut chain: Vec<usize> = onward(2 * first + 1).skip(1).map(|entry| entry ^ 1).collect();
    chain.reverse();
    chain.extend(ahead);
    (chain, false)
}
