//! A part's level edges, joined into loops at each height.

use crate::contours::join::{Rules, join};
use crate::contours::{curve, nest};
use crate::drawing::{Drawing, Shape};
use crate::geometry::{Bounds, Path, Segment, Transform};

/// A level is a face of the plate, and not the top of a boss, if its outline holds this share of
/// the widest one's area.
const WIDE: f64 = 0.5;

/// A closed contour, laid into the XY plane.
pub struct Loop {
    pub path: Path,
    pub level: usize,
    pub area: f64,
    pub bounds: Bounds,
    /// It lies in an odd number of the loops of its level.
    pub is_hole: bool,
    /// How far joining moved the edges of its level.
    pub distance: f64,
}

pub struct Level {
    /// Inside its outlines, without their holes.
    pub area: f64,
    /// With them.
    gross: f64,
}

#[derive(Default)]
pub struct Levels {
    /// From the lowest up.
    pub all: Vec<Level>,
    pub loops: Vec<Loop>,
    /// The boxes of the edges that are neither level nor upright.
    pub slanted: Vec<Bounds>,
    /// The box of every edge.
    pub bounds: Option<Bounds>,
    /// The boxes of the level edges that close no loop, each with its level.
    pub unclosed: Vec<(usize, Bounds)>,
}

impl Levels {
    pub fn of(edges: &[&Segment], frame: &Transform, gap: f64) -> Self {
        let (mut levels, mut level) = (Self::default(), Vec::new());
        for &edge in edges {
            let mut edge = edge.clone();
            edge.transform(frame);
            let bounds = curve::bounds(&edge);
            let size = bounds.max - bounds.min;
            levels.bounds = Some(levels.bounds.map_or(bounds, |all| all.union(bounds)));
            if size.z <= gap {
                edge.transform(&Transform::scale(1.0, 1.0, 0.0));
                level.push((bounds.min.z, edge));
            } else if size.x.hypot(size.y) > gap {
                levels.slanted.push(bounds);
            }
        }
        level.sort_by(|a, b| a.0.total_cmp(&b.0));
        for same in level.chunk_by(|a, b| b.0 - a.0 <= gap) {
            levels.add(same.iter().map(|own| Path::from(own.1.clone())).collect(), gap);
        }
        levels
    }

    fn add(&mut self, paths: Vec<Path>, gap: f64) {
        let mut drawing =
            Drawing { shapes: vec![Shape { paths, ..Shape::default() }], ..Drawing::default() };
        let distance = join(&mut drawing, Rules::within(gap)).distance;
        let paths = drawing.shapes.into_iter().flat_map(|shape| shape.paths);
        let (closed, open): (Vec<Path>, Vec<Path>) = paths.partition(Path::is_closed);
        let level = self.all.len();
        self.unclosed.extend(open.iter().map(|path| (level, path.bounds())));

        let parents = nest::parents(&closed.iter().collect::<Vec<_>>(), gap);
        let mut own = Level { area: 0.0, gross: 0.0 };
        for (path, &parent) in closed.into_iter().zip(&parents) {
            let depth = std::iter::successors(parent, |&around| parents[around]).count();
            let (area, is_hole) = (curve::path_area(&path).z.abs(), depth % 2 == 1);
            own.area += if is_hole { -area } else { area };
            own.gross += if depth == 0 { area } else { 0.0 };
            self.loops.push(Loop { bounds: path.bounds(), path, level, area, is_hole, distance });
        }
        self.all.push(own);
    }

    pub fn largest_face(&self) -> f64 {
        self.all.iter().map(|level| level.area).fold(0.0, f64::max)
    }

    /// The levels of the plate's lower and upper face. They are the same if only one is flat.
    pub fn faces(&self) -> [usize; 2] {
        let widest = self.all.iter().map(|level| level.gross).fold(0.0, f64::max);
        let is_wide = |level: &Level| level.gross >= WIDE * widest;
        [self.all.iter().position(is_wide), self.all.iter().rposition(is_wide)]
            .map(Option::unwrap_or_default)
    }
}
