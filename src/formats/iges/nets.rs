//! The surfaces that are given by control points or coefficients: types 128 and 114.

use super::cards::Fields;
use super::file::File;
use super::record::Record;
use super::{curves, kind};
use crate::error::{Error, Result};
use crate::geometry::surface::Grid;
use crate::geometry::{Point, Surface};

/// The numbers of one bicubic patch of type 114.
const PATCH: usize = 48;

/// The surface of an entity of either type, and its record, read up to what follows the surface.
pub fn read(file: &File, index: usize) -> Result<(Surface, Record)> {
    let read = || {
        let mut record = file.record(index)?;
        let surface = if file.entries[index].kind == kind::B_SPLINE_SURFACE {
            b_spline(&mut record)?
        } else {
            parametric(&mut record, file.global.resolution)?
        };
        Ok((surface, record))
    };
    read().map_err(|error| file.blame(index, error))
}

/// Over all its knots, whatever range follows them.
fn b_spline(record: &mut Record) -> Result<Surface> {
    let counts = [record.count(1)? + 1, record.count(1)? + 1];
    let degrees = [record.count(1)?, record.count(1)?];
    let is_polynomial = record.skip(2).integer()? == 1;
    record.skip(2);
    let mut knots = |way: usize| record.list(counts[way] + degrees[way] + 1, Record::real);
    let (knots, total) = ([knots(0)?, knots(1)?], counts[0].saturating_mul(counts[1]));
    record.expect(total.saturating_mul(4))?;
    let weights = rows(curves::weights(record, total, is_polynomial)?, counts);
    Surface::new(degrees, rows(record.list(total, Record::point)?, counts), knots, Some(weights))
}

/// In IGES the index of `u` changes fastest.
fn rows<T: Copy>(values: Vec<T>, [u, v]: [usize; 2]) -> Vec<Vec<T>> {
    Grid { shape: [v, u], values }.transposed().rows().map(<[T]>::to_vec).collect()
}

/// Bicubics in powers of the distances from each patch's breakpoints. Each row of patches is
/// followed by a patch of filler, and the last row by a row of it.
fn parametric(record: &mut Record, resolution: f64) -> Result<Surface> {
    let counts = [record.skip(2).count(PATCH)?, record.count(PATCH)?];
    let mut breaks = |way: usize| record.list(counts[way] + 1, Record::real);
    let breaks = [breaks(0)?, breaks(1)?];
    if counts.contains(&0) || !breaks.iter().all(|list| list.is_sorted_by(|a, b| a < b)) {
        return Err(Error::input("its breakpoints do not rise"));
    }
    record.expect((counts[0].saturating_mul(counts[1] + 1) - 1).saturating_mul(PATCH))?;
    let mut net = vec![vec![None; 3 * counts[1] + 1]; 3 * counts[0] + 1];
    for (i, u) in breaks[0].windows(2).enumerate() {
        for (j, v) in breaks[1].windows(2).enumerate() {
            let patch = bicubic(record, [u[1] - u[0], v[1] - v[0]])?;
            // As for curves, the coefficients are often rounded to six digits.
            let slack =
                patch.values.iter().map(|p| 1e-5 * p.magnitude()).fold(resolution, f64::max);
            for (k, &point) in patch.values.iter().enumerate() {
                let shared = *net[3 * i + k / 4][3 * j + k % 4].get_or_insert(point);
                if shared.distance(point) > 10.0 * slack {
                    let cause = format!("patch {}, {} does not meet its neighbour", i + 1, j + 1);
                    return Err(Error::input(cause));
                }
            }
        }
        record.skip(PATCH);
    }
    record.skip(PATCH * (counts[1] + 1));
    let knots = breaks.map(|list| {
        let inner = list.iter().flat_map(|&knot| [knot; 3]);
        [list[0]].into_iter().chain(inner).chain([list[list.len() - 1]]).collect()
    });
    let rows = net.into_iter().map(|row| row.into_iter().flatten().collect()).collect();
    Surface::new([3, 3], rows, knots, None)
}

/// The Bézier points of a patch whose sides have these lengths in the parameters.
fn bicubic(record: &mut Record, lengths: [f64; 2]) -> Result<Grid<Point>> {
    let [x, y, z]: [[f64; 16]; 3] = [record.reals()?, record.reals()?, record.reals()?];
    let mut patch = Grid::from_fn([4, 4], |i, j| {
        let k = 4 * j + i;
        Point::new(x[k], y[k], z[k]) * (lengths[0].powi(i as i32) * lengths[1].powi(j as i32))
    });
    for axis in 0..2 {
        patch.change_lines(axis, |line| {
            let [a, b, c, d] = [line[0], line[1], line[2], line[3]];
            line.copy_from_slice(&[a, a + b / 3.0, a + (b * 2.0 + c) / 3.0, a + b + c + d]);
        });
    }
    Ok(patch)
}

/// The parameters of type 128 up to the control points. It is written as not periodic, since its
/// knots are clamped.
pub fn write(fields: &mut Fields, surface: &Surface) {
    let (net, counts) = (surface.net(), surface.counts());
    let by_v = net.transposed();
    let closed = [net, &by_v].map(|net| net.row(0) == net.row(net.shape[0] - 1));
    let flags = [closed[0], closed[1], surface.weights().is_none(), false, false];
    fields.integers(counts.map(|count| count - 1)).integers(surface.degrees());
    fields.integers(flags.map(usize::from)).reals(surface.knots().into_iter().flatten().copied());
    let weight = |j, i| surface.weights().map_or(1.0, |weights| weights[i * counts[1] + j]);
    fields.reals(Grid::from_fn(by_v.shape, weight).values).points(&by_v.values);
}
