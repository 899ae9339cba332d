//! The record that keeps losses from being silent.

use std::collections::BTreeMap;

use super::{LossKind, WarningKind};
use crate::error::Error;
use crate::spelling::Spelling;

/// Things of one name that did not reach the output, or stay above the target's limits.
///
/// ```
/// use curveport::{ConvertOptions, Drawing, Layer, LossKind, Point, Segment, Shape};
///
/// let mut drawing = Drawing::from_iter([Shape::new([Segment::Line(Point::ZERO, Point::xy(1., 0.))])]);
/// drawing.layers.push(Layer::new("cut"));
/// drawing.shapes[0].layer = Some(0);
/// let output = drawing.write("curves", &ConvertOptions::default())?;
/// let loss = output.report.losses().next().unwrap();
/// assert_eq!((loss.kind, loss.what.as_str(), loss.count), (LossKind::Layer, "layer", 1));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// What a program can rely on.
    pub kind: LossKind,
    /// The name for people, in the singular, such as `gradient` or `MTEXT`.
    pub what: String,
    /// How many there are.
    pub count: usize,
}

/// Something that may surprise.
///
/// ```
/// use curveport::{ConvertOptions, Input, WarningKind, convert};
///
/// let line = Input::from_bytes(b"CURVES-1; #1 = BEZIER('', ((0,0), (4,0))); END;")?;
/// let mut options = ConvertOptions::default();
/// options.tolerance = Some("0.1mm".parse()?);
/// let report = convert(&line, "curves", &options)?.report;
/// assert!(report.typed_warnings().any(|warning| warning.kind == WarningKind::UnitAssumed));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What a program can rely on.
    pub kind: WarningKind,
    /// What happened.
    pub cause: String,
    /// What to change.
    pub remedy: Option<String>,
    /// How often it came up.
    pub count: usize,
}

/// `cause; remedy`
impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.cause)?;
        self.remedy.iter().try_for_each(|remedy| write!(f, "; {remedy}"))
    }
}

/// What a stage left out, skipped or wants the user to know. Each map is by its entries' text.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// What does not reach the output.
    pub left_out: BTreeMap<String, Loss>,
    /// Broken entities that were passed over. Each is a loss.
    pub skipped: Vec<Error>,
    /// Curves or surfaces that stay in the output though the target refuses them. Each is a loss.
    pub unconverted: BTreeMap<String, Loss>,
    pub warnings: BTreeMap<String, Warning>,
}

impl Notes {
    /// The name of a curve that is left out because it is a single point.
    pub const DOT: &str = "curve of no length";

    /// Counts things, named in the singular, that do not reach the output.
    pub fn leave_out(&mut self, kind: LossKind, what: &str, count: usize) {
        tally(&mut self.left_out, kind, what, count);
    }

    /// Whether anything of this kind was left out.
    pub fn has_lost(&self, kind: LossKind) -> bool {
        self.left_out.values().any(|loss| loss.kind == kind)
    }

    /// Counts things, named in the singular, that stay above the target's limits.
    pub fn leave_unconverted(&mut self, kind: LossKind, what: &str, count: usize) {
        tally(&mut self.unconverted, kind, what, count);
    }

    pub fn warn(&mut self, kind: WarningKind, cause: impl Into<String>) {
        self.add(Warning { kind, cause: cause.into(), remedy: None, count: 1 });
    }

    /// Warns, and says what to change. The remedy names options as [`Error::remedy`] does.
    pub fn advise(&mut self, kind: WarningKind, cause: impl Into<String>, remedy: &str) {
        self.add(Warning { kind, cause: cause.into(), remedy: Some(remedy.into()), count: 1 });
    }

    pub fn add(&mut self, warning: Warning) {
        self.warnings
            .entry(warning.to_string())
            .and_modify(|known| known.count = known.count.saturating_add(warning.count))
            .or_insert(warning);
    }

    /// Names options as a front end does.
    pub fn spell(&mut self, spelling: Spelling) {
        self.skipped.iter_mut().for_each(|error| *error = error.clone().spelled(spelling));
        for Warning { kind, cause, remedy, count } in
            std::mem::take(&mut self.warnings).into_values()
        {
            let (cause, remedy) =
                (spelling.of_cause(&cause), remedy.map(|text| spelling.of(&text)));
            self.add(Warning { kind, cause, remedy, count });
        }
    }

    pub fn merge(&mut self, other: Self) {
        other.left_out.values().for_each(|l| self.leave_out(l.kind, &l.what, l.count));
        other.unconverted.values().for_each(|l| self.leave_unconverted(l.kind, &l.what, l.count));
        other.warnings.into_values().for_each(|warning| self.add(warning));
        self.skipped.extend(other.skipped);
    }
}

fn tally(losses: &mut BTreeMap<String, Loss>, kind: LossKind, what: &str, count: usize) {
    match losses.get_mut(what) {
        Some(loss) => loss.count = loss.count.saturating_add(count),
        None if count > 0 => {
            _ = losses.insert(what.into(), Loss { kind, what: what.into(), count })
        }
        None => {}
    }
}
