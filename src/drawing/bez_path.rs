//! To and from the paths of kurbo, which Rust's graphics crates share.

use kurbo::{BezPath, PathEl};

use super::Shape;
use crate::error::{Error, Result};
use crate::geometry::{Bezier, Path, Point, Segment};

/// Each subpath that draws something becomes a path. A number that is not finite is an error.
///
/// ```
/// use curveport::{FitOptions, Shape, fit};
/// use kurbo::{BezPath, Shape as _};
///
/// let shape = Shape::try_from(&kurbo::Circle::new((0., 0.), 10.).to_path(1e-3))?;
/// let quadratics = fit(&shape.paths[0], &FitOptions::new(2, 0.01))?.path;
/// assert!((BezPath::try_from(&quadratics)?.area() - 314.16).abs() < 0.7);
/// # Ok::<(), curveport::Error>(())
/// ```
impl TryFrom<&BezPath> for Shape {
    type Error = Error;

    fn try_from(source: &BezPath) -> Result<Self> {
        let point = |point: kurbo::Point| Point::xy(point.x, point.y);
        let (mut paths, mut open) = (Vec::new(), Vec::new());
        let (mut start, mut at) = (Point::ZERO, Point::ZERO);
        for element in source.iter() {
            let segment: Segment = match element {
                PathEl::LineTo(to) => Segment::Line(at, point(to)),
                PathEl::QuadTo(a, to) => Bezier::new([at, point(a), point(to)])?.into(),
                PathEl::CurveTo(a, b, to) => {
                    Bezier::new([at, point(a), point(b), point(to)])?.into()
                }
                PathEl::MoveTo(to) => {
                    paths.push(Path::new(open.drain(..)));
                    (start, at) = (point(to), point(to));
                    continue;
                }
                PathEl::ClosePath => {
                    paths.push(Path::new(open.drain(..)).closed());
                    at = start;
                    continue;
                }
            };
            segment.check()?;
            at = segment.end();
            open.push(segment);
        }
        paths.push(Path::new(open));
        Ok(Self::new(paths.into_iter().filter(|path| !path.segments().is_empty())))
    }
}

/// Exact. An arc, a rational curve, a degree above 3 or a point off the XY plane is an error:
/// [`fit`](crate::fit()) the path to degree 3 first.
impl TryFrom<&Path> for BezPath {
    type Error = Error;

    fn try_from(path: &Path) -> Result<Self> {
        let (mut out, mut at) = (Self::new(), None);
        for curve in path.beziers() {
            let is_plain = curve.weights().is_none() && curve.points().iter().all(|p| p.z == 0.0);
            let points: Vec<_> =
                curve.points().iter().map(|p| kurbo::Point::new(p.x, p.y)).collect();
            if at.replace(curve.end()) != Some(curve.start()) {
                out.move_to(points[0]);
            }
            match points[1..] {
                [to] if is_plain => out.line_to(to),
                [a, to] if is_plain => out.quad_to(a, to),
                [a, b, to] if is_plain => out.curve_to(a, b, to),
                _ => {
                    return Err(Error::usage(
                        "kurbo holds only lines, quadratics and cubics in the XY plane",
                    )
                    .with_remedy("fit the path to degree 3 first"));
                }
            }
        }
        if path.is_closed() && at.is_some() {
            out.close_path();
        }
        Ok(out)
    }
}

/// Each path becomes a subpath, under the rules for one path.
impl TryFrom<&Shape> for BezPath {
    type Error = Error;

    fn try_from(shape: &Shape) -> Result<Self> {
        let subpaths = shape.paths.iter().map(Self::try_from).collect::<Result<Vec<_>>>()?;
        Ok(subpaths.into_iter().flatten().collect())
    }
}
