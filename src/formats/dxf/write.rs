//! A drawing as a new file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::color::{self, FOREGROUND};
use super::document::{R14, unit_code, version_of};
use super::emit::{Common, Out};
use super::look::APPLICATION;
use super::names::escape;
use super::spell::spell;
use super::tables::{FIRST_HANDLE, LayerEntry, MODEL_SPACE, linetype_name};
use super::tags::Tag;
use crate::drawing::{Color, Dashes, Drawing, LossKind, Notes, Shape, WarningKind};
use crate::error::{Error, Result};
use crate::fit::{Accepts, Arcs};
use crate::formats::dialect::{Dialect, Release};
use crate::formats::number::excerpt;
use crate::formats::spool::Spool;
use crate::formats::{Shapes, WriteOptions, Written};
use crate::geometry::{Bounds, Point};

/// The first release with both true colours and UTF-8.
const DEFAULT_RELEASE: Release = Release::R2007;

/// The only lineweights there are, in hundredths of a millimetre.
const LINEWEIGHTS: [u8; 24] = [
    0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200,
    211,
];

pub fn write(
    drawing: &Drawing,
    shapes: &mut dyn Shapes,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Written> {
    let release = options.dialect.release.unwrap_or(DEFAULT_RELEASE);
    if let Some(unit) = drawing.unit.filter(|&unit| unit_code(unit).is_none()) {
        notes.warn(
            WarningKind::UnitAssumed,
            format!("DXF has no unit '{unit}', so the file states none"),
        );
    }
    let in_r12 = Accepts { splines: false, arcs: Arcs::Circular, ..Accepts::ANYTHING };
    let or_origin =
        |bounds: Bounds| if bounds.is_empty() { Bounds::of([Point::ZERO]) } else { bounds };
    let mut writer = Writer {
        drawing,
        dialect: &options.dialect,
        release,
        notes,
        indices: FxHashMap::default(),
        patterns: Vec::new(),
        pattern_indices: FxHashMap::default(),
    };
    let (layers, places) = writer.layers();

    let version = version_of(release);
    let mut out = Out { text: String::new(), newline: "\r\n", version, next_handle: FIRST_HANDLE };
    let modern = out.has_subclasses();
    let tables = |out: &mut Out, patterns: &[Vec<f64>]| {
        out.section("TABLES", |out| out.tables(&layers, patterns, or_origin(drawing.bounds())));
        std::mem::take(&mut out.text)
    };
    let mut front = tables(&mut out, &[]);
    out.section("BLOCKS", |out| {
        if modern {
            out.layout_blocks();
        }
    });
    let (mut spool, mut bounds) = (Spool::new(options), Bounds::EMPTY);
    out.section("ENTITIES", |out| {
        shapes.each(&mut |shape| {
            if release == Release::R12 && !shape.paths.iter().all(|path| in_r12.path(path)) {
                return Err(Error::usage("DXF R12 has no ellipses and no splines").with_remedy(
                    "leave out `arcs=keep`, or choose a target with a later release",
                ));
            }
            bounds = shape.paths.iter().fold(bounds, |known, path| path.grow_bounds(known));
            writer.shape(out, &shape, &layers[shape.layer.map_or(0, |i| places[i])].name);
            spool.relieve(&mut out.text)
        })
    })?;
    if modern {
        out.section("OBJECTS", Out::objects);
    }
    out.group(0, "EOF");
    let body = std::mem::take(&mut out.text);
    // Shapes come once, so only now are their linetypes known.
    if !writer.patterns.is_empty() {
        front = tables(&mut out, &writer.patterns);
    }
    out.section("HEADER", |out| out.header(drawing.unit, or_origin(bounds)));
    if modern {
        out.section("CLASSES", Out::classes);
    }
    out.text.push_str(&front);
    Ok([out.text.into()].into_iter().chain(spool.followed_by(body)).collect())
}

struct Writer<'a> {
    drawing: &'a Drawing,
    dialect: &'a Dialect,
    release: Release,
    notes: &'a mut Notes,
    indices: FxHashMap<Color, (i64, bool)>,
    patterns: Vec<Vec<f64>>,
    /// By the bits of the lengths.
    pattern_indices: FxHashMap<Vec<u64>, usize>,
}

impl Writer<'_> {
    /// The layer table, with layer 0 first, and the place in it of each layer of the drawing.
    fn layers(&mut self) -> (Vec<LayerEntry>, Vec<usize>) {
        let zero = LayerEntry { name: "0".to_owned(), color_index: FOREGROUND, true_color: None };
        let (mut entries, mut places) = (vec![zero], Vec::new());
        let (mut taken, mut renamed) = (FxHashSet::default(), None);
        for (i, layer) in self.drawing.layers.iter().enumerate() {
            // Room is left for the number that tells equal names apart.
            let legal = self.legal_name(&layer.name, 0);
            let stem = self.legal_name(&layer.name, 8);
            let numbered = (i + 1..).map(|number| format!("{stem}_{number}"));
            let mut candidates = [legal].into_iter().chain(numbered);
            let name =
                candidates.find(|name| taken.insert(name.to_uppercase())).unwrap_or_default();
            if name != layer.name && !layer.name.is_empty() {
                let (old, new) = renamed.get_or_insert((excerpt(&layer.name), excerpt(&name)));
                self.notes.warn(
                    WarningKind::Respelled,
                    format!("a layer got a name that DXF allows, such as '{new}' for '{old}'"),
                );
            }
            let (index, true_color) =
                layer.color.map_or((FOREGROUND, None), |color| self.color(color));
            let color_index = if layer.hidden { -index } else { index };
            let entry = LayerEntry { name: self.escape(&name), color_index, true_color };
            if name == "0" {
                entries[0] = entry;
                places.push(0);
            } else {
                places.push(entries.len());
                entries.push(entry);
            }
        }
        (entries, places)
    }

    fn legal_name(&self, name: &str, spare: usize) -> String {
        let r12 = self.release == Release::R12;
        let is_legal = |c: char| match r12 {
            true => c.is_alphanumeric() || "$-_".contains(c),
            false => !c.is_control() && !"<>/\\\":;?*|,=`^".contains(c),
        };
        let legal = name.trim().chars().map(|c| if is_legal(c) { c } else { '_' });
        // The name has a limit in characters, and its line one in bytes, escapes included.
        let (characters, bytes) = if r12 { (31, 255) } else { (255, 2049) };
        let mut used = spare;
        let fits = |c: &char| {
            used += self.escape(c.encode_utf8(&mut [0; 4])).len();
            used <= bytes
        };
        let legal: String = legal.take(characters - spare).take_while(fits).collect();
        if legal.is_empty() { "Layer".to_owned() } else { legal.trim_end().to_owned() }
    }

    fn escape(&self, name: &str) -> String {
        escape(name, self.release < Release::R2007)
    }

    /// The values of groups 62 and 420.
    fn color(&mut self, color: Color) -> (i64, Option<i64>) {
        let (index, exact) = *self.indices.entry(color).or_insert_with(|| color::to_index(color));
        if !exact && self.release < Release::R2004 {
            self.notes.warn(
                WarningKind::Dropped,
                "a colour became the nearest of the 255 that this DXF release has",
            );
            return (index, None);
        }
        (index, (!exact).then(|| color::to_true(color)))
    }

    fn lineweight(&mut self, width: f64) -> Option<u8> {
        let hundredths = 100.0 * width * self.drawing.unit.map_or(1.0, |unit| unit.millimetres());
        let gap = |weight: &u8| (f64::from(*weight) - hundredths).abs();
        let nearest = LINEWEIGHTS.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        // 21 is half the widest step between two lineweights.
        let weight = nearest.filter(|weight| gap(weight) <= 21.0 && self.release > Release::R12);
        self.notes.leave_out(LossKind::StrokeWidth, "stroke width", usize::from(weight.is_none()));
        weight
    }

    fn linetype(&mut self, dashes: &Dashes) -> Option<String> {
        // AutoCAD's limit on the elements of a linetype.
        if !self.dialect.annotations || dashes.lengths.len() > 12 {
            self.notes.leave_out(LossKind::Dash, "linetype", 1);
            return None;
        }
        self.notes.leave_out(LossKind::Dash, "dash offset", usize::from(dashes.offset != 0.0));
        let key = dashes.lengths.iter().map(|length| length.to_bits()).collect();
        let index = *self.pattern_indices.entry(key).or_insert_with(|| {
            self.patterns.push(dashes.lengths.clone());
            self.patterns.len() - 1
        });
        Some(linetype_name(index))
    }

    fn shape(&mut self, out: &mut Out, shape: &Shape, layer: &str) {
        let style = &shape.style;
        self.notes.leave_out(LossKind::Fill, "fill", usize::from(style.fill.is_some()));
        let linetype = style.dashes.as_ref().and_then(|dashes| self.linetype(dashes));
        let mut values: Vec<_> = linetype.iter().map(|name| (6, name.clone())).collect();
        if let Some(color) = style.stroke.or(style.fill) {
            let (index, true_color) = self.color(color);
            values.push((62, index.to_string()));
            values.extend(true_color.map(|value| (420, value.to_string())));
        }
        let weight = style.stroke_width.and_then(|width| self.lineweight(width));
        values.extend(weight.map(|weight| (370, weight.to_string())));
        let tag = |code, value| Tag { code, line: 0, value };
        let mut properties = vec![tag(8, layer)];
        properties.extend(values.iter().map(|(code, value)| tag(*code, value)));

        // A string holds 255 bytes, and an escaped character takes up to 14.
        let characters: Vec<char> = shape.name.chars().collect();
        let size = if self.escape(&shape.name).len() <= 255 { 255 } else { 18 };
        let chunks: Vec<String> =
            characters.chunks(size).map(|chunk| self.escape(&String::from_iter(chunk))).collect();
        let mut name: Vec<Tag> = chunks.iter().map(|chunk| tag(1000, chunk)).collect();
        if !name.is_empty() {
            name.insert(0, tag(1001, APPLICATION));
        }

        let owner = out.has_subclasses().then(|| tag(330, MODEL_SPACE));
        let common = Common {
            handle: owner.map(|_| ""),
            links: owner.as_slice(),
            properties: &properties,
            extended_data: &name,
            pattern_runs_on: linetype.is_some(),
            ..Common::default()
        };
        for path in &shape.paths {
            self.dialect.warn_of_large_arcs(path, self.notes);
            for piece in spell(path, self.dialect, out.version >= R14) {
                out.entity(&piece, &common);
            }
        }
    }
}
