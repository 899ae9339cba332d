//! A report as people and programs read it: a summary, JSON, or a page to look at.

mod comparison;
mod cut;
pub mod inspection;
pub mod json;
pub mod options;
pub mod summary;
mod surfaces;
mod target;
pub mod visual;

use crate::convert::Report;

impl Report {
    /// One offline page that shows where the error is. The curves are on it if the options had
    /// `keep_curves`.
    ///
    /// ```
    /// use curveport::{ConvertOptions, Input, convert};
    ///
    /// let hull = b"CURVES-1; #1 = BEZIER('bow', ((0,0), (1,4), (3,-2), (5,5), (7,1))); END;";
    /// let mut options = ConvertOptions::default();
    /// (options.degree, options.keep_curves) = (Some(3), true);
    /// let report = convert(&Input::from_bytes(hull)?, "curves", &options)?.report;
    /// assert!(report.to_html().contains("bow") && report.to_svg().contains("<path"));
    /// # Ok::<(), curveport::Error>(())
    /// ```
    pub fn to_html(&self) -> String {
        visual::html(self)
    }

    /// As [`Report::to_html`], a still picture of before and after.
    pub fn to_svg(&self) -> String {
        visual::svg(self)
    }
}
