//! B-spline curves and surfaces in each of their forms (ISO 10303-42).

use std::iter::repeat_n;

use super::model::{Entity, Model};
use crate::error::{Error, Result};
use crate::formats::part21::Value;
use crate::geometry::{BSpline, Point, Surface};
use crate::limits;

impl<'a> Model<'a> {
    pub fn spline(&self, entity: &Entity<'a>) -> Result<BSpline> {
        let [degree, points, _, _, _] = entity.own("B_SPLINE_CURVE", 1)?;
        let (degree, points) = (degree_of(degree)?, self.control_points(points)?);
        let knots = if entity.is("B_SPLINE_CURVE_WITH_KNOTS") {
            let [counts, values, _] = entity.own("B_SPLINE_CURVE_WITH_KNOTS", 6)?;
            listed_knots(counts, values, degree, points.len())?
        } else {
            implied_knots(entity, "CURVE", degree, points.len())?
        };
        let weights = weights_of(entity, "RATIONAL_B_SPLINE_CURVE", 6)?;
        BSpline::new(degree, points, knots, weights.map(|w| w.numbers()).transpose()?)
    }

    pub fn spline_surface(&self, entity: &Entity<'a>) -> Result<Surface> {
        let [u_degree, v_degree, grid, ..] = entity.own::<7>("B_SPLINE_SURFACE", 1)?;
        let (degree, v_degree) = (degree_of(u_degree)?, degree_of(v_degree)?);
        let grid = grid.list_of(|row| self.control_points(row))?;
        let (height, width) = (grid.len(), grid.first().map_or(0, Vec::len));
        let (knots, v_knots) = if entity.is("B_SPLINE_SURFACE_WITH_KNOTS") {
            let [u_counts, v_counts, u, v, _] = entity.own("B_SPLINE_SURFACE_WITH_KNOTS", 8)?;
            (
                listed_knots(u_counts, u, degree, height)?,
                listed_knots(v_counts, v, v_degree, width)?,
            )
        } else {
            let implied = |degree, count| implied_knots(entity, "SURFACE", degree, count);
            (implied(degree, height)?, implied(v_degree, width)?)
        };
        let weights = weights_of(entity, "RATIONAL_B_SPLINE_SURFACE", 8)?;
        let weights = weights.map(|w| w.list_of(|row| row.numbers())).transpose()?;
        Surface::new([degree, v_degree], grid, [knots, v_knots], weights)
    }

    pub fn control_points(&self, list: Value<'a>) -> Result<Vec<Point>> {
        let items = list.list()?;
        self.spend(items.len())?;
        items.into_iter().map(|point| self.cartesian_point(point)).collect()
    }
}

fn degree_of(value: Value) -> Result<usize> {
    match value.count()? {
        degree @ 1..=limits::DEGREE => Ok(degree),
        degree => Err(value.error(format!(
            "the degree is {degree}, outside the limit of 1 to {}",
            limits::DEGREE
        ))),
    }
}

fn weights_of<'a>(entity: &Entity<'a>, owner: &str, inherited: usize) -> Result<Option<Value<'a>>> {
    entity.is(owner).then(|| entity.own(owner, inherited).map(|[weights]| weights)).transpose()
}

fn listed_knots(counts: Value, values: Value, degree: usize, points: usize) -> Result<Vec<f64>> {
    let (repeats, knots) = (counts.list_of(Value::count)?, values.numbers()?);
    if repeats.len() != knots.len() {
        let (repeats, knots) = (repeats.len(), knots.len());
        return Err(values.error(format!("there are {knots} knots for {repeats} multiplicities")));
    }
    let needed = points + degree + 1;
    let given = repeats.iter().fold(0, |sum: usize, &count| sum.saturating_add(count));
    if given != needed {
        return Err(counts.error(format!(
            "{points} control points at degree {degree} need {needed} knots, not {given}"
        )));
    }
    Ok(knots.into_iter().zip(repeats).flat_map(|(knot, count)| repeat_n(knot, count)).collect())
}

/// The knots of the forms that list none. `noun` is `CURVE` or `SURFACE`.
fn implied_knots(entity: &Entity, noun: &str, degree: usize, points: usize) -> Result<Vec<f64>> {
    let is = |form: &str| entity.is(&format!("{form}_{noun}"));
    let spans = points.saturating_sub(degree);
    let indices = 0..points + degree + 1;
    if is("UNIFORM") {
        Ok(indices.map(|i| i as f64 - degree as f64).collect())
    } else if is("QUASI_UNIFORM") {
        Ok(indices.map(|i| i.saturating_sub(degree).min(spans) as f64).collect())
    } else if !is("BEZIER") {
        Err(Error::input("it gives neither its knots nor a form that implies them"))
    } else if points % degree == 1 % degree {
        let pieces = points.saturating_sub(1) / degree;
        Ok(indices.map(|i| (i.saturating_sub(1) / degree).min(pieces) as f64).collect())
    } else {
        Err(Error::input(format!(
            "{points} control points make no whole pieces of degree {degree}"
        )))
    }
}
