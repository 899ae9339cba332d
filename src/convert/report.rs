//! What a conversion did.

use super::surfaces::LoweredSurface;
use crate::drawing::{Loss, LossKind, Master, Notes, Warning};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::geometry::{Bounds, Path};
use crate::spelling::Spelling;

/// The size of a set of curves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Paths and contours.
    pub curves: usize,
    /// Lines, arcs, Bézier curves and spline spans.
    pub segments: usize,
    /// Control points, with each join counted once. An arc has three.
    pub points: usize,
    /// The highest degree. An arc has degree 2.
    pub degree: usize,
}

impl Counts {
    pub(crate) fn of<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let mut counts = Self::default();
        for path in paths {
            let segments = path.segments();
            counts.curves += 1;
            counts.points +=
                usize::from(segments.len() == 1 || segments.len() > 1 && !path.is_closed());
            for segment in segments {
                counts.segments += segment.span_count();
                counts.points += segment.point_count() - 1;
                counts.degree = counts.degree.max(segment.degree());
            }
        }
        counts
    }

    pub(crate) fn of_outline(master: &Master) -> Self {
        let spans = master.span_counts();
        Self {
            curves: master.ends.len(),
            segments: spans.iter().sum(),
            points: master.nodes.len(),
            degree: spans.iter().rposition(|&count| count > 0).map_or(0, |index| index + 1),
        }
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.curves += other.curves;
        self.segments += other.segments;
        self.points += other.points;
        self.degree = self.degree.max(other.degree);
    }
}

/// What was done, how far the result is from the input, and what was left out.
///
/// It displays as the summary that the command prints.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The name of the input's format.
    pub from: &'static str,
    /// The name of the output's format.
    pub to: &'static str,
    /// Whether the document was edited, keeping all but the refused curves, and not made anew.
    pub rewritten: bool,
    /// What `tolerance` and `distance` are measured in, such as `mm` or `font units`.
    pub unit: &'static str,
    /// The tolerance that was used; `None` for a job that has none.
    pub tolerance: Option<f64>,
    /// A proven upper bound on the distance between the input and the output as written.
    pub distance: f64,
    /// The input's curves.
    pub before: Counts,
    /// The output's curves.
    pub after: Counts,
    /// Curves that were replaced.
    pub refitted: usize,
    /// Surfaces that were replaced.
    pub surfaces: Vec<LoweredSurface>,
    /// Curves that were attached to another.
    pub joined: usize,
    /// Curves that joining dropped, because others draw them.
    pub duplicates: usize,
    /// Curves of which it dropped a part, for the same reason.
    pub overlaps: usize,
    /// The size, the contours and their open ends. `None` unless the target is a cutter, or the
    /// options join, size or choose from the drawing.
    pub contours: Option<super::Contours>,
    /// Such a result must not replace its input.
    pub(crate) drops_faces_unasked: bool,
    pub(crate) command: &'static str,
    pub(crate) input: String,
    pub(crate) output: String,
    pub(crate) notes: Notes,
    pub(crate) details: Vec<Detail>,
    pub(crate) trace: Option<Trace>,
}

impl Report {
    pub(crate) fn new(command: &'static str, from: &Format, to: &Format) -> Self {
        Self { command, from: from.name, to: to.name, unit: "units", ..Self::default() }
    }

    /// Each kind of thing that did not reach the output, with its count.
    pub fn left_out(&self) -> impl Iterator<Item = (&str, usize)> {
        self.notes.left_out.values().map(|loss| (loss.what.as_str(), loss.count))
    }

    /// Each kind of thing that stays in the output though the target refuses it, with its count.
    pub fn unconverted(&self) -> impl Iterator<Item = (&str, usize)> {
        self.notes.unconverted.values().map(|loss| (loss.what.as_str(), loss.count))
    }

    /// The broken entities that were passed over.
    pub fn skipped(&self) -> &[Error] {
        &self.notes.skipped
    }

    /// Sentences about things that may surprise.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.notes.warnings.keys().map(String::as_str)
    }

    /// What [`Report::left_out`] and [`Report::unconverted`] give, each with its kind.
    pub fn losses(&self) -> impl Iterator<Item = &Loss> {
        self.notes.left_out.values().chain(self.notes.unconverted.values())
    }

    /// What [`Report::warnings`] gives, each with its kind, remedy and count.
    pub fn typed_warnings(&self) -> impl Iterator<Item = &Warning> {
        self.notes.warnings.values()
    }

    /// Names options in warnings as a front end does.
    pub fn spell(&mut self, spelling: Spelling) {
        self.notes.spell(spelling);
    }

    /// Refuses every loss but those of the `allowed` kinds.
    pub(crate) fn refuse_losses(&self, allowed: &[LossKind]) -> Result<()> {
        let states =
            [(&self.notes.left_out, "left out"), (&self.notes.unconverted, "not converted")];
        let refused = states.into_iter().flat_map(|(losses, state)| {
            losses
                .values()
                .filter(|loss| !allowed.contains(&loss.kind))
                .map(move |loss| (loss, state))
        });
        let is_style =
            self.skipped().is_empty() && refused.clone().all(|(loss, _)| loss.kind.is_style());
        let named = refused.map(|(loss, state)| format!("{} ({}) {state}", loss.what, loss.count));
        let skipped = self.skipped().first().map(|first| {
            format!("invalid entities ({}) skipped, first {first:#}", self.skipped().len())
        });
        let losses: Vec<String> = named.chain(skipped).collect();
        if losses.is_empty() {
            return Ok(());
        }
        Err(Error::constraint(format!("`strict` refuses a loss: {}", losses.join(", ")))
            .with_remedy(if is_style {
                "pass `allow=style` to accept lost styling"
            } else {
                "take these out of the input, or leave out `strict` to accept the loss"
            }))
    }
}

/// A figure that only one command has: a line of the summary and a member of the JSON report.
#[derive(Clone, Debug)]
pub struct Detail {
    pub key: &'static str,
    /// Empty for a figure that the summary leaves out.
    pub text: String,
    pub value: serde_json::Value,
}

impl Detail {
    pub fn new(
        key: &'static str,
        text: impl Into<String>,
        value: impl Into<serde_json::Value>,
    ) -> Self {
        Self { key, text: text.into(), value: value.into() }
    }
}

/// The curves before and after, y-up and in the report's unit, for a report that shows them.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub curves: Vec<Traced>,
    /// Each entry is a glyph at its own origin, not a part of one picture.
    pub glyphs: bool,
}

/// One shape, entity or glyph. `before[i]` became `after[i]`, except in a comparison.
#[derive(Clone, Debug, Default)]
pub struct Traced {
    pub label: String,
    pub before: Vec<Path>,
    pub after: Vec<Path>,
    /// Proven; 0 if nothing changed.
    pub distance: f64,
    pub changed: bool,
    /// The boxes that held the control points.
    pub boxes: Vec<Bounds>,
}
