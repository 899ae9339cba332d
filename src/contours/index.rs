//! A k-d tree of points, each of which can be switched on and off.

use crate::geometry::{Bounds, Point};

/// Points in a leaf. Scanning this many costs about as much as one more level.
const LEAF: usize = 8;

/// Points by their place in the list that they came from.
///
/// Each cell is halved across its widest axis (Friedman, Bentley and Finkel, 1977), so a flat or
/// a long and narrow drawing is searched as fast as any.
pub struct PointTree {
    points: Vec<(Point, u32)>,
    /// Where each point stands in `points`.
    places: Vec<u32>,
    is_on: Vec<bool>,
    /// Each cell's box, and how many of its points are on. Cell `i` holds `2i + 1` and `2i + 2`.
    cells: Vec<(Bounds, u32)>,
}

/// A cell and its range of points.
#[derive(Clone, Copy)]
struct Cell(usize, usize, usize);

impl Cell {
    fn halves(self) -> Option<[Self; 2]> {
        let Self(index, from, to) = self;
        let middle = from.midpoint(to);
        (to - from > LEAF)
            .then_some([Self(2 * index + 1, from, middle), Self(2 * index + 2, middle, to)])
    }
}

impl PointTree {
    /// A tree with every point on.
    pub fn new(points: impl IntoIterator<Item = Point>) -> Self {
        let points: Vec<(Point, u32)> = points.into_iter().zip(0..).collect();
        let count = points.len();
        let cells = vec![(Bounds::EMPTY, 0); 2 * count.div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { points, places: vec![0; count], is_on: vec![true; count], cells };
        tree.build(tree.root());
        (0..).zip(&tree.points).for_each(|(place, &(_, id))| tree.places[id as usize] = place);
        tree
    }

    fn root(&self) -> Cell {
        Cell(0, 0, self.points.len())
    }

    fn build(&mut self, cell @ Cell(index, from, to): Cell) {
        let own = &mut self.points[from..to];
        let bounds = Bounds::of(own.iter().map(|point| point.0));
        self.cells[index] = (bounds, own.len() as u32);
        if let Some([low, high]) = cell.halves() {
            let size = bounds.max - bounds.min;
            let axis = (1..3).fold(0, |a, b| if size[b] > size[a] { b } else { a });
            own.select_nth_unstable_by(low.2 - from, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.build(low);
            self.build(high);
        }
    }

    pub fn point(&self, id: usize) -> Point {
        self.points[self.places[id] as usize].0
    }

    pub fn is_on(&self, id: usize) -> bool {
        self.is_on[self.places[id] as usize]
    }

    /// Searches pass over a point that is off.
    pub fn switch(&mut self, id: usize, on: bool) {
        let place = self.places[id] as usize;
        if std::mem::replace(&mut self.is_on[place], on) == on {
            return;
        }
        let inner =
            |cell: &Cell| Some(cell.halves()?[usize::from(place >= cell.1.midpoint(cell.2))]);
        for Cell(index, ..) in std::iter::successors(Some(self.root()), inner) {
            let count = &mut self.cells[index].1;
            *count = if on { *count + 1 } else { *count - 1 };
        }
    }

    /// Visits the points for which `may_hold` passes the point itself and every box around it.
    pub fn search(&self, may_hold: impl Fn(Bounds) -> bool, mut visit: impl FnMut(usize, Point)) {
        self.search_in(self.root(), &may_hold, &mut visit);
    }

    fn search_in(
        &self,
        cell @ Cell(index, from, to): Cell,
        may_hold: &impl Fn(Bounds) -> bool,
        visit: &mut impl FnMut(usize, Point),
    ) {
        let (bounds, count) = self.cells[index];
        if count == 0 || !may_hold(bounds) {
            return;
        }
        if let Some(halves) = cell.halves() {
            return halves.into_iter().for_each(|half| self.search_in(half, may_hold, visit));
        }
        for (&(point, id), &on) in self.points[from..to].iter().zip(&self.is_on[from..to]) {
            if on && may_hold(Bounds { min: point, max: point }) {
                visit(id as usize, point);
            }
        }
    }

    /// The nearest point within `reach` that `accepts` passes, and its distance.
    pub fn nearest(
        &self,
        to: Point,
        reach: f64,
        mut accepts: impl FnMut(usize) -> bool,
    ) -> Option<(usize, f64)> {
        let mut best = (None, (reach * reach).next_up());
        self.nearest_in(self.root(), to, &mut accepts, &mut best);
        Some((best.0?, best.1.sqrt()))
    }

    fn nearest_in(
        &self,
        cell @ Cell(_, first, last): Cell,
        to: Point,
        accepts: &mut impl FnMut(usize) -> bool,
        best: &mut (Option<usize>, f64),
    ) {
        let square = |point: Point| (point - to).dot(point - to);
        let Some(halves) = cell.halves() else {
            for (&(point, id), &on) in self.points[first..last].iter().zip(&self.is_on[first..last])
            {
                if on && square(point) < best.1 && accepts(id as usize) {
                    *best = (Some(id as usize), square(point));
                }
            }
            return;
        };
        let [a, b] = halves.map(|half| match self.cells[half.0] {
            (_, 0) => (half, f64::INFINITY),
            (bounds, _) => (half, square(bounds.clamp(to))),
        });
        for (half, least) in if a.1 <= b.1 { [a, b] } else { [b, a] } {
            if least < best.1 {
                self.nearest_in(half, to, accepts, best);
            }
        }
    }
}

/// Whether two boxes share a point.
#[inline]
pub fn overlap(a: Bounds, b: Bounds) -> bool {
    (0..3).all(|axis| a.min[axis] <= b.max[axis] && b.min[axis] <= a.max[axis])
}

/// Orders points by X, then Y, then Z, which does not depend on how a file lists them.
pub fn by_place(a: Point, b: Point) -> std::cmp::Ordering {
    // Adding zero makes the two zeros one.
    let along = |axis: usize| (a[axis] + 0.0).total_cmp(&(b[axis] + 0.0));
    along(0).then_with(|| along(1)).then_with(|| along(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_scan_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [0, 1, 8, 9, 17, 300] {
            let points: Vec<Point> =
                (0..count).map(|_| Point::xy(random.f64(), random.f64())).collect();
            let mut tree = PointTree::new(points.iter().copied());
            (0..count).step_by(3).for_each(|id| tree.switch(id, false));
            let on = || (0..count).filter(|id| id % 3 != 0);
            for _ in 0..50 {
                let at = Point::xy(random.f64(), random.f64());
                let apart = |id: &usize| points[*id].distance(at);
                let nearest = on().min_by(|a, b| apart(a).total_cmp(&apart(b)));
                assert_eq!(tree.nearest(at, f64::INFINITY, |_| true).map(|own| own.0), nearest);

                let (window, mut found) = (Bounds::of([at]).grown(0.2), Vec::new());
                tree.search(|cell| overlap(cell, window), |id, _| found.push(id));
                found.sort_unstable();
                assert!(found.into_iter().eq(on().filter(|&id| window.contains(points[id]))));
            }
        }
    }
}
