//! A drawing as a wireframe.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::cards::{Attributes, Cards, Fields, is_plain};
use super::global::UNITS;
use super::{COLORS, kind, property};
use crate::drawing::{Color, Drawing, LossKind, Notes, Shape, WarningKind};
use crate::error::Result;
use crate::formats::date::Date;
use crate::formats::{Shapes, WriteOptions, Written, solid};
use crate::geometry::{Arc, BSpline, Path, Point, Segment, Transform};

const PROGRAM: &str = "curveport";

pub fn write(
    drawing: &Drawing,
    shapes: &mut dyn Shapes,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Written> {
    let millimetres = drawing.unit.map_or(1.0, |unit| unit.millimetres());
    // Points and pixels are not IGES units, and become millimetres.
    let own = UNITS.iter().find(|unit| unit.2 == millimetres);
    let (unit, scale) = own.map_or((&UNITS[1], millimetres), |unit| (unit, 1.0));
    if drawing.unit.is_none() {
        notes.warn(
            WarningKind::UnitAssumed,
            "IGES needs a unit, so the numbers are written as millimetres",
        );
    }
    let mut names_are_plain = drawing.layers.iter().all(|layer| layer.name.chars().all(is_plain));

    let mut writer = Writer { cards: Cards::new(options), colors: FxHashMap::default(), scale };
    for (level, layer) in (1..).zip(&drawing.layers) {
        let attributes = Attributes { form: property::LEVEL_NAME, level, ..Attributes::default() };
        writer.cards.add(kind::PROPERTY, attributes, |fields| {
            fields.integers([2, level]).string(&layer.name);
        });
    }
    let mut reach = 0.0_f64;
    shapes.each(&mut |shape| {
        names_are_plain &= shape.name.chars().all(is_plain);
        reach =
            shape.paths.iter().map(|path| path.hull().magnitude() * scale).fold(reach, f64::max);
        notes.leave_out(LossKind::Fill, "fill", shape.style.fill.is_some().into());
        notes.leave_out(
            LossKind::StrokeWidth,
            "stroke width",
            shape.style.stroke_width.is_some().into(),
        );
        notes.leave_out(LossKind::Dash, "dash pattern", shape.style.dashes.is_some().into());
        writer.shape(drawing, &shape);
        writer.cards.relieve()
    })?;
    if !names_are_plain {
        notes.warn(
            WarningKind::Respelled,
            "IGES holds only ASCII, so other characters in names became '_'",
        );
    }

    let Date { year, month, day, hour, minute, second } = Date::of(options.timestamp);
    let date = format!("{year:04}{month:02}{day:02}.{hour:02}{minute:02}{second:02}");

    // Receivers merge what is closer than the resolution, so it must be well below the tolerance.
    let resolution = (options.tolerance * scale / 100.0).clamp(1e-12, 1e-6);
    let mut global = Fields::default();
    global.string(",").string(";").string("wireframe").string("wireframe.igs").string(PROGRAM);
    // An exponent with E, which every receiver reads, means single precision: so that is 64 bits too.
    global.string(env!("CARGO_PKG_VERSION")).integers([32, 308, 15, 308, 15]);
    global.string("").reals([1.0]);
    global.integers([unit.0 as usize]).string(unit.1[0]).integers([1]).reals([resolution]);
    // Version 11 is IGES 5.3; no drafting standard applies. The model's own date is not known.
    global
        .string(&date)
        .reals([resolution, reach])
        .string("")
        .string("")
        .integers([11, 0])
        .string("");
    Ok(writer.cards.finish(&format!("Wireframe written by {PROGRAM}"), global))
}

struct Writer {
    cards: Cards,
    colors: FxHashMap<Color, i64>,
    scale: f64,
}

impl Writer {
    fn shape(&mut self, drawing: &Drawing, shape: &Shape) {
        let attributes = Attributes {
            level: shape.layer.map_or(0, |layer| layer + 1),
            color: drawing.color_of(shape).map_or(0, |color| self.color(color)),
            blanked: shape.layer.is_some_and(|layer| drawing.layers[layer].hidden),
            ..Attributes::default()
        };
        let name = (!shape.name.is_empty()).then(|| {
            let attributes =
                Attributes { form: property::NAME, dependent: true, ..Attributes::default() };
            self.cards.add(kind::PROPERTY, attributes, |fields| {
                fields.integers([1]).string(&shape.name);
            })
        });
        for path in &shape.paths {
            for run in connected(path, self.scale) {
                self.run(&run, attributes, name);
            }
        }
    }

    fn color(&mut self, color: Color) -> i64 {
        *self.colors.entry(color).or_insert_with(|| {
            let standard = (1..).zip(COLORS).find(|standard| standard.1 == color);
            standard.map(|standard| standard.0).unwrap_or_else(|| {
                // Four decimals of a percentage tell all bytes apart.
                let percent = |byte: u8| (f64::from(byte) / 2.55 * 1e4).round() / 1e4;
                let pointer = self.cards.add(kind::COLOR, Attributes::default(), |fields| {
                    fields.reals([color.0, color.1, color.2].map(percent));
                });
                -(pointer as i64)
            })
        })
    }

    fn run(&mut self, run: &[Segment], attributes: Attributes, name: Option<usize>) {
        match run {
            // Alone, an arc has no direction to keep, and needs no matrix to turn it over.
            [Segment::Arc(arc)] if arc.u.cross(arc.v).z * arc.sweep < 0.0 => {
                self.segment(&arc.reversed().into(), attributes, name)
            }
            [segment] => self.segment(segment, attributes, name),
            _ => {
                let part = Attributes { dependent: true, ..attributes };
                let parts: Vec<usize> =
                    run.iter().map(|own| self.segment(own, part, None)).collect();
                self.add(kind::COMPOSITE_CURVE, attributes, name, |fields| {
                    fields.integers([parts.len()]).integers(parts);
                })
            }
        };
    }

    fn add(
        &mut self,
        kind: u32,
        attributes: Attributes,
        name: Option<usize>,
        fill: impl FnOnce(&mut Fields),
    ) -> usize {
        self.cards.add(kind, attributes, |fields| {
            fill(fields);
            // No associativities, and one property.
            fields.integers(name.into_iter().flat_map(|name| [0, 1, name]));
        })
    }

    fn segment(&mut self, segment: &Segment, attributes: Attributes, name: Option<usize>) -> usize {
        match segment {
            Segment::Line(start, end) => self.add(kind::LINE, attributes, name, |fields| {
                fields.points(&[*start, *end]);
            }),
            Segment::Arc(arc) if is_conic(arc) => self.arc(&arc.principal(), attributes, name),
            _ => self.spline(&segment.to_spline(), attributes, name),
        }
    }

    /// Both kinds of arc run counterclockwise in the XY plane, and a matrix takes them from there.
    fn arc(&mut self, arc: &Arc, mut attributes: Attributes, name: Option<usize>) -> usize {
        let (a, b, way) = (arc.u.length(), arc.v.length(), arc.sweep.signum());
        let (x, y) = (arc.u / a, arc.v / b * way);
        let is_circle = arc.radius().is_some();
        let own = if is_circle && x.z == 0.0 && y.z == 0.0 && x.cross(y).z > 0.0 {
            *arc
        } else {
            let z = x.cross(y);
            attributes.matrix = self.cards.add(kind::MATRIX, Attributes::default(), |fields| {
                fields.reals((0..3).flat_map(|row| [x[row], y[row], z[row], arc.center[row]]));
            });
            Arc::new(
                Point::ZERO,
                Point::X * a,
                Point::Y * b,
                arc.start_angle * way,
                arc.sweep * way,
            )
        };
        let ends = [own.start(), own.end()].into_iter().flat_map(|end| [end.x, end.y]);
        if is_circle {
            return self.add(kind::CIRCULAR_ARC, attributes, name, |fields| {
                fields.reals([own.center.z, own.center.x, own.center.y]).reals(ends);
            });
        }
        // With A·C = 1, a receiver's test for an ellipse holds at every size.
        self.add(kind::CONIC_ARC, Attributes { form: 1, ..attributes }, name, |fields| {
            fields.reals([b / a, 0.0, a / b, 0.0, 0.0, -a * b, 0.0]).reals(ends);
        })
    }

    fn spline(&mut self, spline: &BSpline, attributes: Attributes, name: Option<usize>) -> usize {
        self.add(kind::B_SPLINE_CURVE, attributes, name, |fields| self::spline(fields, spline))
    }
}

/// The parameters of type 126.
pub fn spline(fields: &mut Fields, spline: &BSpline) {
    let (points, (from, to)) = (spline.points(), spline.domain());
    let (normal, is_closed) = (plane_normal(points), spline.start() == spline.end());
    let flags = [normal.is_some(), is_closed, spline.weights().is_none(), false];
    let weight = |i: usize| spline.weights().map_or(1.0, |weights| weights[i]);
    fields.integers([points.len() - 1, spline.degree()]).integers(flags.map(usize::from));
    fields.reals(spline.knots().iter().copied()).reals((0..points.len()).map(weight));
    fields.points(points).reals([from, to]).points(&[normal.unwrap_or(Point::ZERO)]);
}

/// The unit normal of the plane that holds all the points to rounding error, +Z if they are level.
fn plane_normal(points: &[Point]) -> Option<Point> {
    if points.iter().all(|point| point.z == points[0].z) {
        return Some(Point::Z);
    }
    let offsets = || points.iter().map(|&point| point - points[0]);
    let by_length = |a: &Point, b: &Point| a.dot(*a).total_cmp(&b.dot(*b));
    let along = offsets().max_by(by_length)?.unit()?;
    let across = offsets().map(|offset| along.cross(offset)).max_by(by_length)?;
    let slack = 1e-13 * points.iter().map(|point| point.magnitude()).fold(0.0, f64::max);
    // Points on one line have no plane of their own.
    let normal = across.unit().filter(|_| across.length() > slack)?;
    offsets().all(|offset| normal.dot(offset).abs() <= slack).then_some(normal)
}

/// A needle of an ellipse has no sound equation: its error grows with the square of the axes' ratio.
fn is_conic(arc: &Arc) -> bool {
    let Arc { u, v, center, .. } = arc.principal();
    v.length() > 1e-3 * u.length() && v.length() > 1e-9 * center.magnitude()
}

/// A path's segments in the file's unit, cut where a spline jumps, which IGES does not allow.
fn connected(path: &Path, scale: f64) -> Vec<Vec<Segment>> {
    let mut runs = vec![Vec::new()];
    for segment in path.segments() {
        let mut segment = segment.clone();
        if scale != 1.0 {
            segment.transform(&Transform::uniform(scale));
        }
        let parts = match &segment {
            Segment::Spline(spline) => {
                let full = spline.multiplicities().filter(|knot| knot.1 > spline.degree());
                let cuts: Vec<f64> = full.map(|knot| knot.0).collect();
                cuts.windows(2).map(|range| spline.part(range[0], range[1]).into()).collect()
            }
            Segment::Arc(arc) if arc.sweep.abs() < solid::FLAT => vec![solid::parabola(arc).into()],
            // Ends that all but meet would be read as a whole turn, or as nothing.
            Segment::Arc(arc) if arc.sweep.abs() > TAU - solid::FLAT && !arc.is_full() => {
                let half = Arc { sweep: arc.sweep / 2.0, ..*arc };
                vec![half.into(), Arc { start_angle: arc.start_angle + half.sweep, ..half }.into()]
            }
            _ => vec![segment],
        };
        for (i, part) in parts.into_iter().enumerate() {
            match runs.last_mut() {
                Some(run) if i == 0 || run.last().map(Segment::end) == Some(part.start()) => {
                    run.push(part)
                }
                _ => runs.push(vec![part]),
            }
        }
    }
    runs.retain(|run| !run.is_empty());
    runs
}
