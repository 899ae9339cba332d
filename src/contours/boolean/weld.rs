//! The outline of what is seen, where filled shapes are painted over each other.

use super::noding::Strand;
use super::outline::outlines;
use super::overlay;
use crate::error::Result;
use crate::geometry::Path;

/// A filled shape. Its paths count as closed.
#[derive(Clone, Copy)]
pub struct Fill<'a> {
    pub paths: &'a [Path],
    pub even_odd: bool,
    /// Shapes with the same number run together. Otherwise the later one cuts the earlier.
    pub paint: usize,
}

/// What became of one shape.
#[derive(Clone, Debug, PartialEq)]
pub enum Welded {
    /// The contours of it and all that joined it: anticlockwise, and clockwise around holes. They
    /// do not cross, so both fill rules give the same.
    Outline(Vec<Path>),
    /// It is part of an earlier shape's outline.
    Joined,
    /// Nothing of it is seen: it is covered, or has no area.
    Unseen,
}

/// Welds shapes that are painted in order. Also gives the distance, which is at most `allowed`.
pub fn weld(fills: &[Fill], allowed: f64) -> Result<(Vec<Welded>, f64)> {
    let strands: Vec<Strand> = (fills.iter().zip(0..))
        .flat_map(|(fill, i)| fill.paths.iter().map(move |path| Strand { path, operand: Some(i) }))
        .collect();
    let rules: Vec<bool> = fills.iter().map(|fill| fill.even_odd).collect();
    overlay(&strands, allowed, |graph, faces| {
        let tops = faces.label(graph, &rules, |covering| covering.last().copied());
        let paints: Vec<_> = tops.iter().map(|top| top.map(|top| fills[top].paint)).collect();
        let mut welded = vec![Welded::Unseen; fills.len()];
        tops.iter().flatten().for_each(|&top| welded[top] = Welded::Joined);
        let mut leaders: Vec<usize> = (0..fills.len()).collect();
        for sides in faces.left.chunks(2).filter(|sides| paints[sides[0]] == paints[sides[1]]) {
            if let (Some(a), Some(b)) = (tops[sides[0]], tops[sides[1]]) {
                let (a, b) = (leader(&mut leaders, a), leader(&mut leaders, b));
                leaders[a.max(b)] = a.min(b);
            }
        }
        let mut moved = 0.0;
        for outline in outlines(graph, faces, &paints) {
            let Some(top) = tops[outline.face] else { continue };
            moved = outline.moved.max(moved);
            match &mut welded[leader(&mut leaders, top)] {
                Welded::Outline(paths) => paths.push(outline.path),
                other => *other = Welded::Outline(vec![outline.path]),
            }
        }
        (welded, moved)
    })
}

/// The root of a disjoint-set forest, with path halving.
fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
