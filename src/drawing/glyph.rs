//! A glyph's outlines in each master of a font, as the lists of points that fonts hold.

use std::ops::Range;

use super::Notes;
use crate::error::{Error, Result};
use crate::geometry::{BSpline, Bezier, Bounds, Path, Point, Segment, Transform, Xy};

/// Glyphs, and the few facts that a new font file needs. It holds no kerning, features or hints.
///
/// ```
/// use curveport::{ConvertOptions, Font, Glyph, Master, Node, Role};
///
/// let mut bar = Master::default();
/// bar.advance = 300.0;
/// let corners = [(100., 0.), (200., 0.), (200., 700.), (100., 700.)];
/// bar.push_contour(corners.map(|(x, y)| Node::new(x, y, Role::Line)))?;
/// let mut glyph = Glyph::new("I", [bar]);
/// glyph.characters.push('I');
///
/// let mut font = Font::new("Bars", 1000.0);
/// font.glyphs.push(glyph);
/// # #[cfg(feature = "fonts")]
/// assert!(font.write("ttf", &ConvertOptions::default())?.bytes().is_some());
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Font {
    /// Such as `Source Serif`.
    pub family: String,
    /// Such as `Bold`.
    pub style: String,
    /// The size of the em. Every other length is in these units.
    pub units_per_em: f64,
    /// How far a line of text reaches above the baseline.
    pub ascender: f64,
    /// How far it reaches below, as a negative number.
    pub descender: f64,
    /// No two may have the same name.
    pub glyphs: Vec<Glyph>,
    /// What its file held besides, for the report of a write.
    pub(crate) notes: Notes,
}

impl Font {
    /// A font with no glyphs, in the style `Regular`, with 0.8 of the em above the baseline.
    pub fn new(family: impl Into<String>, units_per_em: f64) -> Self {
        Self {
            family: family.into(),
            style: "Regular".into(),
            units_per_em,
            ascender: 0.8 * units_per_em,
            descender: -0.2 * units_per_em,
            glyphs: Vec::new(),
            notes: Notes::default(),
        }
    }

    /// The box of all points.
    pub(crate) fn hull(&self) -> Bounds {
        let masters = self.glyphs.iter().flat_map(|glyph| &glyph.masters);
        masters.map(Master::hull).fold(Bounds::EMPTY, Bounds::union)
    }
}

/// How the lines of a text line up.
///
/// ```
/// let mut options = curveport::InputOptions::default();
/// options.string = Some("Fire exit\nKeep clear".into());
/// options.text_align = Some(curveport::Align::Center);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// At their left ends.
    Left,
    /// At their middles.
    Center,
    /// At their right ends.
    Right,
}

/// Outlines that must stay compatible for interpolation. In a static font there is one.
///
/// ```
/// use curveport::{Glyph, Master};
///
/// let mut space = Glyph::new("space", [Master::default(), Master::default()]);
/// (space.masters[0].advance, space.masters[1].advance) = (200.0, 240.0);
/// space.characters.push(' ');
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Glyph {
    /// Such as `Aacute`.
    pub name: String,
    /// Those that it stands for.
    pub characters: Vec<char>,
    /// The default comes first.
    pub masters: Vec<Master>,
    /// After a fit of several masters: for each point, the proven distance of the curves it shapes.
    pub(crate) distances: Vec<f64>,
}

impl Glyph {
    /// A glyph that stands for no character.
    pub fn new(name: impl Into<String>, masters: impl IntoIterator<Item = Master>) -> Self {
        Self { name: name.into(), masters: masters.into_iter().collect(), ..Self::default() }
    }

    /// How messages refer to it.
    pub(crate) fn label(&self) -> String {
        format!("glyph '{}'", self.name.escape_debug())
    }
}

/// One glyph in one master: contours as lists of points, as in a UFO or a point pen.
///
/// Outer contours run counter-clockwise, as in PostScript. TrueType's are turned when they are
/// read and written.
///
/// ```
/// use curveport::{Master, Node, Role};
///
/// let mut arch = Master::default();
/// arch.push_contour([
///     Node::new(400., 0., Role::Line),
///     Node::new(400., 400., Role::Off),
///     Node::new(0., 400., Role::Off),
///     Node::new(0., 0., Role::Cubic),
/// ])?;
/// assert_eq!(arch.contours().count(), 1);
/// assert_eq!(arch.paths()[0].bounds().max.y, 300.0);
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Master {
    /// Its UFO or its normalized location, such as `wght=0.6`. Messages use it. It may be empty.
    pub name: String,
    /// How far the pen moves on after the glyph.
    pub advance: f64,
    /// The points of all contours. A contour starts at an on-curve point if it has one, and is
    /// closed unless that is a [`Role::Move`]: the last points then lead back to the first.
    pub(crate) nodes: Vec<Node>,
    /// Where in `nodes` each contour ends. None is empty.
    pub(crate) ends: Vec<usize>,
}

/// A point of a contour, in font units.
///
/// ```
/// use curveport::{Node, Role};
///
/// assert!(!Node::new(120., 700., Role::Off).is_on_curve());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// To the right.
    pub x: f64,
    /// Up from the baseline.
    pub y: f64,
    /// What it is in its contour.
    pub role: Role,
}

/// What a point is. An on-curve point is named for the segment that ends at it.
///
/// ```
/// use curveport::Role;
///
/// // The types of a UFO's points.
/// let kind = |role| match role {
///     Role::Off => "offcurve",
///     Role::Move => "move",
///     Role::Cubic => "curve",
///     Role::Quadratic => "qcurve",
///     _ => "line",
/// };
/// assert_eq!(kind(Role::Added), "line");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Off the curve. A contour of these alone is a closed quadratic spline.
    Off,
    /// The start of an open contour.
    Move,
    /// Follows another on-curve point.
    Line,
    /// Follows two off-curve points.
    Cubic,
    /// Follows off-curve points with a join implied midway between each two.
    Quadratic,
    /// Ends a line, at a place where the source of a fit had no point.
    Added,
}

impl Node {
    /// A point at `x` and `y`.
    pub fn new(x: f64, y: f64, role: Role) -> Self {
        Self { x, y, role }
    }

    /// Where it is.
    pub fn point(self) -> Point {
        Point::xy(self.x, self.y)
    }

    /// Whether the contour passes through it.
    pub fn is_on_curve(self) -> bool {
        self.role != Role::Off
    }

    pub(crate) fn transform(&mut self, map: &Transform) {
        Point { x: self.x, y: self.y, .. } = map.point(self.point());
    }
}

impl From<Node> for Xy {
    #[inline]
    fn from(node: Node) -> Self {
        Self::new(node.x, node.y)
    }
}

impl Master {
    /// Adds a contour, which is closed unless it starts with a [`Role::Move`]. A closed one is
    /// rotated to start at its first on-curve point. A curve with fewer off-curve points than its
    /// role needs becomes the line or quadratic that it is. No points add nothing.
    ///
    /// # Errors
    /// If a coordinate is not finite, or the roles make no contour.
    pub fn push_contour(&mut self, nodes: impl IntoIterator<Item = Node>) -> Result<()> {
        let mut nodes = Vec::from_iter(nodes);
        let at = |index: usize| format!("contour {}, point {}", self.ends.len() + 1, index + 1);
        for (index, node) in nodes.iter().enumerate() {
            node.point().checked().map_err(|error| error.about(at(index)))?;
        }
        settle(&mut nodes).map_err(|(index, cause)| Error::input(cause).about(at(index)))?;
        self.nodes.append(&mut nodes);
        self.end_contour();
        Ok(())
    }

    /// Turns every contour around. A closed one keeps its first point, as in font compilers.
    pub fn reverse(&mut self) {
        ranges(&self.ends).for_each(|range| reverse(&mut self.nodes[range]));
    }

    /// The same with a line from the end of each open contour to its start, as a font draws it.
    pub(crate) fn closed(&self) -> Self {
        let mut closed = self.clone();
        closed
            .nodes
            .iter_mut()
            .filter(|node| node.role == Role::Move)
            .for_each(|node| node.role = Role::Line);
        closed
    }

    pub(crate) fn contour(&self, index: usize) -> &[Node] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.nodes[start..self.ends[index]]
    }

    /// The points of each contour.
    pub fn contours(&self) -> impl Iterator<Item = &[Node]> {
        (0..self.ends.len()).map(|index| self.contour(index))
    }

    /// Makes a contour of the points that were pushed since the last one, if there are any.
    pub(crate) fn end_contour(&mut self) {
        if self.nodes.len() > self.ends.last().copied().unwrap_or(0) {
            self.ends.push(self.nodes.len());
        }
    }

    /// The contours that draw something. A run of quadratics is one spline.
    pub fn paths(&self) -> Vec<Path> {
        self.contours().filter_map(path).collect()
    }

    /// Maps the points. The advance stays.
    pub fn transform(&mut self, map: &Transform) {
        self.nodes.iter_mut().for_each(|node| node.transform(map));
    }

    /// The box of all points, on the curve or off it.
    pub(crate) fn hull(&self) -> Bounds {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        // Plain comparisons, since `f64::min` spends most of its time on NaN.
        for node in &self.nodes {
            for (axis, value) in [node.x, node.y].into_iter().enumerate() {
                low[axis] = if value < low[axis] { value } else { low[axis] };
                high[axis] = if value > high[axis] { value } else { high[axis] };
            }
        }
        Bounds { min: Point::xy(low[0], low[1]), max: Point::xy(high[0], high[1]) }
    }

    /// The numbers of lines, quadratics and cubics.
    pub(crate) fn span_counts(&self) -> [usize; 3] {
        let mut counts = [0; Role::Added as usize + 1];
        self.nodes.iter().for_each(|node| counts[node.role as usize] += 1);
        let count = |role: Role| counts[role as usize];
        let cubics = count(Role::Cubic);
        [count(Role::Line) + count(Role::Added), count(Role::Off) - 2 * cubics, cubics]
    }
}

/// The range of each contour, from where each ends.
pub fn ranges(ends: &[usize]) -> impl Iterator<Item = Range<usize>> {
    ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
}

/// Gives each point the role that its off-curve points allow, and starts the contour at its first
/// on-curve point. Gives that point's old index, or that of a point at fault and the cause.
pub fn settle(contour: &mut [Node]) -> Result<usize, (usize, &'static str)> {
    let mut handles = contour.iter().rev().take_while(|node| !node.is_on_curve()).count();
    for (index, node) in contour.iter_mut().enumerate() {
        let fault = |cause| Err((index, cause));
        node.role = match (node.role, handles) {
            (Role::Off, _) => Role::Off,
            (Role::Move, _) if index > 0 => {
                return fault("a 'move' point is not the first of its contour");
            }
            (Role::Move, 0) => Role::Move,
            (Role::Move, _) => return fault("an open contour ends in an off-curve point"),
            (_, 0) => Role::Line,
            (Role::Line | Role::Added, _) => {
                return fault("a 'line' point follows an off-curve point");
            }
            (Role::Cubic, 2) => Role::Cubic,
            (Role::Cubic, 3..) => {
                return fault("a 'curve' point follows more than two off-curve points");
            }
            _ => Role::Quadratic,
        };
        handles = if node.is_on_curve() { 0 } else { handles + 1 };
    }
    let first = contour.iter().position(|node| node.is_on_curve()).unwrap_or(0);
    contour.rotate_left(first);
    Ok(first)
}

/// The segments of a contour, each as the indices of its start and end. The end of the last
/// segment of a closed contour is the contour's length, which stands for the first point.
pub fn segments(contour: &[Node]) -> impl Iterator<Item = Range<usize>> + Clone {
    let closes = contour.first().is_some_and(|first| !matches!(first.role, Role::Move | Role::Off));
    let mut start = 0;
    let ends = (1..contour.len()).filter(|&i| contour[i].is_on_curve());
    ends.chain(closes.then_some(contour.len()))
        .map(move |end| std::mem::replace(&mut start, end)..end)
}

/// Turns a contour around. A closed one keeps its first point, as in font compilers.
pub fn reverse(contour: &mut [Node]) {
    // Each segment's role goes to what was its start. An open contour's end gets the move.
    let mut role = contour[0].role;
    for node in contour.iter_mut().rev().filter(|node| node.is_on_curve()) {
        std::mem::swap(&mut node.role, &mut role);
    }
    let first = usize::from(role != Role::Move);
    contour[first..].reverse();
}

fn path(contour: &[Node]) -> Option<Path> {
    let (first, last) = (contour.first()?, contour.last()?);
    let points = |range: Range<usize>| contour[range].iter().map(|node| node.point());
    if !first.is_on_curve() {
        let seam = (first.point() + last.point()) * 0.5;
        let around = [seam].into_iter().chain(points(0..contour.len())).chain([seam]);
        return Some(Path::from(quadratics(around.collect())).closed());
    }
    let drawn = segments(contour).filter_map(|range| {
        let (start, end) = (contour[range.start].point(), contour[range.end % contour.len()]);
        if range.len() == 1 {
            return (start != end.point()).then(|| Segment::Line(start, end.point()));
        }
        let control: Vec<Point> = points(range).chain([end.point()]).collect();
        Some(match end.role {
            Role::Cubic => Bezier::polynomial(control).into(),
            _ => quadratics(control),
        })
    });
    let path = Path::new(drawn);
    let path = if first.role == Role::Move { path } else { path.closed() };
    (!path.segments().is_empty()).then_some(path)
}

fn quadratics(control: Vec<Point>) -> Segment {
    let spans = control.len() - 2;
    if spans == 1 {
        return Bezier::polynomial(control).into();
    }
    let knots = (0..spans + 5).map(|i| i.saturating_sub(2).min(spans) as f64).collect();
    BSpline::from_parts(2, control, knots, None).into()
}
