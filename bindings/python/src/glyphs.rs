//! TrueType quadratics for the contours of pens, and for the glyphs of masters.

use std::cell::RefCell;

use curveport::{Effort, FitOptions, Font, Glyph, GlyphFitter, Master, Node, Result, Role};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::work::{Request, exception};

/// x, y and an index into [`ROLES`].
pub type Contour = Vec<(f64, f64, usize)>;
type Masters = Vec<Vec<Contour>>;

const ROLES: [Role; 6] =
    [Role::Off, Role::Move, Role::Line, Role::Cubic, Role::Quadratic, Role::Added];
pub const OFF: usize = 0;
pub const MOVE: usize = 1;
pub const LINE: usize = 2;
pub const CUBIC: usize = 3;
/// A tolerance that the grid of whole units always meets.
const IN_REACH: f64 = 0.75;

/// A fit on whole units, or where the tolerance is too tight for those on a finer grid.
struct Goal {
    options: FitOptions,
    /// A power of two, so that scaling is exact.
    scale: f64,
}

impl Goal {
    fn new(tolerance: f64, is_fast: bool) -> Self {
        let scale = if tolerance > 0.0 {
            (IN_REACH / tolerance).log2().ceil().max(0.0).exp2()
        } else {
            1.0
        };
        let mut options = FitOptions::new(2, tolerance * scale);
        options.effort = if is_fast { Effort::Fast } else { Effort::Compact };
        Self { options, scale }
    }

    fn glyph(&self, name: String, masters: Masters) -> Result<Glyph> {
        let node = |(x, y, role): (f64, f64, usize)| {
            Node::new(x * self.scale, y * self.scale, ROLES[role])
        };
        let master = |contours: Vec<Contour>| {
            let mut master = Master::default();
            let pushed = contours
                .into_iter()
                .try_for_each(|own| master.push_contour(own.into_iter().map(node)));
            pushed.map(|()| master)
        };
        Ok(Glyph::new(name, masters.into_iter().map(master).collect::<Result<Vec<_>>>()?))
    }

    fn masters(&self, glyph: &Glyph) -> Masters {
        let role =
            |node: &Node| ROLES.iter().position(|&role| role == node.role).unwrap_or_default();
        let contour = |own: &[Node]| {
            own.iter().map(|n| (n.x / self.scale, n.y / self.scale, role(n))).collect()
        };
        glyph.masters.iter().map(|master| master.contours().map(contour).collect()).collect()
    }
}

thread_local! {
    /// A pool of the caller's thread alone. A contour takes less time than waking another would.
    static ALONE: Option<ThreadPool> =
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().ok();
    /// The fitter of the last tolerance and effort. It outlives a pen, which sees only one glyph.
    static LAST: RefCell<Option<((f64, bool), GlyphFitter)>> = const { RefCell::new(None) };
}

#[pyfunction]
pub fn fit_contour(
    py: Python,
    contour: Contour,
    tolerance: f64,
    is_fast: bool,
) -> PyResult<Contour> {
    let goal = Goal::new(tolerance, is_fast);
    let fit = || {
        let mut glyphs = [goal.glyph(String::new(), vec![vec![contour]])?];
        LAST.with_borrow_mut(|last| {
            let key = (tolerance, is_fast);
            let (_, fitter) = match last {
                Some(known) if known.0 == key => known,
                _ => last.insert((key, GlyphFitter::new(&goal.options)?)),
            };
            ALONE.with(|_| fitter.fit(&mut glyphs))
        })?;
        Ok(goal.masters(&glyphs[0]).into_iter().flatten().next().unwrap_or_default())
    };
    fit().map_err(|error| exception(py, error))
}

#[pyfunction]
pub fn fit_glyphs(
    py: Python,
    glyphs: Vec<(String, Masters)>,
    tolerance: f64,
    is_fast: bool,
    request: Request,
) -> PyResult<Vec<Masters>> {
    let goal = Goal::new(tolerance, is_fast);
    request.run(py, || {
        let mut font = Font::new("", 1000.0);
        let glyphs = glyphs.into_iter().map(|(name, masters)| goal.glyph(name, masters));
        font.glyphs = glyphs.collect::<Result<_>>()?;
        font.fit(&goal.options)?;
        Ok(font.glyphs.iter().map(|glyph| goal.masters(glyph)).collect())
    })
}
