//! The stages of a conversion one by one: read a drawing, fit or reduce it, write it.

use super::{ConvertOptions, FileFormat, Input, InputOptions, Output, export};
use crate::drawing::{Drawing, Loss, Warning};
use crate::error::{Error, Result};
use crate::fit::{FitOptions, fit};
use crate::formats::curves;
use crate::geometry::Path;
use crate::{parallel, progress, reduce};

impl Drawing {
    /// Everything that a document of any format draws. A font's glyphs stand side by side, each a
    /// shape of its name.
    ///
    /// ```
    /// use curveport::{Drawing, Input, InputOptions, Unit};
    ///
    /// let text = b"CURVES-1; UNIT('mm'); #1 = BEZIER('bow', ((0,0), (2,1), (4,0))); END;";
    /// let drawing = Drawing::read(&Input::from_bytes(text)?, &InputOptions::default())?;
    /// assert_eq!((drawing.shapes[0].name.as_str(), drawing.unit), ("bow", Some(Unit::Millimetre)));
    /// assert_eq!(drawing.losses().count() + drawing.warnings().count(), 0);
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the input is broken, or in no known format.
    pub fn read(input: &Input, options: &InputOptions) -> Result<Self> {
        let format = input.format(options)?;
        let drawing = input.read_as(format, &input.reading(options), options.units)?;
        Ok(Self { format: format.name, ..drawing })
    }

    /// What the document held and the drawing does not. [`Drawing::write`] reports it too.
    pub fn losses(&self) -> impl Iterator<Item = &Loss> {
        self.notes.left_out.values()
    }

    /// What reading warned of. [`Drawing::write`] reports it too.
    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        self.notes.warnings.values()
    }

    /// Replaces each path by its [`fit`](crate::fit()), and gives the largest proven distance.
    ///
    /// ```
    /// use curveport::{Bezier, Drawing, FitOptions, Segment, Shape};
    ///
    /// let bow = Bezier::new([(0., 0.), (1., 4.), (5., 5.), (7., 1.)])?;
    /// let mut drawing = Drawing::from_iter([Shape::new([bow])]);
    /// assert!(drawing.fit(&FitOptions::arcs(0.01))? <= 0.01);
    /// assert!(matches!(drawing.shapes[0].paths[0].segments()[0], Segment::Arc(_)));
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`fit`](crate::fit()). The drawing is then as it was.
    pub fn fit(&mut self, options: &FitOptions) -> Result<f64> {
        self.replace_paths(|path| fit(path, options).map(|new| (new.path, new.distance)))
    }

    /// Replaces each path by its [optimum](reduce::reduce), and gives the largest proven distance.
    ///
    /// ```
    /// use curveport::{Bezier, Drawing, Shape, reduce};
    ///
    /// let bow = Bezier::new([(0., 0.), (1., 4.), (3., -2.), (5., 5.), (7., 1.)])?;
    /// let mut drawing = Drawing::from_iter([Shape::new([bow])]);
    /// drawing.reduce(&reduce::Options::new(3))?;
    /// assert!(drawing.paths().all(|path| path.segments()[0].degree() == 3));
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`reduce::reduce`]. The drawing is then as it was.
    pub fn reduce(&mut self, options: &reduce::Options) -> Result<f64> {
        self.replace_paths(|path| reduce::reduce(path, options).map(|new| (new.path, new.distance)))
    }

    /// Makes a new document in the format with the name or extension `to`, as
    /// [`convert`](crate::convert()) would: what the format or the options refuse is fitted. The
    /// report's distance is from the drawing as it now is.
    ///
    /// ```
    /// use curveport::{Arc, ConvertOptions, Drawing, Point, Shape, Unit};
    ///
    /// let hole = Arc::circular(Point::ZERO, 5.0, 0.0, std::f64::consts::TAU);
    /// let mut drawing = Drawing::from_iter([Shape::new([hole])]);
    /// drawing.unit = Some(Unit::Millimetre);
    /// let output = drawing.write("curves", &ConvertOptions::default())?;
    /// assert_eq!(output.report.after.curves, 1);
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`convert`](crate::convert()), and for a layer that the drawing does not have.
    pub fn write(self, to: &str, options: &ConvertOptions) -> Result<Output> {
        options.check()?;
        self.check()?;
        let from = FileFormat::named(self.format).map_or(&curves::FORMAT, |own| own.format);
        let to = FileFormat::named(to)?;
        let output = export(self.into(), from, to, &options.for_output(to.format), None)?;
        options.judge(&output.report).map(|()| output)
    }

    fn replace_paths(&mut self, new: impl Fn(&Path) -> Result<(Path, f64)> + Sync) -> Result<f64> {
        let shapes = self.shapes.iter().enumerate();
        let old: Vec<_> = shapes.flat_map(|(i, s)| s.paths.iter().map(move |p| (i, p))).collect();
        progress::expect(old.len());
        let outcomes = parallel::map(&old, |&(index, path)| {
            let outcome = progress::step(|| new(path));
            outcome.map_err(|error: Error| error.about(self.shapes[index].label(index)))
        });
        let (paths, distances): (Vec<_>, Vec<f64>) = outcomes.into_iter().collect::<Result<_>>()?;
        let places = self.shapes.iter_mut().flat_map(|shape| &mut shape.paths);
        places.zip(paths).for_each(|(place, path)| *place = path);
        Ok(distances.into_iter().fold(0.0, f64::max))
    }
}
