//! Builds a wavy wheel with a bore from control points, and writes it for a laser cutter.

use std::f64::consts::TAU;

use curveport::{Arc, BSpline, ConvertOptions, Drawing, Layer, Path, Point, Shape, Target, Unit};

fn main() -> curveport::Result<()> {
    // A closed cubic spline repeats its first three points, on even knots.
    let corner = |i: u32| {
        let (radius, angle) = ([40.0, 50.0][i as usize % 2], TAU * f64::from(i % 24) / 24.0);
        Point::xy(radius * angle.cos(), radius * angle.sin())
    };
    let rim =
        BSpline::new(3, (0..27).map(corner).collect(), (0..31).map(f64::from).collect(), None)?;
    let bore = Arc::circular(Point::ZERO, 4.0, 0.0, TAU);

    let mut wheel = Shape::new([Path::from(rim), Path::from(bore)]);
    wheel.layer = Some(0);
    let mut drawing = Drawing::from_iter([wheel]);
    (drawing.layers, drawing.unit) = (vec![Layer::new("cut")], Some(Unit::Millimetre));

    let mut options = ConvertOptions::default();
    options.target = Some(Target::named("laser")?);
    let output = drawing.write("dxf", &options)?;
    println!("{}", String::from_utf8_lossy(output.bytes().unwrap_or_default()));
    eprintln!("{}", output.report);
    Ok(())
}
