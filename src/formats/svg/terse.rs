//! Prints path data afresh for a drawing that is being simplified.

use super::decimal::Grid;
use super::path_data::Piece;
use super::print::{Printer, reach};
use crate::geometry::{Path, Segment};

/// New data for one path. Its pieces must come in order.
pub struct Terse {
    printer: Printer,
    /// The last piece stops within a subpath.
    is_open: bool,
    /// Some piece has other geometry than it had.
    pub changed: bool,
}

impl Terse {
    pub fn new() -> Self {
        Self { printer: Printer::terse(), is_open: false, changed: false }
    }

    pub fn piece(&mut self, out: &mut String, piece: &Piece, fitted: Option<&Path>) {
        let (path, printer) = (fitted.unwrap_or(&piece.path), &mut self.printer);
        self.changed |= fitted.is_some();
        let segments = path.segments();
        let size = segments.iter().fold(reach(path), |size, segment| match segment {
            Segment::Arc(arc) if arc.is_full() => size.max(arc.reach()),
            _ => size,
        });
        let moved_to = piece.steps.first().filter(|step| step.is(b'M')).map(|step| step.to);
        let start = moved_to.unwrap_or(piece.from);
        printer.grid =
            Grid::forgiving(2.0 * size.max(start.magnitude()).max(piece.from.magnitude()));
        // After a `Z` a subpath may go without its move, but its start may now be another.
        if moved_to.is_some() || !self.is_open {
            printer
                .move_to(segments.first().map_or(start, |first| printer.joint(None, Some(first))));
        }
        self.is_open = !piece.steps.last().is_some_and(|step| step.is(b'Z'));
        printer.segments(segments, !self.is_open);
        printer.text.drain_into(out);
    }
}
