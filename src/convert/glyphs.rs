//! The stages of a font's conversion one by one: read its glyphs, fit them, write a new font.

use std::collections::BTreeSet;
use std::fmt;

use super::length::check_tolerance;
use super::refit::Refit;
use super::{ConvertOptions, FileFormat, Input, InputOptions, Output};
use crate::drawing::glyph::Font;
use crate::drawing::{Glyph, LossKind};
use crate::error::{Error, Result};
use crate::fit::{Accepts, FitOptions, Form, Spec, truetype};
use crate::formats::{Refitter, WriteOptions};

impl Glyph {
    /// Makes every master TrueType quadratics on the grid of whole units, as
    /// [`convert`](crate::convert()) does, and gives the proven distance. The masters stay
    /// compatible, and the distance also holds for every weighted average of them.
    ///
    /// On-curve points stay, rounded and in their order, and contours keep their direction. The
    /// tolerance is in font units: 0.75 is always in reach. Degree 1 gives lines.
    ///
    /// ```
    /// use curveport::{FitOptions, Glyph, Master, Node, Role};
    ///
    /// let arch = |height| -> curveport::Result<Master> {
    ///     let mut master = Master::default();
    ///     master.push_contour([
    ///         Node::new(400., 0., Role::Line),
    ///         Node::new(400., height, Role::Off),
    ///         Node::new(0., height, Role::Off),
    ///         Node::new(0., 0., Role::Cubic),
    ///     ])?;
    ///     Ok(master)
    /// };
    /// let mut glyph = Glyph::new("arch", [arch(400.)?, arch(800.)?]);
    /// assert!(glyph.fit(&FitOptions::new(2, 1.0))? <= 1.0);
    ///
    /// let [light, bold] = [0, 1].map(|i| glyph.masters[i].contours().next().unwrap());
    /// assert_eq!(light.len(), bold.len());
    /// assert_eq!(light.last(), Some(&Node::new(0., 0., Role::Quadratic)));
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the masters do not match, the grid holds no answer, or the options ask for a degree above
    /// 2, for arcs or for simplifying. The glyph is then as it was.
    pub fn fit(&mut self, options: &FitOptions) -> Result<f64> {
        GlyphFitter::new(options)?.fit(std::slice::from_mut(self))
    }
}

/// Fits one glyph after another as [`Glyph::fit`] does, and sooner, since it remembers up to 25 MB of
/// the curves that it has seen. The results are the same.
///
/// ```
/// use curveport::{FitOptions, Glyph, GlyphFitter, Master, Node, Role};
///
/// let mut fitter = GlyphFitter::new(&FitOptions::new(2, 1.0))?;
/// for x in [0., 500.] {
///     let mut master = Master::default();
///     master.push_contour([
///         Node::new(x + 400., 0., Role::Line),
///         Node::new(x + 400., 400., Role::Off),
///         Node::new(x, 400., Role::Off),
///         Node::new(x, 0., Role::Cubic),
///     ])?;
///     assert!(fitter.fit(&mut [Glyph::new("arch", [master])])? <= 1.0);
/// }
/// # Ok::<(), curveport::Error>(())
/// ```
pub struct GlyphFitter(truetype::GlyphFitter);

impl GlyphFitter {
    /// A fitter that has seen nothing yet.
    ///
    /// # Errors
    /// If the options ask for a degree above 2, for arcs or for simplifying.
    pub fn new(options: &FitOptions) -> Result<Self> {
        check_tolerance(Some(options.tolerance.into()))?;
        if !(1..=2).contains(&options.degree) || options.arcs || options.simplify {
            return Err(Error::usage(
                "a glyph is fitted with lines and quadratics, between its own points",
            )
            .with_remedy("use degree 2, without `arcs` and `simplify`"));
        }
        let spec = Spec {
            accepts: Accepts { degree: Some(options.degree), ..Accepts::ANYTHING },
            tolerance: options.tolerance,
            continuity: options.continuity,
            box_rule: options.box_rule,
            effort: options.effort,
            form: Form::Spline,
            same_parameter: false,
            simplify: None,
        };
        Ok(Self(truetype::GlyphFitter::new(spec)))
    }

    /// Fits the glyphs, across threads, and gives the largest proven distance.
    ///
    /// # Errors
    /// If the masters of one do not match, or the grid holds no answer. All are then as they were.
    pub fn fit(&mut self, glyphs: &mut [Glyph]) -> Result<f64> {
        let (fitted, distances): (Vec<_>, Vec<f64>) = self.0.fit(glyphs)?.into_iter().unzip();
        glyphs.iter_mut().zip(fitted).for_each(|(glyph, new)| *glyph = new);
        Ok(distances.into_iter().fold(0.0, f64::max))
    }
}

impl fmt::Debug for GlyphFitter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("GlyphFitter").finish_non_exhaustive()
    }
}

impl Font {
    /// The glyphs of a font file, a web font, a UFO or a designspace, with their components turned
    /// into contours. A glyph of a variable font has its default master first, and then one for each
    /// place where it has deltas, unless the options pick one instance.
    ///
    /// ```
    /// # #[cfg(feature = "fonts")] {
    /// use curveport::{Font, Input, InputOptions};
    ///
    /// let family = Input::open("fixtures/fonts/Pebble.designspace")?;
    /// let font = Font::read(&family, &InputOptions::default())?;
    /// let o = font.glyphs.iter().find(|glyph| glyph.characters == ['o']).unwrap();
    /// assert_eq!((font.units_per_em, o.masters.len()), (1000.0, 3));
    /// # }
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the input is broken, or is not a font.
    pub fn read(input: &Input, options: &InputOptions) -> Result<Self> {
        let format = input.format(options)?;
        let read = format.read_font.ok_or_else(|| {
            Error::usage(format!("this is {}, and not a font", format.name))
                .with_remedy("read it as a drawing")
        });
        read.and_then(|read| read(&input.source(), &input.reading(options)))
            .map_err(|error| input.blame(error))
    }

    /// [Fits](Glyph::fit) every glyph, and gives the largest proven distance. It is much quicker
    /// than one glyph at a time, since a font repeats most of its curves.
    ///
    /// ```
    /// # #[cfg(feature = "fonts")] {
    /// use curveport::{FitOptions, Font, Input, InputOptions};
    ///
    /// let file = Input::open("fixtures/fonts/Pebble-Light.otf")?;
    /// let mut font = Font::read(&file, &InputOptions::default())?;
    /// let tolerance = font.units_per_em / 1000.0;
    /// assert!(font.fit(&FitOptions::new(2, tolerance))? <= tolerance);
    /// # }
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Glyph::fit`]. The font is then as it was.
    pub fn fit(&mut self, options: &FitOptions) -> Result<f64> {
        GlyphFitter::new(options)?.fit(&mut self.glyphs)
    }

    /// Makes a new static font of each glyph's first master. `to` is `ttf`, `ttc`, `woff`, `woff2`
    /// or `ufo`. Cubics are fitted, but in a UFO only under degree 2. A font file gets an empty
    /// `.notdef` if there is none. The report counts what the source held and the font does not.
    ///
    /// ```
    /// # #[cfg(feature = "fonts")] {
    /// use curveport::{ConvertOptions, Font, Input, InputOptions};
    ///
    /// let source = Input::open("fixtures/fonts/Pebble-Bold.ufo")?;
    /// let mut font = Font::read(&source, &InputOptions::default())?;
    /// font.glyphs.retain(|glyph| glyph.name != "s");
    /// let output = font.write("woff2", &ConvertOptions::default())?;
    /// assert!(output.report.distance <= 1.0 && output.bytes().unwrap().starts_with(b"wOF2"));
    /// # }
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`convert`](crate::convert()), and for names or numbers that the format cannot hold.
    pub fn write(mut self, to: &str, options: &ConvertOptions) -> Result<Output> {
        options.check()?;
        let to = FileFormat::named(to)?;
        let write = to.format.write_font.ok_or_else(|| {
            Error::usage(format!("cannot make a new {} file from glyphs", to.name()))
                .with_remedy("write ttf, ttc, woff, woff2 or ufo")
        })?;
        self.check()?;
        let mut refit = Refit::new(to.format, to.format, options);
        refit.notes().merge(std::mem::take(&mut self.notes));
        for glyph in &mut self.glyphs {
            let others = glyph.masters.len().saturating_sub(1);
            refit.notes().leave_out(LossKind::Curve, "other master of a glyph", others);
            glyph.masters.resize_with(1, Default::default);
        }
        let writing = WriteOptions { format: to.name(), ..options.for_writer(0.0) };
        let written = to.packed(write(&self, &writing, &mut refit)?)?;
        let report = refit.finish();
        options.judge(&report).map(|()| Output { written, report })
    }

    /// Refuses what a caller can put into the public fields, and no format can hold.
    fn check(&self) -> Result<()> {
        let is_text = |text: &str| text.len() <= 1000 && !text.contains(char::is_control);
        let sizes = [self.units_per_em, self.ascender, self.descender];
        if !(self.units_per_em > 0.0 && sizes.iter().all(|size| size.is_finite())) {
            return Err(Error::input("the em must be above zero, and the font's sizes finite"));
        }
        if !(is_text(&self.family) && is_text(&self.style)) {
            return Err(Error::input("the family's or style's name is not one short line of text"));
        }
        let mut names = BTreeSet::new();
        for glyph in &self.glyphs {
            let cause = match &glyph.name {
                name if name.is_empty() || !is_text(name) => {
                    "its name is not one short line of text"
                }
                name if !names.insert(name) => "two glyphs have this name",
                _ if glyph.masters.iter().any(|master| !master.advance.is_finite()) => {
                    "its advance is not finite"
                }
                _ => continue,
            };
            return Err(Error::input(cause).about(glyph.label()));
        }
        Ok(())
    }
}
