//! Chooses the loops to cut, and names what the others stand for.

use super::levels::{Levels, Loop};
use super::{Feature, Plate};
use crate::contours::index::{PointTree, overlap};
use crate::contours::nest;
use crate::geometry::{Bounds, Point};

/// In gaps: how far inside a loop it is probed, and how far the boxes of two loops that are the
/// same may differ. It is well above the sag of the polygons that decide what is inside.
const MARGIN: f64 = 4.0;
/// A loop that fills its box as a circle does, to this share, is round.
const ROUND: f64 = 0.01;

pub fn of(levels: Levels, gap: f64) -> Plate {
    let (faces @ [base, _], margin) = (levels.faces(), MARGIN * gap);
    let loops = &levels.loops;
    let ids = || 0..loops.len();
    let tree = PointTree::new(loops.iter().map(|own| just_inside(own, gap)));
    let holds: Vec<Vec<usize>> =
        loops.iter().map(|own| nest::points_inside(&own.path, &tree, gap)).collect();
    let mut around = vec![Vec::new(); loops.len()];
    ids().for_each(|outer| holds[outer].iter().for_each(|&inner| around[inner].push(outer)));
    let by_size = |a: &usize, b: &usize| loops[*a].area.total_cmp(&loops[*b].area).then(b.cmp(a));
    let is_same = |a: usize, b: usize| {
        let (a, b) = (loops[a].bounds, loops[b].bounds);
        (a.min - b.min).magnitude().max((a.max - b.max).magnitude()) <= margin
    };
    // Of loops that are the same to the eye, the lowest stands for all.
    let is_first =
        |id: &usize| !around[*id].iter().any(|&other| other < *id && is_same(other, *id));

    // A part is an outline of the lower face, and is as wide as the widest loop around it alone.
    let is_part = |id: &usize| loops[*id].level == base && !loops[*id].is_hole;
    let part_of = |id: usize| around[id].iter().copied().filter(is_part).min_by(by_size);
    let mut is_cut = vec![false; loops.len()];
    for part in ids().filter(is_part) {
        let is_own = |&id: &usize| {
            let largest = holds[id].iter().copied().filter(is_part).max_by(by_size);
            !loops[id].is_hole && largest == Some(part)
        };
        let own = around[part].iter().copied().filter(is_first).filter(is_own);
        is_cut[own.chain([part]).max_by(by_size).unwrap_or(part)] = true;
    }
    let is_open = |&id: &usize| {
        let covers =
            |face: usize| around[id].iter().filter(|&&o| loops[o].level == face).count() % 2 == 1;
        !faces.into_iter().any(covers)
            && part_of(id).is_some()
            && !is_web(&levels, &around[id], margin)
    };
    let through: Vec<bool> = ids().map(|id| is_open(&id) && is_first(&id)).collect();
    for id in ids().filter(|&id| through[id]) {
        let is_narrower = |&other: &usize| {
            through[other] && by_size(&other, &id).is_lt() && part_of(other) == part_of(id)
        };
        is_cut[id] |= !holds[id].iter().any(is_narrower);
    }

    let is_made = |id: usize| is_cut[id] || around[id].iter().any(|&o| is_cut[o] && is_same(o, id));
    let mut features: Vec<(Feature, Bounds)> = Vec::new();
    for id in ids().filter(|&id| !is_made(id) && is_first(&id)) {
        let own = &loops[id];
        // A recess opens in one of the faces, at this loop or at one that is the same.
        let opens =
            |&o: &usize| is_same(o, id) && loops[o].is_hole && faces.contains(&loops[o].level);
        let is_beyond =
            |&o: &usize| is_same(o, id) && !(faces[0]..=faces[1]).contains(&loops[o].level);
        let feature = if around[id].iter().any(is_beyond) {
            Feature::Step
        } else if !around[id].iter().any(opens) {
            if around[id].iter().any(|&o| o != id && loops[o].is_hole && !is_made(o)) {
                // A further level of a recess that is named already.
                continue;
            }
            Feature::Step
        } else if is_round(own) && holds[id].iter().filter(|&&inner| is_cut[inner]).count() == 1 {
            Feature::Countersink
        } else {
            Feature::Pocket
        };
        features.push((feature, own.bounds));
    }
    let features = with_odd_edges(&levels, features, margin);

    let Bounds { min, max } = levels.bounds.unwrap_or(Bounds::of([Point::ZERO]));
    let cut = || levels.loops.iter().zip(&is_cut).filter(|own| *own.1).map(|own| own.0);
    Plate {
        outlines: cut().map(|own| own.path.clone()).collect(),
        features,
        thickness: max.z - min.z,
        distance: cut().map(|own| own.distance).fold(0.0, f64::max),
    }
}

fn is_round(own: &Loop) -> bool {
    let size = own.bounds.max - own.bounds.min;
    (own.area / (size.x * size.y) - std::f64::consts::FRAC_PI_4).abs() < ROUND
}

/// Whether a place that lies in the loops `around` is between the floors of two pockets that face
/// each other. A hole that changes its section has such loops too, but they are then circles on
/// one axis, or slanted edges lead from one to the next.
fn is_web(levels: &Levels, around: &[usize], margin: f64) -> bool {
    let [base, top] = levels.faces();
    let loops = || around.iter().map(|&id| &levels.loops[id]);
    let is_floor = |own: &&Loop| {
        let count = loops().filter(|other| other.level == own.level).count();
        own.level > base && own.level < top && count == 1
    };
    // The outline has levels of its own where it is chamfered.
    let in_recess =
        |own: &&Loop| loops().any(|hole| hole.is_hole && hole.area >= own.area * (1.0 - ROUND));
    let floors: Vec<&Loop> = loops().filter(is_floor).filter(in_recess).collect();
    let [first, _, ..] = floors[..] else { return false };
    let on_axis =
        |own: &&Loop| is_round(own) && middle(own.bounds).distance(middle(first.bounds)) <= margin;
    let reach = floors.iter().fold(Bounds::EMPTY, |all, own| all.union(own.bounds)).grown(margin);
    let is_near = |edge: &Bounds| {
        overlap(*edge, Bounds::xy(reach.min.x, reach.min.y, reach.max.x, reach.max.y))
    };
    !floors.iter().all(on_axis) && !levels.slanted.iter().any(is_near)
}

fn middle(bounds: Bounds) -> Point {
    Point::xy(bounds.min.x.midpoint(bounds.max.x), bounds.min.y.midpoint(bounds.max.y))
}

/// Adds the edges that belong to no loop and lie in no named feature, and gives each its place.
fn with_odd_edges(
    levels: &Levels,
    named: Vec<(Feature, Bounds)>,
    margin: f64,
) -> Vec<(Feature, Point)> {
    let faces = levels.faces();
    let unclosed = levels.unclosed.iter().filter(|own| !faces.contains(&own.0)).map(|own| own.1);
    let odd: Vec<Point> = levels.slanted.iter().copied().chain(unclosed).map(middle).collect();
    let mut tree = PointTree::new(odd.iter().copied());
    for &(feature, bounds) in &named {
        // The edges of a chamfer lie outside the face that it leaves.
        let window =
            bounds.grown(if feature == Feature::Step { bounds.diagonal() } else { margin });
        let mut inside = Vec::new();
        tree.search(|cell| overlap(cell, window), |id, _| inside.push(id));
        inside.into_iter().for_each(|id| tree.switch(id, false));
    }
    let left = (0..odd.len()).filter(|&id| tree.is_on(id)).map(|id| (Feature::Sideways, odd[id]));
    let lines = levels.unclosed.iter().filter(|own| faces.contains(&own.0));
    let named = named.into_iter().chain(lines.map(|own| (Feature::Line, own.1)));
    named.map(|(feature, bounds)| (feature, middle(bounds))).chain(left).collect()
}

/// A point inside a loop, beside the middle of its longest side.
fn just_inside(own: &Loop, gap: f64) -> Point {
    let corners = nest::polygon(&own.path, gap);
    let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
    let turning: f64 = sides().map(|(a, b)| (*a - corners[0]).cross(*b - corners[0]).z).sum();
    let longest = sides().max_by(|a, b| a.0.distance(*a.1).total_cmp(&b.0.distance(*b.1)));
    longest.map_or(Point::ZERO, |(from, to)| {
        let inward = Point::Z.cross(*to - *from).unit().unwrap_or_default() * turning.signum();
        from.lerp(*to, 0.5) + inward * (MARGIN * gap)
    })
}
