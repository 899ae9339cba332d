//! Runs a program as a controller would, and keeps its cuts as seen from above.

use std::f64::consts::PI;

use super::block::{Block, not_modelled};
use super::controller::Turn;
use crate::drawing::{Drawing, LossKind, Shape, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::input::{Text, lines};
use crate::formats::{ReadOptions, Source};
use crate::geometry::{Arc, Path, Point, Segment};
use crate::limits;

/// The motion mode. Each line with an axis word makes a move of this kind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Motion {
    #[default]
    None,
    Rapid,
    Line,
    Arc {
        clockwise: bool,
    },
    Probe,
}

/// What a line's axis words mean, where they are not a move of the motion mode.
#[derive(Clone, Copy, PartialEq)]
enum Axes {
    Move,
    /// The time of a dwell, or an offset of Z.
    Ignored,
    /// A place in the machine's own coordinates.
    Machine,
    /// The axes that go home: all, if none is named.
    Home,
}

#[derive(Default)]
struct Machine {
    motion: Motion,
    relative: bool,
    absolute_centers: bool,
    /// The plane of arcs is not XY.
    upright: bool,
    /// The unit of the words.
    unit: Option<Unit>,
    /// In the drawing's unit, which is that of the first word with a length.
    at: Point,
    has_moved: bool,
    /// For X and Y: whether a move in machine coordinates left it unknown.
    lost: [bool; 2],
    running: bool,
    power: Option<f64>,
    ended: bool,
    /// Runs of feed moves: the line of the first, whether the tool was on, and the segments.
    runs: Vec<(usize, bool, Vec<Segment>)>,
    /// Whether the next feed move goes on with the last run.
    joined: bool,
    segments: usize,
    depth_moves: usize,
    drawing: Drawing,
}

pub fn read(source: &Source, _: &ReadOptions) -> Result<Drawing> {
    let text = Text::decode(source.bytes, None).text;
    let mut machine = Machine::default();
    for (number, (_, line)) in (1..).zip(lines(&text)) {
        if machine.ended {
            let moves = Block::parse(line, number).is_ok_and(|block| block.any_of("XY").is_some());
            let what = "move after the end of the program";
            machine.drawing.notes.leave_out(LossKind::Curve, what, moves.into());
            continue;
        }
        let block = Block::parse(line, number)?;
        machine.run(&block, number).map_err(|error| error.at(number, 1))?;
    }
    Ok(machine.finish())
}

impl Machine {
    /// In RS274/NGC's order: the tool, the modes, the move, and the end of the program.
    fn run(&mut self, block: &Block, number: usize) -> Result<()> {
        if let Some(letter) = block.any_of("ABCUVWE") {
            return Err(not_modelled(format!("the {letter} axis")));
        }
        self.power = block.get('S').or(self.power);
        for &code in &block.m {
            match code {
                30 | 40 => self.running = true,
                50 => (self.running, self.joined) = (false, false),
                20 | 300 => self.ended = true,
                700..=730 => return Err(not_modelled(format!("saved modes (M{})", code / 10))),
                970..=990 => return Err(not_modelled(format!("a subprogram (M{})", code / 10))),
                // Pauses, coolant, tool changes and outputs move nothing that is cut.
                _ => {}
            }
        }
        let mut axes = Axes::Move;
        for &code in &block.g {
            axes = self.set_mode(code, block)?.unwrap_or(axes);
        }
        let named = ['X', 'Y'].map(|letter| block.get(letter).is_some());
        let all = axes == Axes::Home && block.any_of("XYZ").is_none();
        match axes {
            Axes::Move => return self.advance(block, number),
            Axes::Ignored => {}
            Axes::Machine | Axes::Home => {
                self.lost = [0, 1].map(|axis| self.lost[axis] || named[axis] || all);
                self.joined = false;
            }
        }
        Ok(())
    }

    fn set_mode(&mut self, code: u32, block: &Block) -> Result<Option<Axes>> {
        match code {
            0 => self.motion = Motion::Rapid,
            10 => self.motion = Motion::Line,
            20 | 30 => self.motion = Motion::Arc { clockwise: code == 20 },
            382..=385 => self.motion = Motion::Probe,
            800 => self.motion = Motion::None,
            170 | 180 | 190 => self.upright = code != 170,
            200 => self.unit = Some(Unit::Inch),
            210 => self.unit = Some(Unit::Millimetre),
            900 | 910 => self.relative = code == 910,
            901 | 911 => self.absolute_centers = code == 901,
            40 => return Ok(Some(Axes::Ignored)),
            920 if block.any_of("XY").is_none() => return Ok(Some(Axes::Ignored)),
            280 | 300 => return Ok(Some(Axes::Home)),
            530 => return Ok(Some(Axes::Machine)),
            // No cutter compensation, the tool's length, the first coordinate system, path
            // control, and how feeds, speeds and retracts are given.
            400 | 430 | 490 | 540 | 610 | 611 | 640 | 930 | 940 | 950 | 970 | 980 | 990 => {}
            _ => {
                let kind = match code {
                    730 | 740 | 760 | 810..=890 => "a canned cycle",
                    410..=421 => "cutter compensation",
                    100 | 431 | 432 | 520 | 541..=593 | 920..=923 => "an offset",
                    650..=670 => "a macro",
                    50..=53 => "a spline",
                    _ => "this code",
                };
                return Err(not_modelled(format!("{kind} (G{})", f64::from(code) / 10.0)));
            }
        }
        Ok(None)
    }

    fn advance(&mut self, block: &Block, number: usize) -> Result<()> {
        let is_arc = matches!(self.motion, Motion::Arc { .. });
        if block.any_of(if is_arc { "XYZIJKR" } else { "XYZ" }).is_none() {
            return Ok(());
        }
        if is_arc && self.upright {
            return Err(not_modelled("an arc outside the XY plane (G18, G19)"));
        }
        if block.get('Z').is_some() {
            self.depth_moves += 1;
            self.joined &= self.motion != Motion::Rapid;
        }
        if !is_arc && block.any_of("XY").is_none() {
            return Ok(());
        }
        let (from, was_lost, had_moved) = (self.at, self.lost, self.has_moved);
        let to = self.target(block)?;
        let segments = match self.motion {
            Motion::None => return Err(Error::input("X or Y comes before any of G0 to G3")),
            Motion::Probe => return Err(not_modelled("probing along X or Y (G38)")),
            Motion::Rapid => {
                self.joined = false;
                return Ok(());
            }
            _ if was_lost != [false; 2] => {
                return Err(not_modelled("a cut that starts where G28, G30 or G53 left the tool"));
            }
            Motion::Line => vec![Segment::Line(from, to)],
            Motion::Arc { clockwise } => self.arc(block, from, to, clockwise)?,
        };
        if !had_moved {
            self.drawing.notes.warn(
                WarningKind::Assumed,
                "the first move is a cut, and is taken to start at X0 Y0",
            );
        }
        self.segments += segments.len();
        limits::check(self.segments, limits::EXPANDED_SEGMENTS, "moves")?;
        let is_on = self.running && self.power != Some(0.0);
        match self.runs.last_mut().filter(|run| self.joined && run.1 == is_on) {
            Some(run) => run.2.extend(segments),
            None => self.runs.push((number, is_on, segments)),
        }
        self.joined = true;
        Ok(())
    }

    /// Goes to the place that the line names.
    fn target(&mut self, block: &Block) -> Result<Point> {
        if !self.has_moved {
            (self.drawing.unit, self.has_moved) = (self.unit, true);
        }
        if self.drawing.unit.is_none() && self.unit.is_some() {
            self.drawing
                .notes
                .warn(WarningKind::UnitAssumed, "the moves before G20 or G21 count as mm");
            self.drawing.unit = Some(Unit::Millimetre);
        }
        for (axis, letter) in ['X', 'Y'].into_iter().enumerate() {
            if let Some(value) = self.length(block, letter) {
                self.at[axis] = if self.relative { self.at[axis] + value } else { value };
                self.lost[axis] &= self.relative;
            }
        }
        self.at.checked()
    }

    fn length(&self, block: &Block, letter: char) -> Option<f64> {
        Some(block.get(letter)? * (millimetres(self.unit) / millimetres(self.drawing.unit)))
    }

    fn arc(
        &mut self,
        block: &Block,
        start: Point,
        end: Point,
        clockwise: bool,
    ) -> Result<Vec<Segment>> {
        let scale = millimetres(self.drawing.unit);
        let center =
            match (self.length(block, 'R'), ['I', 'J'].map(|letter| self.length(block, letter))) {
                (Some(radius), [None, None]) => center_for(radius, start, end, clockwise, scale)?,
                (None, [Some(x), Some(y)]) if self.absolute_centers => Point::xy(x, y),
                (None, [i, j]) if i.or(j).is_some() && !self.absolute_centers => {
                    start + Point::xy(i.unwrap_or(0.0), j.unwrap_or(0.0))
                }
                _ => return Err(Error::input("an arc needs either I and J, or R")),
            };
        let turn = Turn { start, end, center: center.checked()?, clockwise };
        let [first, last] = turn.radii();
        if first.min(last) == 0.0 {
            return Err(Error::input("the arc has no radius"));
        }
        match (turn.scaled(scale).passes_grbl(0.0), turn.scaled(scale).passes_linuxcnc()) {
            (true, _) => {}
            (false, true) => self.drawing.notes.warn(
                WarningKind::FaultyInput,
                "an arc's ends are not equally far from its centre, so Grbl will stop with error 33",
            ),
            (false, false) => {
                return Err(Error::input(format!(
                    "the arc starts {first:.4} from its centre and ends {last:.4} from it"
                )));
            }
        }
        let mut segments = Vec::new();
        // P counts the turns of a helix, which from above are one circle.
        if block.get('P').is_some_and(|turns| turns > 1.0) && start != end {
            segments.extend(arcs(&Turn { end: start, ..turn }));
        }
        segments.extend(arcs(&turn));
        segments.iter().try_for_each(Segment::check).map(|()| segments)
    }

    fn finish(self) -> Drawing {
        let Self { mut drawing, mut runs, .. } = self;
        // A pen, or a tool on an output of its own, is never switched by M3.
        if runs.iter().any(|run| run.1) {
            let count = runs.len();
            runs.retain(|run| run.1);
            if runs.len() < count {
                drawing
                    .notes
                    .warn(WarningKind::Assumed, "feed moves with the tool off count as travel");
            }
        }
        drawing.notes.leave_out(LossKind::Depth, "move along Z", self.depth_moves);
        drawing.shapes =
            runs.into_iter().map(|(line, _, segments)| shape(line, segments)).collect();
        drawing
    }
}

fn shape(line: usize, mut segments: Vec<Segment>) -> Shape {
    let is_dot = |segment: &Segment| matches!(segment, Segment::Line(from, to) if from == to);
    if segments.iter().all(is_dot) {
        segments.truncate(1);
    } else {
        segments.retain(|segment| !is_dot(segment));
    }
    let path = Path::new(segments);
    let path = if path.has_length() && path.returns_to_start() { path.closed() } else { path };
    Shape { name: format!("line {line}"), paths: vec![path], ..Shape::default() }
}

fn millimetres(unit: Option<Unit>) -> f64 {
    unit.map_or(1.0, Unit::millimetres)
}

/// The centre of an arc that is given by its radius, which is negative for more than half a turn.
fn center_for(radius: f64, start: Point, end: Point, clockwise: bool, scale: f64) -> Result<Point> {
    /// LinuxCNC's `RADIUS_TOLERANCE_MM`: how far a half circle's radius may fall short.
    const SHORT: f64 = 0.00127;
    let along =
        (end - start).unit().ok_or_else(|| Error::input("an arc with R ends at its start"))?;
    let (reach, size) = (start.distance(end) / 2.0, radius.abs());
    if (reach - size) * scale > SHORT {
        return Err(Error::input(format!("a radius of {size} cannot reach the end of the arc")));
    }
    let rise = ((size - reach).max(0.0) * (size + reach)).sqrt();
    let side = if clockwise == (radius > 0.0) { -1.0 } else { 1.0 };
    Ok(start.lerp(end, 0.5) + Point::Z.cross(along) * (side * rise))
}

/// Circular arcs from one end of a move to the other, whose radii may differ a little.
fn arcs(turn: &Turn) -> Vec<Segment> {
    let Turn { start, end, center, .. } = *turn;
    let (sweep, [first, last]) = (turn.sweep(), turn.radii());
    if start == end || turn.mismatch() <= 4.0 * f64::EPSILON * (first + center.magnitude()) {
        return vec![from_start(turn)];
    }
    // Moving the centre would swing a nearly whole arc about, so that is halved first.
    if sweep.abs() <= 4.0 / 3.0 * PI {
        return vec![through_ends(turn)];
    }
    let angle = (start - center).y.atan2((start - center).x) + sweep / 2.0;
    let middle = center + Point::xy(angle.cos(), angle.sin()) * ((first + last) / 2.0);
    [Turn { end: middle, ..*turn }, Turn { start: middle, ..*turn }]
        .iter()
        .map(through_ends)
        .collect()
}

/// Moves the centre along the chord until it is equally far from both ends.
fn through_ends(turn: &Turn) -> Segment {
    let along = (turn.end - turn.start).unit().unwrap_or(Point::ZERO);
    let shift = along * along.dot(turn.start.lerp(turn.end, 0.5) - turn.center);
    from_start(&Turn { center: turn.center + shift, ..*turn })
}

fn from_start(turn: &Turn) -> Segment {
    let u = turn.start - turn.center;
    Segment::Arc(Arc::circular(turn.center, u.length(), u.y.atan2(u.x), turn.sweep()))
}
