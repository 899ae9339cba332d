//! What a conversion is asked for.

mod input;
mod rules;
mod values;

pub use input::{Hidden, InputOptions};
pub use rules::Gap;
pub use values::{ArcRule, Join, allow, arcs, degree, length, project, target, tolerance};

use super::{Length, Origin, Plane};
use crate::drawing::{LossKind, Unit};
use crate::fit::{BoxRule, Continuity, Effort};
use crate::formats::SurfaceRule;
use crate::formats::gcode::GcodeOptions;
use crate::options::parse::{parsed, positive, toggle, word};
use crate::options::{NoOption, OptionKind, group, option, options, switch};
use crate::target::Target;

options! {
    /// What [`convert`](crate::convert()) aims for. Start from the default and set what you need,
    /// as fields or [by name](crate::Options).
    ///
    /// ```
    /// let mut options = curveport::ConvertOptions::default();
    /// options.target = Some(curveport::Target::named("laser")?);
    /// options.tolerance = Some("0.02mm".parse()?);
    /// # Ok::<(), curveport::Error>(())
    /// ```
    #[derive(Clone, Debug, Default)]
    pub struct ConvertOptions {
        /// The highest degree, with no rational splines. Default: the target's or the format's limit.
        pub degree: Option<usize> = degree(),
        /// A built-in profile, or your own FILE.toml. Other options override it.
        pub target: Option<Target> = target(),
        /// Which arcs stay exact. At degree 1, "circular" gives lines and arcs.
        pub arcs: Option<ArcRule> = arcs(),
        /// In STEP to STEP and IGES to IGES: lower the surfaces with the curves, keep them as they
        /// are, or drop them and write the edges. Default: lower.
        pub surfaces: SurfaceRule = option("surfaces", "RULE", word(values::SURFACE_RULES)).under("Target"),

        /// The largest distance from the input: 0.01mm, 0.001in, 0.1% of the diagonal, or a bare
        /// number in the output's own units. Default: 1/1000 em for fonts, 1/10,000 of the diagonal
        /// for SVG, at most 0.01 mm for CAD formats, and a model's own accuracy, but at least
        /// 0.001 mm for its surfaces.
        pub tolerance: Option<Length> = tolerance().under("Fitting"),
        /// The smoothness at new joins and at the input's smooth joins. Default: the target's, else
        /// keep.
        pub continuity: Option<Continuity> =
            option("continuity", "KIND", word(values::CONTINUITIES)).under("Fitting"),
        /// Keep control points in a box: the "hull" of the source's control points, "tight" around
        /// the source curve, X0,Y0,X1,Y1 or X0,Y0,Z0,X1,Y1,Z1 in the output's own numbers.
        pub box_rule: Option<BoxRule> =
            option("box", "BOX", parsed::<BoxRule>(OptionKind::Text)).under("Fitting"),
        /// Fewest points, or least time. Both are proven. Default: compact.
        pub effort: Effort = option("effort", "EFFORT", word(values::EFFORTS)).under("Fitting"),
        /// Also refit what the target accepts, across joins, to the fewest pieces. Default: on for
        /// cutting targets.
        pub simplify: Option<bool> = option("simplify", "WHETHER", toggle()).under("Fitting"),
        /// Under `simplify`, a turn of more degrees than this always stays a corner.
        pub corner_angle: Option<f64> = option("corner_angle", "DEG", positive()).under("Fitting"),

        /// The output's unit: mm, cm, m, in, ft, pt or px. Default: the target's, else the input's.
        pub units: Option<Unit> =
            option("units", "UNIT", parsed::<Unit>(OptionKind::Text)).under("Drawing"),
        /// Scale the drawing by this factor. The tolerance is in the output's size.
        pub scale: Option<f64> = option("scale", "FACTOR", positive()).under("Drawing"),
        /// Scale the drawing evenly to this width. With `height` too, it fits within both.
        pub width: Option<Length> = length("width").under("Drawing"),
        /// Scale the drawing evenly to this height.
        pub height: Option<Length> = length("height").under("Drawing"),
        /// Move the drawing so that the origin is at its bottom-left, bottom-right, top-left,
        /// top-right or centre.
        pub origin: Option<Origin> =
            option("origin", "PLACE", parsed::<Origin>(OptionKind::Text)).under("Drawing"),
        /// Project a 3D drawing onto a plane, or lay a flat part on its largest face: "plate".
        pub project: Option<Plane> = project().under("Drawing"),
        /// Chain curves whose ends are within GAP, and draw overlaps once. "off" overrides a target.
        pub join: Join = option("join", "GAP", parsed::<Join>(OptionKind::Length)).under("Drawing"),
        /// Replace filled shapes that overlap by the outline of what is seen, colour by colour.
        pub weld: bool = switch("weld").under("Drawing"),
        /// Keep dashes as a pattern, or cut each as a curve of its own. Default: keep.
        pub cut_dashes: bool =
            option("dashes", "HOW", word(&[("keep", false), ("cut", true)])).under("Drawing"),

        /// Fail, and write nothing, if anything would be left out, skipped or left above the
        /// target's limits.
        pub strict: bool = switch("strict").under("Output"),
        /// Fail, and write nothing, if a contour is open.
        pub closed: bool = switch("closed").under("Output"),
        /// The losses that `strict` accepts, such as colour, or style for all styling.
        pub allow: Vec<LossKind> = allow(),

        /// How a G-code program runs the machine.
        pub gcode: GcodeOptions = group("G-code"),
        /// How to read the input.
        pub input: InputOptions = group("Input"),
        /// Seconds since 1970, for headers that need a time. The clock is never read.
        pub timestamp: Option<i64> = NoOption,
        /// Keep the curves in the report, for [`Report::to_html`](crate::Report::to_html) and
        /// [`Report::to_svg`](crate::Report::to_svg).
        pub keep_curves: bool = NoOption,
    }
}
