//! The geometry of paths and basic shapes, in their own coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::css::Element;
use super::css::syntax::path_data;
use super::names::{Key, Tag};
use super::path_data::{Piece, Pieces, Syntax};
use super::state::State;
use super::walk::Walker;
use crate::geometry::{Arc, Bounds, Path, Point, Segment, Transform};

#[derive(Clone, Debug, PartialEq)]
pub enum Geometry<'d> {
    Data(&'d str, Syntax),
    /// Boxed, because a document that is being rewritten holds one of these for every shape.
    Basic(Box<Basic>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basic {
    Line(Point, Point),
    Ellipse { center: Point, radii: Point },
    Rect { corner: Point, size: Point, radii: Point },
}

impl<'d> Geometry<'d> {
    /// `None` for what is not a shape, and for a shape with no size, which is not drawn.
    pub fn of(walker: &mut Walker<'d>, element: &Element<'d>, state: &State) -> Option<Self> {
        let mut length = |key| walker.length(element, key, &state.scales);
        let mut point = |x, y| Point::xy(length(x).unwrap_or(0.0), length(y).unwrap_or(0.0));
        let data = |text, syntax| Some(Self::Data(text, syntax));
        let basic = match element.tag {
            Tag::Path if element.is(Key::CssData, "none") => return None,
            Tag::Path => {
                let styled = element.get(Key::CssData).and_then(path_data);
                return data(styled.or(element.get(Key::Data))?, Syntax::Commands);
            }
            Tag::Polyline => return data(element.get(Key::Points)?, Syntax::Polyline),
            Tag::Polygon => return data(element.get(Key::Points)?, Syntax::Polygon),
            Tag::Line => Basic::Line(point(Key::X1, Key::Y1), point(Key::X2, Key::Y2)),
            Tag::Circle => {
                let center = point(Key::Cx, Key::Cy);
                let radius = length(Key::R)?;
                Basic::Ellipse { center, radii: with_area(Point::xy(radius, radius))? }
            }
            Tag::Ellipse => {
                let center = point(Key::Cx, Key::Cy);
                Basic::Ellipse { center, radii: radii(length(Key::Rx), length(Key::Ry))? }
            }
            Tag::Rect => {
                let corner = point(Key::X, Key::Y);
                let size = with_area(point(Key::Width, Key::Height))?;
                let radii = radii(length(Key::Rx), length(Key::Ry)).unwrap_or(Point::ZERO);
                let radii = Point::xy(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0));
                Basic::Rect { corner, size, radii }
            }
            _ => return None,
        };
        Some(Self::Basic(Box::new(basic)))
    }

    /// Hands over each piece, and returns the text after an error in the data.
    pub fn each_piece<E>(
        &self,
        for_editing: bool,
        mut take: impl FnMut(Piece) -> Result<(), E>,
    ) -> Result<Option<&'d str>, E> {
        match self {
            Self::Basic(basic) => {
                let path = basic.path();
                take(Piece { is_sound: path.check().is_ok(), path, ..Piece::default() })
                    .and(Ok(None))
            }
            Self::Data(text, syntax) => {
                let mut pieces = Pieces::new(text, *syntax, for_editing);
                pieces.by_ref().try_for_each(take)?;
                Ok(pieces.broken_tail())
            }
        }
    }
}

fn with_area(size: Point) -> Option<Point> {
    (size.x > 0.0 && size.y > 0.0).then_some(size)
}

/// A radius that is missing or negative takes the other's value.
fn radii(x: Option<f64>, y: Option<f64>) -> Option<Point> {
    let [x, y] = [x, y].map(|radius| radius.filter(|radius| *radius >= 0.0));
    with_area(Point::xy(x.or(y)?, y.or(x)?))
}

impl Basic {
    /// The equivalent path of SVG 2, with its start and direction.
    pub fn path(self) -> Path {
        let arc = |center, radii: Point, start, sweep| {
            Arc::new(center, Point::X * radii.x, Point::Y * radii.y, start, sweep)
        };
        let (corner, size, radii) = match self {
            Self::Line(start, end) => return Segment::Line(start, end).into(),
            Self::Ellipse { center, radii } => {
                return Path::from(arc(center, radii, 0.0, TAU)).closed();
            }
            Self::Rect { corner, size, radii } => (corner, size, radii),
        };
        let (far, low, high) = (corner + size, corner + radii, corner + size - radii);
        // Each side, and the centre of the corner that follows it.
        let sides = [
            ((low.x, corner.y), (high.x, corner.y), (high.x, low.y)),
            ((far.x, low.y), (far.x, high.y), (high.x, high.y)),
            ((high.x, far.y), (low.x, far.y), (low.x, high.y)),
            ((corner.x, high.y), (corner.x, low.y), (low.x, low.y)),
        ];
        let mut segments = Vec::with_capacity(if radii.x > 0.0 { 8 } else { 4 });
        for (index, (start, end, center)) in sides.into_iter().enumerate() {
            if 2.0 * radii[index % 2] < size[index % 2] {
                segments.push(Segment::Line(start.into(), end.into()));
            }
            if radii.x > 0.0 {
                let angle = (index as f64 - 1.0) * FRAC_PI_2;
                segments.push(arc(center.into(), radii, angle, FRAC_PI_2).into());
            }
        }
        Path { segments, closed: true, ..Path::default() }
    }
}

/// The box of a box under a map of the plane.
pub fn map_bounds(bounds: Bounds, map: &Transform) -> Bounds {
    if bounds.is_empty() {
        return bounds;
    }
    let Bounds { min, max } = bounds;
    let corners = [min, Point::xy(min.x, max.y), Point::xy(max.x, min.y), max];
    Bounds::of(corners.map(|corner| map.point(corner)))
}

/// `known`, grown to hold a path under a map.
pub fn grow_bounds(known: Bounds, path: &Path, map: &Transform) -> Bounds {
    let mut reach = Bounds::EMPTY;
    for segment in path.segments() {
        match segment {
            Segment::Arc(arc) => reach = reach.union(arc.outer_bounds()),
            _ => segment.each_point(|point| reach = reach.including(point)),
        }
    }
    if known.union(map_bounds(reach, map)) == known {
        return known;
    }
    // The ends give most of the box, so few curves need their extremes found.
    let grow = |known: Bounds, path: &Path| {
        let plain = path.segments().iter().filter(|segment| !matches!(segment, Segment::Arc(_)));
        path.grow_bounds(plain.map(Segment::end).fold(known, Bounds::including))
    };
    if *map == Transform::IDENTITY {
        return grow(known, path);
    }
    if map.x.y == 0.0 && map.y.x == 0.0 {
        return known.union(map_bounds(grow(Bounds::EMPTY, path), map));
    }
    let mut placed = path.clone();
    placed.transform(map);
    grow(known, &placed)
}
