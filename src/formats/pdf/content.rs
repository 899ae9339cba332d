//! Follows the operators of a content stream (ISO 32000-1, chapter 8).

use std::rc::Rc;

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Array, Dict, Name, Object};
use hayro_syntax::page::Resources;
use smallvec::SmallVec;

use super::colour::{GREY, Paint, Space};
use super::forms::Forms;
use super::layers::{Layers, decode};
use super::paint::{Brush, Clips, Pen};
use super::streams::Streams;
use super::text::{Text, TextState};
use super::{CAPS, JOINS};
use crate::drawing::{Dashes, LineCap, LineJoin, LossKind, Notes, Shape, StrokeEnds};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::number::excerpt;
use crate::geometry::{Bounds, Point, Transform};
use crate::limits;

/// Operators on one page, with those of a form counted each time that it is drawn.
const OPERATORS: usize = limits::EXPANDED_SEGMENTS;
/// Ends each content. The parser stops in silence at what it cannot read, and so never gets here.
const END: &str = "curveport.end";
/// Lengths in one dash pattern. Acrobat's own limit is 11.
const DASH_LENGTHS: usize = 256;

pub fn check_operators(count: usize) -> Result<()> {
    limits::check(count, OPERATORS, "operators once its forms are expanded")
}

/// The bytes of some streams, as one content.
pub fn content_of(streams: &[Rc<[u8]>]) -> Vec<u8> {
    let parts: Vec<&[u8]> = streams.iter().map(|data| &**data).chain([END.as_bytes()]).collect();
    parts.join(&b'\n')
}

/// The graphics state, which `q` saves.
#[derive(Clone)]
pub struct State<'a> {
    /// From user space to the page, in points.
    pub map: Transform,
    pub clips: Clips,
    pub fill: Paint<'a>,
    pub stroke: Paint<'a>,
    pub line_width: f64,
    pub ends: StrokeEnds,
    pub dashes: Option<Rc<Dashes>>,
    pub text: TextState<'a>,
    /// In a Type 3 glyph that takes the colour of its text.
    pub keeps_colour: bool,
    /// In a group that is wholly transparent.
    pub is_unseen: bool,
    pub is_masked: bool,
    pub blends: bool,
}

impl State<'_> {
    fn set_ends(&mut self, operator: &[u8], value: f64) {
        let (ends, index) = (&mut self.ends, (value as usize).min(2));
        match operator {
            b"J" => ends.cap = CAPS[index],
            b"j" => ends.join = JOINS[index],
            _ => ends.miter_limit = value.clamp(1.0, limits::COORDINATE),
        }
    }

    /// Counts what a shape or a group loses by being painted plainly.
    pub fn note_compositing(&self, is_transparent: bool, notes: &mut Notes) {
        notes.leave_out(LossKind::Clip, "soft mask", self.is_masked.into());
        notes.leave_out(LossKind::Transparency, "blend mode", self.blends.into());
        notes.leave_out(LossKind::Transparency, "transparency", is_transparent.into());
    }
}

pub struct Interpreter<'a> {
    pub options: &'a ReadOptions,
    pub streams: Streams,
    pub forms: Forms<'a>,
    pub layers: Layers,
    pub text: Text<'a>,
    pub state: State<'a>,
    pub layer: Option<usize>,
    pub pen: Pen,
    /// The current path is to become a clip, by the even-odd rule if `true`.
    pub pending_clip: Option<bool>,
    pub shapes: Vec<Shape>,
    pub notes: Notes,
    /// Something other than text was painted.
    pub has_paths: bool,
    pub segments: usize,
    operators: usize,
    depth: usize,
}

/// What one content has opened and not yet closed.
#[derive(Default)]
struct Open<'a> {
    states: Vec<State<'a>>,
    layers: Vec<Option<usize>>,
}

/// The last operands as numbers. Like Acrobat, it passes over any before them.
pub fn numbers<const N: usize>(operands: &[&Object]) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for (number, operand) in numbers.iter_mut().zip(operands.last_chunk::<N>()?) {
        let Object::Number(value) = operand else { return None };
        *number = value.as_f64();
    }
    Some(numbers)
}

pub fn matrix([a, b, c, d, x, y]: [f64; 6]) -> Transform {
    Transform { x: Point::xy(a, b), y: Point::xy(c, d), z: Point::Z, origin: Point::xy(x, y) }
}

impl<'a> Interpreter<'a> {
    pub fn new(
        options: &'a ReadOptions,
        streams: Streams,
        layers: Layers,
        map: Transform,
        page: Bounds,
    ) -> Self {
        let state = State {
            map,
            clips: Clips::new(page),
            fill: Paint::default(),
            stroke: Paint::default(),
            line_width: 1.0,
            ends: StrokeEnds { cap: LineCap::Butt, join: LineJoin::Miter, miter_limit: 10.0 },
            dashes: None,
            text: TextState::default(),
            keeps_colour: false,
            is_unseen: false,
            is_masked: false,
            blends: false,
        };
        Self {
            options,
            streams,
            forms: Forms::default(),
            layers,
            text: Text::default(),
            state,
            layer: None,
            pen: Pen::default(),
            pending_clip: None,
            shapes: Vec::new(),
            notes: Notes::default(),
            has_paths: false,
            segments: 0,
            operators: 0,
            depth: 0,
        }
    }

    /// An error, or under `skip_invalid` a note.
    pub fn fault(&mut self, cause: impl Into<String>) -> Result<()> {
        self.options.tolerate(Err::<(), _>(Error::input(cause)), &mut self.notes).map(drop)
    }

    /// Follows a content from [`content_of`], after `prepare` has set it up. All is as before once it ends.
    pub fn run(
        &mut self,
        content: &[u8],
        resources: &Resources<'a>,
        prepare: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.depth += 1;
        limits::check(self.depth, limits::NESTING, "levels of forms")?;
        let saved = (self.state.clone(), self.layer, std::mem::take(&mut self.pen), self.text.at);
        prepare(self)?;
        let (mut instructions, mut open, mut count) =
            (UntypedIter::new(content), Open::default(), 0);
        loop {
            (count, self.operators) = (count + 1, self.operators + 1);
            check_operators(self.operators)?;
            let Some(instruction) = instructions.next() else {
                self.fault(format!("the content cannot be read from operator {count} on"))?;
                break;
            };
            let operator: &[u8] = instruction.operator;
            if operator == END.as_bytes() {
                break;
            }
            let operands: SmallVec<[&Object; 8]> = instruction.operands().collect();
            if !self.follow(operator, &operands, resources, &mut open)? {
                let name = excerpt(&decode(operator));
                self.fault(format!("operator {count}, '{name}', has the wrong operands"))?;
            }
        }
        (self.state, self.layer, self.pen, self.text.at) = saved;
        self.depth -= 1;
        Ok(())
    }

    /// Follows one operator. `false` if its operands are not what it needs to draw or place anything.
    fn follow(
        &mut self,
        operator: &[u8],
        operands: &[&Object],
        resources: &Resources<'a>,
        open: &mut Open<'a>,
    ) -> Result<bool> {
        match (operator, operands) {
            (b"m" | b"l" | b"c" | b"v" | b"y" | b"h" | b"re", _) => {
                return Ok(self.build_path(operator, operands).is_some());
            }
            (b"S" | b"s" | b"f" | b"F" | b"f*" | b"B" | b"B*" | b"b" | b"b*" | b"n", _) => {
                if matches!(operator[0], b's' | b'b') {
                    self.pen.close();
                }
                let letter = operator[0].to_ascii_lowercase();
                let (fills, strokes) =
                    (matches!(letter, b'f' | b'b'), matches!(letter, b's' | b'b'));
                self.end_path(Brush { fills, strokes, even_odd: operator.len() == 2 })?;
            }
            (b"W" | b"W*", _) => self.pending_clip = Some(operator.len() == 2),
            (b"q", _) => {
                open.states.push(self.state.clone());
                limits::check(open.states.len(), limits::NESTING, "levels of saved states")?;
            }
            (b"Q", _) => open.states.pop().into_iter().for_each(|state| self.state = state),
            (b"cm", _) => match numbers(operands) {
                Some(numbers) => self.state.map = self.state.map * matrix(numbers),
                None => return Ok(false),
            },
            (b"w", [.., Object::Number(width)]) => self.state.line_width = width.as_f64().abs(),
            (b"J" | b"j" | b"M", [.., Object::Number(value)]) => {
                self.state.set_ends(operator, value.as_f64());
            }
            (b"d", [Object::Array(lengths), Object::Number(offset)]) => {
                self.set_dashes(lengths, offset.as_f64())?;
            }
            (b"gs", [Object::Name(name)]) => {
                self.set_parameters(&resources.ext_g_states.get(name).unwrap_or_default())?;
            }
            (b"g" | b"rg" | b"k" | b"cs" | b"sc" | b"scn", _)
            | (b"G" | b"RG" | b"K" | b"CS" | b"SC" | b"SCN", _) => {
                self.set_colour(operator, operands, resources)?;
            }
            (b"d1", _) => self.state.keeps_colour = true,
            (b"sh", _) => self.shade()?,
            (b"BI", _) => self.notes.leave_out(LossKind::Image, "image", 1),
            (b"Do", [.., Object::Name(name)]) => self.draw_object(name, resources)?,
            (b"Do", _) => return Ok(false),
            (b"BMC" | b"BDC", _) => {
                open.layers.push(self.layer);
                limits::check(open.layers.len(), limits::NESTING, "levels of marked content")?;
                if let [Object::Name(tag), properties] = operands
                    && matches!(&**tag, b"OC" | b"Layer")
                {
                    let properties = match properties {
                        Object::Name(name) => resources.properties.get(name),
                        other => (*other).clone().into_dict(),
                    };
                    self.layer = self.layers.enter(self.layer, &properties.unwrap_or_default());
                }
            }
            (b"EMC", _) => self.layer = open.layers.pop().unwrap_or(self.layer),
            (b"BT" | b"ET" | b"'" | b"\"" | [b'T', _], _) => {
                return self.follow_text(operator, operands, resources);
            }
            (b"w" | b"d" | b"gs" | b"j" | b"J" | b"M" | b"i" | b"ri" | b"d0", _)
            | (b"MP" | b"DP" | b"BX" | b"EX", _) => {}
            _ => self.notes.leave_out(LossKind::Other, "unknown operator", 1),
        }
        Ok(true)
    }

    fn build_path(&mut self, operator: &[u8], operands: &[&Object]) -> Option<()> {
        let (pen, at) = (&mut self.pen, |x, y| self.state.map.point(Point::xy(x, y)));
        match operator {
            b"m" => pen.move_to(numbers(operands).map(|[x, y]| at(x, y))?),
            b"l" => pen.draw(&numbers(operands).map(|[x, y]| [at(x, y)])?),
            b"c" => pen
                .draw(&numbers(operands).map(|[a, b, c, d, x, y]| [at(a, b), at(c, d), at(x, y)])?),
            b"v" | b"y" => {
                let [control, end] = numbers(operands).map(|[a, b, x, y]| [at(a, b), at(x, y)])?;
                let start = pen.current.unwrap_or(control);
                pen.draw(&if operator == b"v" {
                    [start, control, end]
                } else {
                    [control, end, end]
                });
            }
            b"re" => {
                let [x, y, width, height] = numbers(operands)?;
                pen.polygon([
                    at(x, y),
                    at(x + width, y),
                    at(x + width, y + height),
                    at(x, y + height),
                ]);
            }
            _ => pen.close(),
        }
        Some(())
    }

    fn set_dashes(&mut self, lengths: &Array, offset: f64) -> Result<()> {
        let lengths: Vec<f64> = lengths.iter().take(DASH_LENGTHS + 1).map(f64::abs).collect();
        limits::check(lengths.len(), DASH_LENGTHS, "lengths in a dash pattern")?;
        let lengths = lengths.repeat(1 + lengths.len() % 2);
        let has_gaps = lengths.chunks(2).any(|pair| pair[1] > 0.0);
        self.state.dashes = has_gaps.then(|| Rc::new(Dashes { lengths, offset }));
        Ok(())
    }

    fn set_parameters(&mut self, parameters: &Dict<'a>) -> Result<()> {
        let state = &mut self.state;
        state.line_width = parameters.get("LW").map_or(state.line_width, f64::abs);
        for (key, operator) in [("LC", b"J"), ("LJ", b"j"), ("ML", b"M")] {
            parameters.get(key).into_iter().for_each(|value| state.set_ends(operator, value));
        }
        state.stroke.alpha = parameters.get("CA").unwrap_or(state.stroke.alpha);
        state.fill.alpha = parameters.get("ca").unwrap_or(state.fill.alpha);
        if let Some(mask) = parameters.get::<Object>("SMask") {
            state.is_masked = matches!(mask, Object::Dict(_));
        }
        let first_mode = || parameters.get::<Array>("BM")?.iter::<Name>().next();
        if let Some(mode) = parameters.get::<Name>("BM").or_else(first_mode) {
            state.blends = !matches!(&*mode, b"Normal" | b"Compatible");
        }
        let pair = |key: &str| parameters.get::<Vec<Object>>(key).unwrap_or_default();
        if let [Object::Array(lengths), Object::Number(offset)] = pair("D").as_slice() {
            self.set_dashes(lengths, offset.as_f64())?;
        }
        if let [Object::Dict(font), Object::Number(size)] = pair("Font").as_slice() {
            self.set_font(Some(font.clone()), size.as_f64())?;
        }
        Ok(())
    }

    fn set_colour(
        &mut self,
        operator: &[u8],
        operands: &[&Object],
        resources: &Resources<'a>,
    ) -> Result<()> {
        if self.state.keeps_colour {
            return Ok(());
        }
        let State { fill, stroke, .. } = &mut self.state;
        let paint = if operator[0].is_ascii_lowercase() { fill } else { stroke };
        let number = |operand: &&Object| Some((*operand).clone().into_number()?.as_f64());
        let mut components: Vec<f64> = operands.iter().filter_map(number).collect();
        match (operator, operands) {
            (b"cs" | b"CS", [Object::Name(name)]) => {
                (paint.space, components) =
                    Space::named(name, &resources.color_spaces, &mut self.streams)?;
            }
            (b"scn" | b"SCN", [.., Object::Name(name)]) => {
                // A tiling pattern is a stream, and a shading pattern is not.
                let is_tiled = matches!(resources.patterns.get(name), Some(Object::Stream(_)));
                let what = if is_tiled { "pattern" } else { "shading" };
                (paint.colour, paint.loss) = (GREY, Some((LossKind::Fill, what)));
                return Ok(());
            }
            (b"sc" | b"SC" | b"scn" | b"SCN", _) => {}
            _ => paint.space = Space::Device,
        }
        paint.set(&components, &mut self.streams)
    }
}
