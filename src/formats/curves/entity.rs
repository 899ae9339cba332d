//! One statement of a `.curves` file, on its own.

use super::BASES;
use crate::error::{Error, Result};
use crate::formats::number::excerpt;
use crate::formats::part21::{Instance, Record, Value};
use crate::geometry::ball::{Basis, Polygon};
use crate::geometry::{BSpline, Bezier, Path, Point, Segment};

pub struct Entity {
    pub name: String,
    pub content: Content,
}

pub enum Content {
    Curve {
        segment: Segment,
        ball: Option<Polygon>,
    },
    /// The members are indices of instances. The partition has one more value than they.
    Composite {
        members: Vec<usize>,
        partition: Option<Vec<f64>>,
    },
}

impl Entity {
    pub fn parse(instance: Instance) -> Result<Self> {
        instance.record().and_then(Self::from_record).map_err(|error| instance.blame(error))
    }

    fn from_record(record: Record) -> Result<Self> {
        let basis = BASES.iter().find(|(keyword, _)| record.is(keyword)).map(|known| known.1);
        let (name, content) = match basis {
            Some(Basis::Bezier) => {
                let ([name, points], weights) = parameters(record, "name, points and weights")?;
                let points = control_points(points)?;
                let curve = match numbers(weights)? {
                    Some(weights) => Bezier::rational(points, weights)?,
                    None => Bezier::new(points)?,
                };
                (name, Content::Curve { segment: segment(curve), ball: None })
            }
            Some(basis) => {
                let [name, points] = record.exactly()?;
                let points = control_points(points)?;
                let segment = segment(basis.curve(points.iter().copied())?);
                (name, Content::Curve { segment, ball: Some(Polygon { basis, points }) })
            }
            None if record.is("BSPLINE") => {
                let ([name, degree, points, knots], weights) =
                    parameters(record, "name, degree, points, knots and weights")?;
                let (degree, points) = (degree.count()?, control_points(points)?);
                let spline = BSpline::new(degree, points, knots.numbers()?, numbers(weights)?)?;
                (name, Content::Curve { segment: spline.into(), ball: None })
            }
            None if record.is("COMPOSITE") => {
                let ([name, members], partition) = parameters(record, "name, parts and partition")?;
                (name, composite(members, partition)?)
            }
            None => {
                let cause = format!("'{}' is not a kind of curve", excerpt(record.keyword));
                return Err(Error::input(cause)
                    .with_remedy("use BEZIER, BSPLINE, WANG_BALL, SAID_BALL or COMPOSITE"));
            }
        };
        let name = name.given().map(Value::string).transpose()?.unwrap_or_default();
        Ok(Self { name: name.into_owned(), content })
    }
}

/// `N` parameters, and a last one that may be `$` or left off.
fn parameters<'a, const N: usize>(
    record: Record<'a>,
    names: &str,
) -> Result<([Value<'a>; N], Option<Value<'a>>)> {
    let items = record.parameters.list()?;
    match items.split_first_chunk() {
        Some((required, [])) => Ok((*required, None)),
        Some((required, [last])) => Ok((*required, last.given())),
        _ => Err(record.parameters.error(format!(
            "expected {} parameters ({names}), found {}",
            N + 1,
            items.len()
        ))),
    }
}

/// Points that all have two coordinates, or all three. A mixture is most likely a typing slip.
fn control_points(list: Value) -> Result<Vec<Point>> {
    let (points, text) = (list.points()?, list.text());
    // Counting commas settles it for a list without comments.
    let numbers = text.bytes().filter(|&byte| byte == b',').count() + 1;
    if !text.contains('/') && [2, 3].map(|axes| axes * points.len()).contains(&numbers) {
        return Ok(points);
    }
    let sizes = list.list_of(|point| Ok((point, point.list()?.len())))?;
    match sizes.iter().find(|(_, size)| *size != sizes[0].1) {
        Some((point, size)) => Err(point
            .error(format!("this point has {size} coordinates, and the first has {}", sizes[0].1))
            .with_remedy("give all points of a curve two coordinates, or all three")),
        None => Ok(points),
    }
}

fn numbers(list: Option<Value>) -> Result<Option<Vec<f64>>> {
    list.map(Value::numbers).transpose()
}

fn segment(curve: Bezier) -> Segment {
    match (curve.points(), curve.weights()) {
        (&[start, end], None) => Segment::Line(start, end),
        _ => Segment::Bezier(curve),
    }
}

fn composite(list: Value, partition: Option<Value>) -> Result<Content> {
    let members = list.list_of(|member| Ok(member.instance()?.index()))?;
    if members.is_empty() {
        return Err(list.error("a composite needs at least one part"));
    }
    let values = numbers(partition)?;
    if let (Some(values), Some(place)) = (&values, partition) {
        let stand_ins = members.iter().map(|_| Segment::Line(Point::ZERO, Point::ZERO));
        let checked = Path::new(stand_ins).with_partition(values.clone());
        checked.map_err(|error| place.error(error.cause()))?;
    }
    Ok(Content::Composite { members, partition: values })
}
