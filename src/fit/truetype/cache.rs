//! The shapes that a font has shown so far, each with its solution.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::frame::Piece;
use super::segment::{Solution, Solver};
use crate::fit::Spec;
use crate::parallel;

/// Shapes that share one solver's buffers, on one thread: enough to hide their allocation, and few
/// enough that the new shapes of one batch of glyphs still fill several threads.
const BATCH: usize = 16;
/// Pieces that are remembered, about 25 MB. A large Latin font has a tenth as many.
const CAPACITY: usize = 1 << 17;

/// A shape is the same segment of each master, and is known by its number.
#[derive(Default)]
pub struct Cache {
    /// The last shape with each hash. Only the number is kept here, so that the table stays small.
    by_hash: FxHashMap<u32, u32>,
    pieces: Vec<Piece>,
    /// Where in `pieces` each shape ends.
    ends: Vec<u32>,
    solutions: Vec<Option<Solution>>,
}

impl Cache {
    /// Starts afresh when full, which voids all numbers. A solution depends on its shape alone,
    /// so this costs time and changes no result.
    pub fn make_room(&mut self) {
        if self.pieces.len() > CAPACITY {
            *self = Self::default();
        }
    }

    #[inline]
    pub fn number(&mut self, shape: &[Piece]) -> u32 {
        let mut hasher = FxBuildHasher.build_hasher();
        Hash::hash_slice(shape, &mut hasher);
        let hash = hasher.finish() as u32;
        if let Some(&known) = self.by_hash.get(&hash)
            && self.shape(known as usize) == shape
        {
            return known;
        }
        let number = self.ends.len() as u32;
        self.by_hash.insert(hash, number);
        self.pieces.extend_from_slice(shape);
        self.ends.push(self.pieces.len() as u32);
        number
    }

    /// Solves the shapes that are new, across threads.
    pub fn solve(&mut self, spec: &Spec) {
        let starts: Vec<usize> = (self.solutions.len()..self.ends.len()).step_by(BATCH).collect();
        let solved = parallel::map(&starts, |&start| {
            let (mut solver, numbers) =
                (Solver::new(spec), start..self.ends.len().min(start + BATCH));
            numbers.map(|number| solver.solve(self.shape(number))).collect::<Vec<_>>()
        });
        self.solutions.extend(solved.into_iter().flatten());
    }

    /// `None` where the shape has no solution within the tolerance.
    #[inline]
    pub fn solution(&self, number: u32) -> Option<&Solution> {
        self.solutions[number as usize].as_ref()
    }

    #[inline]
    fn shape(&self, number: usize) -> &[Piece] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.pieces[start as usize..self.ends[number] as usize]
    }
}
