//! A drawing as an AP214 geometrically bounded wireframe.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use super::emit::{Emitter, Id, quoted, real};
use super::model::{CLOSING, OPENING};
use crate::drawing::{Color, Drawing, LossKind, Notes, Unit, WarningKind};
use crate::error::Result;
use crate::formats::date::Date;
use crate::formats::solid;
use crate::formats::spool::Spool;
use crate::formats::{Shapes, WriteOptions, Written};
use crate::geometry::{Arc, BSpline, Path, Point, Segment};

/// Readers merge points within the uncertainty, so it stays this small, in millimetres.
const LARGEST_UNCERTAINTY: f64 = 1e-3;
/// A curve style must have a width. This one, in millimetres, is a thin line.
const DEFAULT_WIDTH: f64 = 0.1;
const UNNAMED: &str = "''";

pub fn write(
    drawing: &Drawing,
    shapes: &mut dyn Shapes,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Written> {
    let mut out = Emitter { text: header(options), last_id: 0, line_end: "\n" };
    if drawing.unit.is_none() {
        notes.warn(
            WarningKind::UnitAssumed,
            "STEP needs a unit, so the numbers are written as millimetres",
        );
    }
    let unit = drawing.unit.unwrap_or(Unit::Millimetre);
    let largest = LARGEST_UNCERTAINTY / unit.millimetres();
    let uncertainty =
        if options.tolerance > 0.0 { options.tolerance.min(largest) } else { largest };
    let context = out.context(unit, uncertainty);
    let shape_of_product = out.product();

    let (mut curves, mut styled) = (Vec::new(), Vec::new());
    let mut on_layer = vec![Vec::new(); drawing.layers.len()];
    let mut styles = BTreeMap::new();
    let mut spool = Spool::new(options);
    shapes.each(&mut |shape| {
        let (first, name) = (curves.len(), quoted(&shape.name));
        for path in &shape.paths {
            let pieces = pieces(path);
            // A composite curve may have no gap, so a spline that jumps becomes several curves.
            for run in pieces.chunk_by(|a, b| !is_jump(a, b, uncertainty)) {
                let is_closed = run.len() == pieces.len() && path.returns_to_start();
                curves.push(out.curve(&name, run, is_closed));
            }
        }
        if let Some(layer) = shape.layer {
            on_layer[layer].extend_from_slice(&curves[first..]);
        }
        notes.leave_out(LossKind::Fill, "fill", usize::from(shape.style.fill.is_some()));
        notes.leave_out(LossKind::Dash, "dash pattern", shape.style.dashes.is_some().into());
        let (color, width) =
            (drawing.color_of(&shape), shape.style.stroke_width.filter(|&w| w > 0.0));
        if color.is_some() || width.is_some() {
            let color = color.unwrap_or(Color(0, 0, 0));
            let width = width.unwrap_or(DEFAULT_WIDTH / unit.millimetres());
            let style =
                *styles.entry((color, width.to_bits())).or_insert_with(|| out.style(color, width));
            let items = curves[first..].iter();
            styled.extend(
                items.map(|item| out.add(format_args!("STYLED_ITEM('',({style}),{item})"))),
            );
        }
        spool.relieve(&mut out.text)
    })?;

    let origin = out.placement(Point::ZERO, Point::Z, Point::X);
    let representation = if curves.is_empty() {
        out.add(format_args!("SHAPE_REPRESENTATION('',({origin}),{context})"))
    } else {
        let set = out.add(format!("GEOMETRIC_CURVE_SET('',{})", out.list(curves)));
        out.add(format_args!(
            "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',({origin},{set}),{context})"
        ))
    };
    out.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({shape_of_product},{representation})"));
    if !styled.is_empty() {
        let items = out.list(styled);
        out.add(format_args!(
            "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{items},{context})"
        ));
    }
    for (layer, items) in drawing.layers.iter().zip(on_layer) {
        if items.is_empty() {
            notes.warn(
                WarningKind::Dropped,
                "layers without curves are not written, as STEP has none",
            );
            continue;
        }
        let (name, items) = (quoted(&layer.name), out.list(items));
        let assignment = out.add(format_args!("PRESENTATION_LAYER_ASSIGNMENT({name},'',{items})"));
        if layer.hidden {
            out.add(format_args!("INVISIBILITY(({assignment}))"));
        }
    }
    out.text.extend(["ENDSEC;\n", CLOSING, ";\n"]);
    Ok(spool.followed_by(out.text).collect())
}

fn header(options: &WriteOptions) -> String {
    let Date { year, month, day, hour, minute, second } = Date::of(options.timestamp);
    let program = concat!("curveport ", env!("CARGO_PKG_VERSION"));
    format!(
        "{OPENING};\nHEADER;\nFILE_DESCRIPTION(('wireframe'),'2;1');\n\
         FILE_NAME('','{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}',\
         (''),(''),'{program}','{program}','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n"
    )
}

impl Emitter {
    fn context(&mut self, unit: Unit, uncertainty: f64) -> Id {
        let length = self.length_unit(unit);
        let angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let solid_angle = self.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        let amount = real(uncertainty);
        let uncertainty = self.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({amount}),{length},\
             'distance_accuracy_value','')"
        ));
        self.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))\
             REPRESENTATION_CONTEXT('','3D'))"
        ))
    }

    fn length_unit(&mut self, unit: Unit) -> Id {
        let mut metric = |prefix| {
            self.add(format_args!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"))
        };
        let name = match unit {
            Unit::Millimetre => return metric(".MILLI."),
            Unit::Centimetre => return metric(".CENTI."),
            Unit::Metre => return metric("$"),
            Unit::Inch => "INCH",
            Unit::Foot => "FOOT",
            Unit::Point => "POINT",
            Unit::Pixel => "PIXEL",
        };
        let (base, size) = (metric(".MILLI."), real(unit.millimetres()));
        let size =
            self.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),{base})"));
        let exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
        self.add(format_args!(
            "(CONVERSION_BASED_UNIT('{name}',{size})LENGTH_UNIT()NAMED_UNIT({exponents}))"
        ))
    }

    /// One part. Gives its `PRODUCT_DEFINITION_SHAPE`.
    fn product(&mut self) -> Id {
        let application =
            self.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        self.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,\
             {application})"
        ));
        let context = self.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = self.add(format_args!("PRODUCT('wireframe','wireframe','',({context}))"));
        self.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        // AP214 wants an owner for a part's id. A drawing names none.
        let owner = self.add("ORGANIZATION($,'','')");
        let role = self.add("ORGANIZATION_ROLE('id owner')");
        self.add(format_args!("APPLIED_ORGANIZATION_ASSIGNMENT({owner},{role},({product}))"));
        let version = self.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let stage = self.add(format_args!(
            "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        ));
        let definition =
            self.add(format_args!("PRODUCT_DEFINITION('design','',{version},{stage})"));
        self.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"))
    }

    fn style(&mut self, Color(red, green, blue): Color, width: f64) -> Id {
        let [red, green, blue] = [red, green, blue].map(|part| real(f64::from(part) / 255.0));
        let color = self.add(format_args!("COLOUR_RGB('',{red},{green},{blue})"));
        let (font, width) =
            (self.add("DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')"), real(width));
        let style = self
            .add(format_args!("CURVE_STYLE('',{font},POSITIVE_LENGTH_MEASURE({width}),{color})"));
        self.add(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({style}))"))
    }

    /// One curve, composite if need be.
    fn curve(&mut self, name: &str, pieces: &[Piece], is_closed: bool) -> Id {
        if let [piece] = pieces {
            return self.piece(name, piece);
        }
        let mut segments = Vec::new();
        for (i, piece) in pieces.iter().enumerate() {
            let is_end = i + 1 == pieces.len() && !is_closed;
            let transition = if is_end { ".DISCONTINUOUS." } else { ".CONTINUOUS." };
            let curve = self.piece(UNNAMED, piece);
            segments
                .push(self.add(format_args!("COMPOSITE_CURVE_SEGMENT({transition},.T.,{curve})")));
        }
        self.add(format!("COMPOSITE_CURVE({name},{},.U.)", self.list(segments)))
    }

    fn piece(&mut self, name: &str, piece: &Piece) -> Id {
        match piece {
            Piece::Lines(points) => match (points.as_slice(), (points[1] - points[0]).unit()) {
                (&[start, end], Some(direction)) => self.line(name, start, end, direction),
                _ => {
                    let mut points = self.points(points);
                    // A wireframe's polyline has three points or more, even if it has no length.
                    points.resize(points.len().max(3), points[1]);
                    self.add(format!("POLYLINE({name},{})", self.list(points)))
                }
            },
            Piece::Arc(arc, normal) => self.arc(name, arc, *normal),
            Piece::Spline(spline) => {
                let points = self.points(spline.points());
                let closed = if spline.start() == spline.end() { ".T." } else { ".F." };
                self.add(self.spline(name, spline, &points, [closed, ".U."]))
            }
        }
    }

    fn line(&mut self, name: &str, start: Point, end: Point, direction: Point) -> Id {
        let (from, to) = (self.point(start), self.point(end));
        let direction = self.coordinates("DIRECTION", direction, 3);
        let vector = self.add(format_args!("VECTOR('',{direction},1.)"));
        let line = self.add(format_args!("LINE('',{from},{vector})"));
        self.trimmed(name, line, [(from, 0.0), (to, start.distance(end))])
    }

    fn arc(&mut self, name: &str, arc: &Arc, normal: Point) -> Id {
        let own_name = if arc.is_full() { name } else { UNNAMED };
        let frame = self.placement(arc.center, normal, arc.u / arc.u.length());
        let [major, minor] = [arc.u, arc.v].map(|axis| real(axis.length()));
        let conic = match arc.radius() {
            Some(_) => self.add(format_args!("CIRCLE({own_name},{frame},{major})")),
            None => self.add(format_args!("ELLIPSE({own_name},{frame},{major},{minor})")),
        };
        if arc.is_full() {
            return conic;
        }
        let (from, to) = (self.point(arc.start()), self.point(arc.end()));
        let start = arc.start_angle.rem_euclid(TAU);
        let end = start + arc.sweep;
        self.trimmed(name, conic, [(from, start), (to, if end > TAU { end - TAU } else { end })])
    }

    fn trimmed(&mut self, name: &str, basis: Id, ends: [(Id, f64); 2]) -> Id {
        let [from, to] = ends.map(|(point, t)| format!("({point},PARAMETER_VALUE({}))", real(t)));
        self.add(format_args!("TRIMMED_CURVE({name},{basis},{from},{to},.T.,.PARAMETER.)"))
    }

    fn placement(&mut self, origin: Point, z: Point, x: Point) -> Id {
        let origin = self.point(origin);
        let [z, x] = [z, x].map(|axis| self.coordinates("DIRECTION", axis, 3));
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    fn point(&mut self, point: Point) -> Id {
        self.coordinates("CARTESIAN_POINT", point, 3)
    }

    fn points(&mut self, points: &[Point]) -> Vec<Id> {
        points.iter().map(|&point| self.point(point)).collect()
    }
}

/// What one STEP curve can hold.
enum Piece {
    /// Through at least two points.
    Lines(Vec<Point>),
    /// On its principal axes, turning anticlockwise about the normal.
    Arc(Arc, Point),
    Spline(BSpline),
}

/// The segments of a path meet, so only the parts of one spline can be apart.
fn is_jump(before: &Piece, after: &Piece, uncertainty: f64) -> bool {
    let (Piece::Spline(before), Piece::Spline(after)) = (before, after) else { return false };
    before.end().distance(after.start()) > uncertainty
}

fn pieces(path: &Path) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for segment in path.segments() {
        match (segment, pieces.last_mut()) {
            (&Segment::Line(start, end), Some(Piece::Lines(points)))
                if points.last() == Some(&start) =>
            {
                points.extend((start != end).then_some(end));
            }
            (&Segment::Line(start, end), _) => pieces.push(Piece::Lines(vec![start, end])),
            (Segment::Arc(arc), _) => push_arc(arc, path.segments().len() == 1, &mut pieces),
            _ => push_spline(segment.to_spline(), &mut pieces),
        }
    }
    pieces
}

fn push_arc(arc: &Arc, stands_alone: bool, pieces: &mut Vec<Piece>) {
    let mut arc = arc.principal();
    if arc.sweep < 0.0 {
        arc = Arc::new(arc.center, arc.u, -arc.v, -arc.start_angle, -arc.sweep);
    }
    // Readers take trims at almost the same angle for a whole turn, or for nothing.
    let is_ambiguous = arc.sweep > TAU - 1e-3 && !(arc.is_full() && stands_alone);
    // Readers refuse a conic that is all but a line or a point.
    let has_width = arc.v.length() > (1e-6 * arc.u.length()).max(1e-29);
    match arc.u.cross(arc.v).unit().filter(|_| has_width) {
        _ if arc.sweep < solid::FLAT => push_spline(solid::parabola(&arc), pieces),
        None => push_spline(arc.to_spline(), pieces),
        Some(normal) if is_ambiguous => {
            let rest = Arc { start_angle: arc.start_angle + PI, sweep: arc.sweep - PI, ..arc };
            pieces.extend([Arc { sweep: PI, ..arc }, rest].map(|half| Piece::Arc(half, normal)));
        }
        Some(normal) => pieces.push(Piece::Arc(arc, normal)),
    }
}

/// STEP allows an inner knot to stand only as often as the degree.
fn push_spline(spline: BSpline, pieces: &mut Vec<Piece>) {
    let full = spline.multiplicities().filter(|&(_, count)| count > spline.degree());
    match full.map(|(knot, _)| knot).collect::<Vec<_>>().as_slice() {
        [_, _] => pieces.push(Piece::Spline(spline)),
        cuts => {
            pieces.extend(cuts.windows(2).map(|ends| Piece::Spline(spline.part(ends[0], ends[1]))))
        }
    }
}
