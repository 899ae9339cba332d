//! A new program: travel, tool on, the moves of a contour, tool off.

use super::block::Block;
use super::controller::SINGLE;
use super::moves::{Grid, Move, Stroke};
use super::options::{POWER, lines};
use super::setup::{Cut, Setup};
use crate::drawing::{Drawing, LossKind, Notes, Style, Unit, WarningKind};
use crate::error::Result;
use crate::formats::{Shapes, WriteOptions, Written};
use crate::limits;

pub fn write(
    drawing: &Drawing,
    shapes: &mut dyn Shapes,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Written> {
    let unit = drawing.unit.unwrap_or(Unit::Millimetre);
    let mut setup = Setup::new(&options.machining, unit)?;
    if drawing.unit.is_none() {
        notes.advise(
            WarningKind::UnitAssumed,
            "the input has no unit, so its numbers count as mm",
            "`input_units` sets another",
        );
    }
    let grid = Grid::new(unit, options.slack)?;
    shapes.reserve(grid.reserve);
    let bounds = drawing.bounds();
    if SINGLE * bounds.min.magnitude().max(bounds.max.magnitude()) > options.tolerance {
        notes.advise(
            WarningKind::Accuracy,
            "Grbl keeps 7 digits, which are too few for the tolerance this far from the origin",
            "move the drawing to the origin",
        );
    }

    let mut program = Program { text: String::new(), grid, unit, safe_height: setup.safe_height };
    program.begin(&setup);
    let (mut last_layer, mut moves) = (None, 0);
    shapes.each(&mut |shape| {
        let layer = shape.layer.map(|index| drawing.layers[index].name.as_str());
        let color = drawing.color_of(&shape);
        let cut = setup.cut(layer, color);
        note_style(&shape.style, color.is_some() && !cut.is_by_color, notes);
        if let Some(name) = layer.filter(|_| layer != last_layer) {
            program.comment("layer", name);
        }
        last_layer = layer;
        if !shape.name.is_empty() {
            program.comment("shape", &shape.name);
        }
        for path in &shape.paths {
            let Some(stroke) = program.grid.stroke(path)? else { continue };
            moves += stroke.moves.len() * cut.passes as usize;
            limits::check(moves, limits::WRITTEN_SEGMENTS, "moves in the program")?;
            program.contour(&stroke, &cut);
        }
        Ok(())
    })?;
    setup.refuse_unused()?;
    setup.warn_of_placeholders(notes);
    program.end(setup.footer);
    Ok(Written::File(program.text.into_bytes()))
}

fn note_style(style: &Style, has_unused_color: bool, notes: &mut Notes) {
    for (kind, what, is_there) in [
        (LossKind::Colour, "colour", has_unused_color),
        (LossKind::Fill, "fill", style.fill.is_some()),
        (LossKind::Dash, "dash pattern", style.dashes.is_some()),
        (LossKind::StrokeWidth, "stroke width", style.stroke_width.is_some()),
    ] {
        notes.leave_out(kind, what, is_there.into());
    }
}

struct Program {
    text: String,
    grid: Grid,
    unit: Unit,
    safe_height: Option<f64>,
}

impl Program {
    fn begin(&mut self, setup: &Setup) {
        let tools_off = setup.all_tools_off();
        self.text.push_str("(curveport: follows the line as drawn, with no kerf or tool offset)\n");
        self.modes();
        // LinuxCNC would otherwise round corners by any amount. Grbl knows no other mode.
        self.text.push_str("G61\n");
        tools_off.iter().for_each(|off| self.own_lines(off, 0.0));
        self.own_lines(setup.header, 0.0);
        if lines(setup.header).any(may_start_tool) {
            tools_off.iter().for_each(|off| self.own_lines(off, 0.0));
        }
        self.retract();
    }

    /// `M2` also stops a tool that the footer started.
    fn end(&mut self, footer: &str) {
        lines(footer).for_each(|line| self.text.extend([line, "\n"]));
        let ends = |block: Block| block.m.iter().any(|code| [20, 300].contains(code));
        if !lines(footer).any(|line| Block::parse(line, 1).is_ok_and(ends)) {
            self.text.push_str("M2\n");
        }
    }

    /// The XY plane, the unit, no cutter compensation, absolute ends, centres from the start of
    /// their arcs, and feeds by the minute.
    fn modes(&mut self) {
        let unit = if self.unit == Unit::Inch { "G20" } else { "G21" };
        self.text.extend(["G17 ", unit, " G40 G90 G91.1 G94\n"]);
    }

    /// All passes of a contour come together, so that a hole is through before its outline frees
    /// the part. A closed one goes round again without stopping.
    fn contour(&mut self, stroke: &Stroke, cut: &Cut) {
        let is_closed = stroke.start == stroke.end;
        for pass in 1..=cut.passes {
            if pass == 1 || !is_closed {
                self.text.push_str("G0");
                self.grid.push(&mut self.text, ['X', 'Y'], stroke.start);
                self.text.push('\n');
                if cut.is_power_given && !cut.tool_on.contains(POWER) {
                    self.own_lines("S{power}", cut.power);
                }
                self.own_lines(&cut.tool_on, cut.power);
            }
            if self.safe_height.is_some() {
                let depth = cut.depth * f64::from(pass) / f64::from(cut.passes);
                self.line("G1", &[('Z', -depth), ('F', cut.plunge_feed)]);
            }
            for (index, step) in stroke.moves.iter().enumerate() {
                self.step(*step, (index == 0).then_some(cut.feed));
            }
            if pass == cut.passes || !is_closed {
                self.retract();
                self.own_lines(&cut.tool_off, cut.power);
            }
        }
    }

    /// Every move has its code and both axes, so that a program can be resumed at any line.
    fn step(&mut self, step: Move, feed: Option<f64>) {
        let Self { text, grid, .. } = self;
        match step {
            Move::Line(end) => {
                text.push_str("G1");
                grid.push(text, ['X', 'Y'], end);
            }
            Move::Arc { end, offset, clockwise } => {
                text.push_str(if clockwise { "G2" } else { "G3" });
                grid.push(text, ['X', 'Y'], end);
                grid.push(text, ['I', 'J'], offset);
            }
        }
        self.line("", feed.map(|feed| ('F', feed)).as_slice());
    }

    fn retract(&mut self) {
        if let Some(height) = self.safe_height {
            self.line("G0", &[('Z', height)]);
        }
    }

    /// Depths and rates get four decimals, whatever the tolerance.
    fn line(&mut self, code: &str, words: &[(char, f64)]) {
        self.text.push_str(code);
        for (letter, value) in words {
            self.text.push_str(&format!(" {letter}{}", (value * 1e4).round() / 1e4 + 0.0));
        }
        self.text.push('\n');
    }

    /// The user's lines as they are. If they may have changed a mode, the modes are set again.
    fn own_lines(&mut self, text: &str, power: f64) {
        let text = text.replace(POWER, &power.to_string());
        lines(&text).for_each(|line| self.text.extend([line, "\n"]));
        if lines(&text).any(may_change_modes) {
            self.modes();
        }
    }

    /// Only plain characters pass. A bracket or a line end would close the comment, and Grbl acts
    /// on `!`, `?`, `~` and bytes above 127 wherever they stand. The label keeps LinuxCNC from
    /// reading a name such as `MSG,` or `LOGOPEN,` as a command.
    fn comment(&mut self, label: &str, name: &str) {
        /// Keeps the line within Grbl's 80 characters, which some senders count with comments.
        const LONGEST: usize = 60;
        let is_plain = |c: char| c.is_ascii_alphanumeric() || " -+.".contains(c);
        self.text.extend(["(", label, ": "]);
        self.text.extend(name.chars().take(LONGEST).map(|c| if is_plain(c) { c } else { '_' }));
        self.text.push_str(")\n");
    }
}

/// All but moves, dwells and path control may. So may a line that cannot be read.
fn may_change_modes(line: &str) -> bool {
    let harmless = |code: &u32| [0, 10, 40, 610, 611, 640].contains(code);
    !Block::parse(line, 1).is_ok_and(|block| block.g.iter().all(harmless))
}

fn may_start_tool(line: &str) -> bool {
    !Block::parse(line, 1).is_ok_and(|block| block.m.is_empty())
}
