//! One glyph file: its outline as points, and the same file with other points.

use std::ops::Range;

use super::xml::{Document, Edit, Element};
use super::{corners, plist};
use crate::drawing::glyph::{Node, Role, segments, settle};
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
    /// The glyphs that Glyphs puts on its corners.
    pub corner_components: Vec<String>,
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
            glif.outline.advance = advance.number("width", Some(0.0))?;
        }
        for lib in root.all("lib").flat_map(|lib| lib.all("dict")) {
            let hints = plist::get(lib, &["com.schriftgestaltung.hints"]);
            for hint in hints.into_iter().flat_map(Element::children) {
                let text = |key| plist::get(hint, &[key]).map(|value| value.text().into_owned());
                if text("type").is_some_and(|kind| kind.eq_ignore_ascii_case("corner")) {
                    glif.corner_components.extend(text("name"));
                }
            }
        }
        Ok(glif)
    }

    pub fn has_cubics(&self) -> bool {
        self.outline.nodes.iter().any(|node| node.role == Role::Cubic)
    }

    /// Whether some segment is several quadratics.
    pub fn has_splines(&self) -> bool {
        self.outline.contours().any(|contour| {
            segments(contour).any(|range| {
                range.len() > 2 && contour[range.end % contour.len()].role != Role::Cubic
            })
        })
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
    let mut nodes = points.iter().map(|&point| node(point)).collect::<Result<Vec<_>>>()?;
    let first = settle(&mut nodes).map_err(|(index, cause)| points[index].error(cause))?;
    Ok(nodes.into_iter().zip(points.iter().copied().cycle().skip(first)).collect())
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

/// The file with the points of `outline`, which was fitted to the file's own. On-curve points keep
/// their other attributes.
pub fn with_outline(bytes: &[u8], outline: &Master, notes: &mut Notes) -> Result<Vec<u8>> {
    let (document, mut fitted) = (Document::parse(bytes, "glyph")?, outline.contours());
    let edited = with_contours(&document, |old| match fitted.next() {
        Some(new) if !old.iter().map(|(node, _)| node).eq(new) => {
            Ok(Some(new.iter().copied().zip(sources(&old, new, notes)?).collect()))
        }
        _ => Ok(None),
    })?;
    Ok(edited.unwrap_or_else(|| bytes.to_vec()))
}

/// The file with its open corners erased, if it has any.
pub fn without_open_corners(bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    with_contours(&Document::parse(bytes, "glyph")?, |mut contour| {
        let is_changed = contour[0].0.role != Role::Move && corners::erase(&mut contour);
        Ok(is_changed
            .then(|| contour.into_iter().map(|(node, point)| (node, Some(point))).collect()))
    })
}

/// A new point, and the element that it stands for.
type Replacement<'a> = (Node, Option<Element<'a>>);

/// The file with new points for the contours that `change` gives some; `None` if it gives none.
fn with_contours<'a>(
    document: &'a Document,
    mut change: impl FnMut(Vec<(Node, Element<'a>)>) -> Result<Option<Vec<Replacement<'a>>>>,
) -> Result<Option<Vec<u8>>> {
    let mut edits: Vec<Edit> = Vec::new();
    for points in contours(document.root()) {
        let Some(new) = change(contour(&points)?)? else { continue };
        let (first, last) = (points[0], points[points.len() - 1]);
        // The first point shows how the file closes an element.
        let closing = &document.text()[first.tag_range().end..first.range().end];
        let closing = if closing.trim_start() == "/>" { closing } else { "/>" };
        let written =
            new.into_iter().map(|(node, source)| Ok(format!("<{}{closing}", tag(node, source)?)));
        let mut text = written.collect::<Result<Vec<_>>>()?.join(first.lead());
        // Comments between the points move behind them.
        let gaps = points
            .windows(2)
            .map(|pair| document.text()[pair[0].range().end..pair[1].range().start].trim());
        gaps.filter(|gap| !gap.is_empty()).for_each(|gap| text.extend([first.lead(), gap]));
        edits.push((first.range().start..last.range().end, text));
    }
    Ok((!edits.is_empty()).then(|| document.edited(edits)))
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
pub fn tag(node: Node, source: Option<Element>) -> Result<String> {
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
