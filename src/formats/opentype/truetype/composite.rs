//! Finds the glyphs that are other glyphs shifted, such as accented letters.
//!
//! A match is exact, in every master, so a composite draws the very curves that were proven for it.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::outline::Outline;

/// A set of one glyph's contours. A glyph with more than it holds stays as it is.
type Contours = u64;
/// Caps that keep a font of many like contours, such as pixels, from taking quadratic time. In
/// text fonts a contour leads a handful of glyphs, and the first cover that is tried fits.
const BASES_PER_SHAPE: usize = 32;
const COVER_STEPS: usize = 256;

/// A position or a shift in the default, and its delta in each region.
pub type Offset = SmallVec<[[i32; 2]; 2]>;

/// A simple glyph, drawn as part of another.
#[derive(Clone)]
pub struct Component {
    pub glyph: usize,
    pub offset: Offset,
}

/// One contour, read from its leftmost point so that its own start does not matter.
struct Contour<'a> {
    outline: &'a Outline,
    range: Range<usize>,
    first: usize,
    /// Of the first point.
    position: Offset,
    hash: u64,
}

impl<'a> Contour<'a> {
    fn new(outline: &'a Outline, range: Range<usize>) -> Self {
        let points = outline.points();
        let order = |&i: &usize| (i64::from(points[i][0]) << 32) + i64::from(points[i][1]);
        let first = range.clone().min_by_key(order).unwrap_or(range.start);
        let position: Offset = outline.each_layer().map(|layer| layer[first]).collect();
        let mut hasher = FxHasher::default();
        for part in [&points[first..range.end], &points[range.start..first]] {
            for &point in part {
                let [x, y] = minus(point, position[0]);
                (x * 8191 + y).hash(&mut hasher);
            }
        }
        Self { outline, range, first, position, hash: hasher.finish() }
    }

    fn indices(&self) -> impl Iterator<Item = usize> {
        (self.first..self.range.end).chain(self.range.start..self.first)
    }

    /// Whether `other` is this contour, shifted by `offset`. Their proven distances must agree
    /// too, since those decide how far inferred deltas may stray.
    fn matches(&self, other: &Self, offset: &Offset) -> bool {
        let (own, theirs) = (self.outline, other.outline);
        let pairs = || self.indices().zip(other.indices());
        let mut layers = own.each_layer().zip(theirs.each_layer()).zip(offset);
        self.hash == other.hash
            && self.range.len() == other.range.len()
            && layers
                .all(|((from, to), &shift)| pairs().all(|(i, j)| minus(to[j], from[i]) == shift))
            && pairs().all(|(i, j)| {
                own.on_curve[i] == theirs.on_curve[j]
                    && own.distances.get(i) == theirs.distances.get(j)
            })
    }
}

fn minus(a: [i32; 2], b: [i32; 2]) -> [i32; 2] {
    [a[0] - b[0], a[1] - b[1]]
}

/// The components of each glyph; none where it stays simple. Components are never nested, and of
/// equal glyphs the first stays simple. `.notdef` takes no part, since subsetters empty it.
pub fn find(outlines: &[Outline]) -> Vec<Vec<Component>> {
    let takes_part = |&id: &usize| (1..=Contours::BITS as usize).contains(&outlines[id].ends.len());
    let mut order: Vec<usize> = (1..outlines.len()).filter(takes_part).collect();
    order.sort_by_key(|&id| outlines[id].ends.len());
    // The simple glyphs so far, by the shape of their longest contour, which they list first.
    let mut bases = FxHashMap::<u64, Vec<(usize, Vec<Contour>)>>::default();
    let mut found = vec![Vec::new(); outlines.len()];
    for id in order {
        let outline = &outlines[id];
        let mut own: Vec<_> =
            outline.contours().map(|range| Contour::new(outline, range)).collect();
        let mut placed = Vec::new();
        for contour in &own {
            for (glyph, base) in bases.get(&contour.hash).into_iter().flatten() {
                placed.extend(place(*glyph, base, contour, &own));
            }
        }
        placed.sort_by_key(|(covered, _)| Reverse(covered.count_ones()));
        let all = Contours::MAX >> (Contours::BITS as usize - own.len());
        if !cover(all, &placed, &mut found[id], &mut { COVER_STEPS }) {
            own.sort_by_key(|contour| Reverse(contour.range.len()));
            let known = bases.entry(own[0].hash).or_default();
            if known.len() < BASES_PER_SHAPE {
                known.push((id, own));
            }
        }
    }
    found
}

/// The contours among `own` that `base` draws when its first lies on `anchor`, if it draws no other.
fn place(
    glyph: usize,
    base: &[Contour],
    anchor: &Contour,
    own: &[Contour],
) -> Option<(Contours, Component)> {
    let offset: Offset =
        anchor.position.iter().zip(&base[0].position).map(|(&to, &from)| minus(to, from)).collect();
    let fits = offset.as_flattened().iter().all(|&value| i16::try_from(value).is_ok());
    if !fits || base[0].outline.grid != anchor.outline.grid {
        return None;
    }
    let covered = base.iter().try_fold(0, |covered: Contours, part| {
        let is_free = |i: usize| covered >> i & 1 == 0;
        Some(
            covered
                | 1 << (0..own.len()).find(|&i| is_free(i) && part.matches(&own[i], &offset))?,
        )
    })?;
    Some((covered, Component { glyph, offset }))
}

/// Adds components that draw each of the `open` contours once: exact cover, by backtracking.
fn cover(
    open: Contours,
    placed: &[(Contours, Component)],
    chosen: &mut Vec<Component>,
    steps: &mut usize,
) -> bool {
    if open == 0 {
        return true;
    }
    let next: Contours = 1 << open.trailing_zeros();
    for (covered, component) in placed {
        // Checkers take a component that is drawn twice in one place for a slip.
        let is_same = |known: &Component| {
            known.glyph == component.glyph && known.offset[0] == component.offset[0]
        };
        if covered & next != 0 && covered & !open == 0 && *steps > 0 && !chosen.iter().any(is_same)
        {
            *steps -= 1;
            chosen.push(component.clone());
            if cover(open & !covered, placed, chosen, steps) {
                return true;
            }
            chosen.pop();
        }
    }
    false
}
