//! One glyph file: its outline as points, and the same file with other points.

use std::ops::Range;

use super::xml::{Document, Edit, Element};
use crate::drawing::glyph::{Node, Role, reverse, segments};
use crate::drawing::{LossKind, Master, Notes};
use crate::error::Result;
use crate::formats::number;
use crate::geometry::{Point, Transform};

/// What a glyph file draws.
#[derive(Clone, Debug, Default)]
pub struct Glif {
    pub outline: Master,
    /// The names of other glyphs, each with its placement.
    pub components: Vec<(String, Transform)>,
    pub characters: Vec<char>,
    pub advance: f64,
}

impl Glif {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let document = Document::parse(bytes, "glyph")?;
        let (root, mut glif) = (document.root(), Self::default());
        for points in contours(root) {
            glif.outline.nodes.extend(contour(&points)?.into_iter().map(|(node, _)| node));
            glif.outline.end_contour();
        }
        for component in root.all("outline").flat_map(|outline| outline.all("component")) {
            let pair = |x: (&str, f64), y: (&str, f64)| -> Result<Point> {
                Ok(Point::xy(component.number(x.0, Some(x.1))?, component.number(y.0, Some(y.1))?))
            };
            let map = Transform {
                x: pair(("xScale", 1.0), ("xyScale", 0.0))?,
                y: pair(("yxScale", 0.0), ("yScale", 1.0))?,
                z: Point::Z,
                origin: pair(("xOffset", 0.0), ("yOffset", 0.0))?,
            };
            glif.components.push((component.required("base")?.into_owned(), map));
        }
        for unicode in root.all("unicode") {
            let code =
                unicode.attribute("hex")?.and_then(|hex| u32::from_str_radix(hex.trim(), 16).ok());
            glif.characters.extend(code.and_then(char::from_u32));
        }
        if let Some(advance) = root.all("advance").next() {
            glif.advance = advance.number("width", Some(0.0))?;
        }
        Ok(glif)
    }
}

/// The points of each contour. A lone point draws nothing: in the first GLIF format it is an anchor.
fn contours(root: Element<'_>) -> impl Iterator<Item = Vec<Element<'_>>> {
    let contours = root.all("outline").flat_map(|outline| outline.all("contour"));
    contours
        .map(|contour| contour.all("point").collect::<Vec<_>>())
        .filter(|points| points.len() > 1)
}

/// A contour from its first on-curve point, with the element of each point.
fn contour<'a>(points: &[Element<'a>]) -> Result<Vec<(Node, Element<'a>)>> {
    let mut nodes =
        points.iter().map(|&point| Ok((node(point)?, point))).collect::<Result<Vec<_>>>()?;
    if let Some((_, point)) = nodes[1..].iter().find(|(node, _)| node.role == Role::Move) {
        return Err(point.error("a 'move' point is not the first of its contour"));
    }
    let first = nodes.iter().position(|(node, _)| node.is_on_curve());
    nodes.rotate_left(first.unwrap_or(0));
    let mut handles = nodes.iter().rev().take_while(|(node, _)| !node.is_on_curve()).count();
    for (node, point) in &mut nodes {
        node.role = match (node.role, handles) {
            (Role::Off, _) => Role::Off,
            (Role::Move, 0) => Role::Move,
            (Role::Move, _) => {
                return Err(point.error("an open contour ends in an off-curve point"));
            }
            (_, 0) => Role::Line,
            (Role::Line, _) => return Err(point.error("a 'line' point follows an off-curve point")),
            (Role::Cubic, 2) => Role::Cubic,
            (Role::Cubic, 3..) => {
                return Err(point.error("a 'curve' point follows more than two off-curve points"));
            }
            _ => Role::Quadratic,
        };
        handles = if node.is_on_curve() { 0 } else { handles + 1 };
    }
    Ok(nodes)
}

fn node(point: Element) -> Result<Node> {
    let role = match point.attribute("type")?.as_deref() {
        None | Some("offcurve") => Role::Off,
        Some("move") => Role::Move,
        Some("line") => Role::Line,
        Some("curve") => Role::Cubic,
        Some("qcurve") => Role::Quadratic,
        Some(other) => {
            return Err(point.error(format!("'{}' is not a type of point", number::excerpt(other))));
        }
    };
    let node = Node { x: point.number("x", None)?, y: point.number("y", None)?, role };
    node.point().checked().map_err(|error| point.locate(error))?;
    Ok(node)
}

/// The file with the points of `outline`, which was fitted to the file's own, reversed if
/// it must `turn`. Only the points of
/// contours that change are written anew, and on-curve points keep their other attributes.
pub fn with_outline(
    bytes: &[u8],
    outline: &Master,
    turn: bool,
    notes: &mut Notes,
) -> Result<Vec<u8>> {
    let document = Document::parse(bytes, "glyph")?;
    let mut edits: Vec<Edit> = Vec::new();
    for (points, new) in contours(document.root()).zip(outline.contours()) {
        let old = contour(&points)?;
        if !turn && old.iter().map(|(node, _)| node).eq(new) {
            continue;
        }
        let (mut nodes, mut sources) = (new.to_vec(), sources(&old, new, notes)?);
        if turn {
            sources[usize::from(new[0].role != Role::Move)..].reverse();
            reverse(&mut nodes);
        }
        let (first, last) = (points[0], points[points.len() - 1]);
        // The first point shows how the file closes an element.
        let closing = &document.text()[first.tag_range().end..first.range().end];
        let closing = if closing.trim_start() == "/>" { closing } else { "/>" };
        let written = nodes
            .into_iter()
            .zip(sources)
            .map(|(node, source)| Ok(format!("<{}{closing}", tag(node, source)?)));
        let mut text = written.collect::<Result<Vec<_>>>()?.join(first.lead());
        // Comments between the points move behind them.
        let gaps = points
            .windows(2)
            .map(|pair| document.text()[pair[0].range().end..pair[1].range().start].trim());
        gaps.filter(|gap| !gap.is_empty()).for_each(|gap| text.extend([first.lead(), gap]));
        edits.push((first.range().start..last.range().end, text));
    }
    Ok(if edits.is_empty() { bytes.to_vec() } else { document.edited(edits) })
}

/// The element that each new point stands for. Off-curve points have one only where
/// their segment has as many as before.
fn sources<'a>(
    old: &[(Node, Element<'a>)],
    new: &[Node],
    notes: &mut Notes,
) -> Result<Vec<Option<Element<'a>>>> {
    let mut sources = vec![None; new.len()];
    let old_nodes: Vec<Node> = old.iter().map(|(node, _)| *node).collect();
    let mut kept = (1..new.len()).filter(|&i| !matches!(new[i].role, Role::Off | Role::Added));
    let mut link = |from: Range<usize>, to: Range<usize>| {
        from.zip(to).for_each(|(from, to)| sources[to] = Some(old[from].1));
    };
    let whole = if new[0].is_on_curve() { 0..1 } else { 0..new.len() };
    link(whole.clone(), whole);
    let mut start = 0;
    for range in segments(&old_nodes) {
        let (end, handles) = (kept.next().unwrap_or(new.len()), range.start + 1..range.end);
        if end - start == range.len() {
            link(handles, start + 1..end);
        } else {
            for (_, handle) in &old[handles] {
                let is_labelled =
                    handle.attribute("name")?.or(handle.attribute("identifier")?).is_some();
                notes.leave_out(
                    LossKind::Metadata,
                    "label on a replaced off-curve point",
                    is_labelled.into(),
                );
            }
        }
        link(range.end..old.len().min(range.end + 1), end..new.len());
        start = end;
    }
    Ok(sources)
}

/// A point's element without its brackets.
fn tag(node: Node, source: Option<Element>) -> Result<String> {
    let [x, y] = [node.x, node.y].map(|value| {
        let mut text = String::new();
        number::push(&mut text, value);
        text
    });
    let kind = match node.role {
        Role::Off => None,
        Role::Move => Some("move"),
        Role::Line | Role::Added => Some("line"),
        Role::Cubic => Some("curve"),
        Role::Quadratic => Some("qcurve"),
    };
    match (source, kind) {
        (Some(source), _) => source.tag_with(&[("x", Some(&x)), ("y", Some(&y)), ("type", kind)]),
        (None, Some(kind)) => Ok(format!(r#"point x="{x}" y="{y}" type="{kind}""#)),
        (None, None) => Ok(format!(r#"point x="{x}" y="{y}""#)),
    }
}
