//! The segments of a glyph, matched across its masters.

use std::ops::Range;

use smallvec::SmallVec;

use crate::drawing::glyph::{Node, Role, segments};
use crate::drawing::{Glyph, Master};
use crate::error::{Error, Result};
use crate::geometry::Xy;
use crate::geometry::bernstein::Blend;
use crate::measure::cubic::Cubic;

/// A join that turns by less than this tangent, about 11°, was drawn smooth: whole coordinates
/// leave that much of a kink between handles five units long.
const SMOOTH_TURN: f64 = 0.2;

/// One segment of one master.
#[derive(Clone, Debug)]
pub struct GlyphSegment<'a> {
    contour: &'a [Node],
    range: Range<usize>,
}

impl<'a> GlyphSegment<'a> {
    #[inline]
    pub fn start(&self) -> Node {
        self.contour[self.range.start]
    }

    #[inline]
    pub fn end(&self) -> Node {
        self.contour[self.end_index()]
    }

    #[inline]
    pub fn off_curve(&self) -> &'a [Node] {
        &self.contour[self.range.start + 1..self.range.end]
    }

    /// Whether it leads back to the first point.
    #[inline]
    pub fn closes(&self) -> bool {
        self.range.end == self.contour.len()
    }

    /// A line, one quadratic or a cubic, as a cubic.
    #[inline(always)]
    pub fn cubic(&self) -> Cubic {
        let (start, end) = (Xy::from(self.start()), Xy::from(self.end()));
        let [first, second] = match *self.off_curve() {
            [first, .., second] => [first.into(), second.into()],
            [control] => [start, end].map(|anchor| anchor.blend(control.into(), 2.0 / 3.0)),
            [] => [1.0 / 3.0, 2.0 / 3.0].map(|t| start + (end - start) * t),
        };
        [start, first, second, end]
    }

    /// Whether the contour runs smoothly through the start, and through the end.
    #[inline]
    pub fn smooth(&self) -> [bool; 2] {
        [is_smooth(self.contour, self.range.start), is_smooth(self.contour, self.end_index())]
    }

    #[inline]
    fn end_index(&self) -> usize {
        if self.closes() { 0 } else { self.range.end }
    }
}

#[inline(always)]
fn is_smooth(contour: &[Node], index: usize) -> bool {
    let (count, here) = (contour.len(), Xy::from(contour[index]));
    if contour[0].role == Role::Move && (index == 0 || index + 1 == count) {
        return false;
    }
    let leg = |forward: bool| {
        let mut at = index;
        for _ in 0..3 {
            at = match forward {
                true if at + 1 == count => 0,
                true => at + 1,
                false => at.checked_sub(1).unwrap_or(count - 1),
            };
            if Xy::from(contour[at]) != here {
                break;
            }
        }
        Xy::from(contour[at]) - here
    };
    let (behind, ahead) = (leg(false), leg(true));
    behind.cross(ahead).abs() < -SMOOTH_TURN * behind.dot(ahead)
}

/// What [`walk`] meets.
pub enum Step<'a, 'b> {
    /// The start of a contour, in each master. One of off-curve points alone has no segments.
    Contour(&'b [&'a [Node]]),
    /// A segment that is already a line, or the same number of quadratics, in every master.
    Kept(&'b [GlyphSegment<'a>]),
    /// A segment that is a cubic in some master, or a line in one and a quadratic in another.
    Fitted(&'b [GlyphSegment<'a>]),
}

/// Visits the contours and segments of all masters together. An error gets its place.
pub fn walk<'a>(glyph: &'a Glyph, mut visit: impl FnMut(Step<'a, '_>) -> Result<()>) -> Result<()> {
    let masters = &glyph.masters;
    let about = |error: Error, place: String| {
        error.about(format!("glyph '{}'{place}", glyph.name.escape_debug()))
    };
    agree(masters, |i| masters[i].ends.len(), |count| counted(count, "contour"))
        .map_err(|error| about(error, String::new()))?;
    let mut contours = SmallVec::<[&[Node]; 4]>::new();
    let mut sources = SmallVec::<[GlyphSegment; 4]>::new();
    for index in 0..masters.first().map_or(0, |master| master.ends.len()) {
        contours.clear();
        contours.extend(masters.iter().map(|master| master.contour(index)));
        let at_contour = |error| about(error, format!(", contour {}", index + 1));
        if masters.len() > 1 {
            agree(masters, |i| outline(contours[i]), describe).map_err(at_contour)?;
        }
        visit(Step::Contour(&contours)).map_err(at_contour)?;
        sources.clear();
        sources.extend(contours.iter().map(|contour| GlyphSegment { contour, range: 0..0 }));
        let sources = sources.as_mut_slice();
        for (number, range) in segments(contours[0]).enumerate() {
            sources[0].range = range;
            for GlyphSegment { contour, range } in &mut sources[1..] {
                let next = (range.end + 1..contour.len()).find(|&i| contour[i].is_on_curve());
                *range = range.end..next.unwrap_or(contour.len());
            }
            let place =
                |error| about(error, format!(", contour {}, segment {}", index + 1, number + 1));
            classify(masters, sources).and_then(&mut visit).map_err(place)?;
        }
    }
    Ok(())
}

#[inline(always)]
fn classify<'a, 'b>(masters: &[Master], sources: &'b [GlyphSegment<'a>]) -> Result<Step<'a, 'b>> {
    let kind = |s: &GlyphSegment| (s.end().role != Role::Cubic).then_some(s.range.len() - 1);
    let first = kind(&sources[0]);
    if first.is_some() && sources[1..].iter().all(|other| kind(other) == first) {
        return Ok(Step::Kept(sources));
    }
    if sources.len() > 1 && sources.iter().any(|source| kind(source) > Some(1)) {
        agree(
            masters,
            |i| kind(&sources[i]),
            |kind| match kind {
                None => "a cubic".to_owned(),
                Some(0) => "a line".to_owned(),
                Some(count) => counted(count, "quadratic"),
            },
        )?;
    }
    Ok(Step::Fitted(sources))
}

/// Whether a contour is open, its on-curve points, and its off-curve points if it has no others.
fn outline(contour: &[Node]) -> (bool, usize, usize) {
    let on_curve = contour.iter().filter(|node| node.is_on_curve()).count();
    (contour[0].role == Role::Move, on_curve, if on_curve == 0 { contour.len() } else { 0 })
}

fn describe((open, on_curve, off_curve): (bool, usize, usize)) -> String {
    match (open, on_curve) {
        (_, 0) => format!("{} alone", counted(off_curve, "off-curve point")),
        (true, _) => format!("an open contour of {}", counted(on_curve, "on-curve point")),
        (false, _) => counted(on_curve, "on-curve point"),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Refuses masters that differ in some `feature`, and names two of them.
fn agree<T: PartialEq>(
    masters: &[Master],
    feature: impl Fn(usize) -> T,
    text: impl Fn(T) -> String,
) -> Result<()> {
    let Some(other) = (1..masters.len()).find(|&i| feature(i) != feature(0)) else { return Ok(()) };
    let has = |i: usize| format!("'{}' has {}", masters[i].name.escape_debug(), text(feature(i)));
    Err(Error::input(format!("the masters do not match: {}, but {}", has(0), has(other)))
        .with_remedy("make the glyph compatible in a font editor"))
}
