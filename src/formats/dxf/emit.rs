//! Prints groups, entities and hatch edges.

use std::f64::consts::TAU;
use std::fmt::{Display, Write};

use super::curves::object_axes;
use super::document::{R14, version_of};
use super::spell::{Piece, least_knot_step, shortest};
use super::spline::KNOT_TOLERANCE;
use super::tags::Tag;
use crate::formats::dialect::{Release, is_level};
use crate::formats::number;
use crate::geometry::{Arc, BSpline, Point};

pub struct Out {
    pub text: String,
    pub newline: &'static str,
    /// The number in `$ACADVER`.
    pub version: u32,
    pub next_handle: u64,
}

/// What an entity has besides its curve.
#[derive(Default)]
pub struct Common<'a> {
    /// Its handle. `None` if the file has none, and empty for a new one.
    pub handle: Option<&'a str>,
    /// The owner, and links to other objects.
    pub links: &'a [Tag<'a>],
    /// Layer, colour and the like.
    pub properties: &'a [Tag<'a>],
    pub thickness: f64,
    /// Of a polyline.
    pub width: f64,
    /// The linetype of a polyline does not begin anew at each vertex.
    pub pattern_runs_on: bool,
    pub extended_data: &'a [Tag<'a>],
}

impl Out {
    pub fn since(&self, release: Release) -> bool {
        self.version >= version_of(release)
    }

    /// Subclass markers and owners came with R13.
    pub fn has_subclasses(&self) -> bool {
        self.version > version_of(Release::R12)
    }

    pub fn group(&mut self, code: i16, value: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{code:>3}{0}{value}{0}", self.newline);
    }

    pub fn copy(&mut self, tags: &[Tag]) {
        tags.iter().for_each(|tag| self.group(tag.written_code(), tag.value));
    }

    pub fn real(&mut self, code: i16, value: f64) {
        let _ = write!(self.text, "{code:>3}{}", self.newline);
        number::push(&mut self.text, value);
        self.text.push_str(self.newline);
    }

    pub fn xy(&mut self, code: i16, point: Point) {
        self.real(code, point.x);
        self.real(code + 10, point.y);
    }

    pub fn point(&mut self, code: i16, point: Point) {
        self.xy(code, point);
        self.real(code + 20, point.z);
    }

    pub fn subclass(&mut self, name: &str) {
        if self.has_subclasses() {
            self.group(100, name);
        }
    }

    pub fn new_handle(&mut self) -> String {
        let handle = format!("{:X}", self.next_handle);
        self.next_handle = self.next_handle.saturating_add(1);
        handle
    }

    fn unless_zero(&mut self, code: i16, value: f64) {
        if value != 0.0 {
            self.real(code, value);
        }
    }

    /// Begins an entity, and gives its handle.
    fn begin(&mut self, kind: &str, common: &Common) -> Option<String> {
        self.group(0, kind);
        let handle = common
            .handle
            .map(|old| if old.is_empty() { self.new_handle() } else { old.to_owned() });
        handle.iter().for_each(|handle| self.group(5, handle));
        self.copy(common.links);
        self.subclass("AcDbEntity");
        self.copy(common.properties);
        handle
    }

    pub fn entity(&mut self, piece: &Piece, common: &Common) {
        match piece {
            Piece::Line(start, end) => self.line(*start, *end, common),
            Piece::Arc(arc) => match arc.radius() {
                Some(radius) => self.circular(arc, radius, common),
                None => self.elliptical(arc, common),
            },
            Piece::Spline(spline) => self.spline(spline, common),
            Piece::Polyline { vertices, closed, level: true } if self.version >= R14 => {
                self.lightweight_polyline(vertices, *closed, common);
            }
            Piece::Polyline { vertices, closed, level } => {
                return self.polyline(vertices, *closed, *level, common);
            }
        }
        self.copy(common.extended_data);
    }

    fn line(&mut self, start: Point, end: Point, common: &Common) {
        self.begin("LINE", common);
        self.subclass("AcDbLine");
        self.unless_zero(39, common.thickness);
        self.point(10, start);
        self.point(11, end);
    }

    fn circular(&mut self, arc: &Arc, radius: f64, common: &Common) {
        let normal = normal_of(arc);
        let axes = object_axes(normal);
        let (start, sweep) = polar_angles(arc, axes.x, axes.y);
        let [from, to] = [start.min(start + sweep), start.max(start + sweep)].map(degrees);
        let is_full = arc.is_full() || from == to;
        self.begin(if is_full { "CIRCLE" } else { "ARC" }, common);
        self.subclass("AcDbCircle");
        self.unless_zero(39, common.thickness);
        let center = arc.center;
        self.point(10, Point::new(center.dot(axes.x), center.dot(axes.y), center.dot(axes.z)));
        self.real(40, shortest(radius, radius));
        if normal != Point::Z {
            self.point(210, normal);
        }
        if !is_full {
            self.subclass("AcDbArc");
            self.real(50, from);
            self.real(51, to);
        }
    }

    /// For an arc whose `u` is its major semi-axis.
    fn elliptical(&mut self, arc: &Arc, common: &Common) {
        let normal = normal_of(arc);
        let way = arc.u.cross(arc.v).dot(normal).signum();
        let (start, end) = (way * arc.start_angle, way * (arc.start_angle + arc.sweep));
        let [from, to] = [start.min(end), start.max(end)].map(|angle| angle.rem_euclid(TAU));
        let (from, to) = if arc.is_full() || from == to { (0.0, TAU) } else { (from, to) };
        self.begin("ELLIPSE", common);
        self.subclass("AcDbEllipse");
        self.point(10, arc.center);
        self.point(11, if is_level(arc) { Point { z: 0.0, ..arc.u } } else { arc.u });
        self.point(210, normal);
        let ratio = (arc.v.length() / arc.u.length()).min(1.0);
        self.real(40, shortest(ratio, ratio));
        self.real(41, from);
        self.real(42, to);
    }

    /// It is never flagged as closed: the knots say all, and some programs would wrap its points.
    fn spline(&mut self, spline: &BSpline, common: &Common) {
        let points = spline.points();
        let level = points.iter().all(|point| point.z == points[0].z);
        self.begin("SPLINE", common);
        self.subclass("AcDbSpline");
        if level {
            self.point(210, Point::Z);
        }
        self.group(70, 8 * u8::from(level) + 4 * u8::from(spline.weights().is_some()));
        self.group(71, spline.degree());
        self.group(72, spline.knots().len());
        self.group(73, points.len());
        self.group(74, 0);
        let least = least_knot_step(spline);
        if least / 2.0 < KNOT_TOLERANCE {
            self.real(42, least / 2.0);
        }
        spline.knots().iter().for_each(|&knot| self.real(40, knot));
        spline.weights().into_iter().flatten().for_each(|&weight| self.real(41, weight));
        points.iter().for_each(|&point| self.point(10, point));
    }

    fn lightweight_polyline(&mut self, vertices: &[(Point, f64)], closed: bool, common: &Common) {
        self.begin("LWPOLYLINE", common);
        self.subclass("AcDbPolyline");
        self.group(90, vertices.len());
        self.group(70, u8::from(closed) + 128 * u8::from(common.pattern_runs_on));
        self.unless_zero(43, common.width);
        self.unless_zero(38, vertices[0].0.z);
        self.unless_zero(39, common.thickness);
        for &(point, bulge) in vertices {
            self.xy(10, point);
            self.unless_zero(42, bulge);
        }
    }

    fn polyline(&mut self, vertices: &[(Point, f64)], closed: bool, level: bool, common: &Common) {
        let handle = self.begin("POLYLINE", common);
        self.subclass(if level { "AcDb2dPolyline" } else { "AcDb3dPolyline" });
        self.group(66, 1);
        self.point(10, Point::Z * if level { vertices[0].0.z } else { 0.0 });
        let form = if level { 128 * u8::from(common.pattern_runs_on) } else { 8 };
        self.group(70, u8::from(closed) + form);
        if level {
            self.unless_zero(39, common.thickness);
            self.unless_zero(40, common.width);
            self.unless_zero(41, common.width);
        }
        self.copy(common.extended_data);
        let owner = handle.as_deref().filter(|_| self.has_subclasses());
        let owner = owner.map(|value| Tag { code: 330, line: 0, value });
        let follower =
            Common { handle: common.handle.map(|_| ""), links: owner.as_slice(), ..*common };
        for &(point, bulge) in vertices {
            self.begin("VERTEX", &follower);
            self.subclass("AcDbVertex");
            self.subclass(if level { "AcDb2dVertex" } else { "AcDb3dPolylineVertex" });
            self.point(10, point);
            self.unless_zero(42, bulge);
            if !level {
                self.group(70, 32);
            }
        }
        self.begin("SEQEND", &follower);
    }

    /// One edge of a hatch, which keeps its direction. A polyline is no edge, and gives nothing.
    pub fn edge(&mut self, piece: &Piece) {
        match piece {
            Piece::Line(start, end) => {
                self.group(72, 1);
                self.xy(10, *start);
                self.xy(11, *end);
            }
            Piece::Arc(arc) => {
                let Some(radius) = arc.radius() else { return self.spline_edge(&arc.to_spline()) };
                let (start, sweep) = polar_angles(arc, Point::X, Point::Y);
                let from = degrees(start * sweep.signum());
                self.group(72, 2);
                self.xy(10, arc.center);
                self.real(40, radius);
                self.real(50, from);
                self.real(51, from + sweep.abs().to_degrees());
                self.group(73, u8::from(sweep > 0.0));
            }
            Piece::Spline(spline) => self.spline_edge(spline),
            Piece::Polyline { .. } => {}
        }
    }

    fn spline_edge(&mut self, spline: &BSpline) {
        self.group(72, 4);
        self.group(94, spline.degree());
        self.group(73, u8::from(spline.weights().is_some()));
        self.group(74, 0);
        self.group(95, spline.knots().len());
        self.group(96, spline.points().len());
        spline.knots().iter().for_each(|&knot| self.real(40, knot));
        for (i, &point) in spline.points().iter().enumerate() {
            self.xy(10, point);
            spline.weights().iter().for_each(|weights| self.real(42, weights[i]));
        }
        if self.since(Release::R2010) {
            self.group(97, 0);
        }
    }
}

/// +Z for a level arc, whichever way it turns, since every program reads that.
fn normal_of(arc: &Arc) -> Point {
    arc.u.cross(arc.v).unit().filter(|_| !is_level(arc)).unwrap_or(Point::Z)
}

/// The start and the signed sweep of a circular arc, measured from `x` toward `y`.
fn polar_angles(arc: &Arc, x: Point, y: Point) -> (f64, f64) {
    let way = arc.u.cross(arc.v).dot(x.cross(y)).signum();
    (arc.u.dot(y).atan2(arc.u.dot(x)) + way * arc.start_angle, way * arc.sweep)
}

/// In 0..360.
fn degrees(radians: f64) -> f64 {
    shortest(radians.to_degrees().rem_euclid(360.0), 360.0) % 360.0
}
