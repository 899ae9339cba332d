//! Reads the `glyf` table: glyphs with their components, and with the deltas of `gvar`.

use std::sync::atomic::{AtomicUsize, Ordering};

use skrifa::FontRef;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::{self, Anchor, Component, CompositeGlyphFlags, SimpleGlyph};
use skrifa::raw::tables::gvar::Gvar;
use skrifa::raw::tables::hmtx::Hmtx;
use skrifa::raw::tables::loca::Loca;

use super::face::damaged;
use super::iup;
use super::variation::{Coordinate, Region};
use crate::drawing::Master;
use crate::drawing::glyph::{Node, Role, ranges};
use crate::error::{Error, Result};
use crate::geometry::{Point, Transform, Xy};
use crate::limits;

/// Deltas that a font may apply. A large CJK font has a hundredth as many in one region.
const MAX_DELTAS: usize = 1 << 30;

pub struct Glyf<'a> {
    glyf: glyf::Glyf<'a>,
    loca: Loca<'a>,
    metrics: Option<Hmtx<'a>>,
    gvar: Option<Gvar<'a>>,
    components: AtomicUsize,
    deltas: AtomicUsize,
}

/// Where in the design space a glyph is drawn, and the regions in which it was seen to vary.
pub struct Instance<'a> {
    pub location: &'a [Coordinate],
    pub regions: Vec<Region>,
}

impl<'a> Glyf<'a> {
    pub fn new(sfnt: &FontRef<'a>) -> Result<Self> {
        Ok(Self {
            glyf: sfnt.glyf().map_err(|error| damaged("glyf", error))?,
            loca: sfnt.loca(None).map_err(|error| damaged("loca", error))?,
            metrics: sfnt.hmtx().ok(),
            gvar: sfnt.gvar().ok(),
            components: AtomicUsize::new(0),
            deltas: AtomicUsize::new(0),
        })
    }

    /// Refuses a font whose components multiply without end.
    pub fn check_work(&self) -> Result<()> {
        limits::check(self.deltas.load(Ordering::Relaxed), MAX_DELTAS, "deltas to apply")?;
        limits::check(
            self.components.load(Ordering::Relaxed),
            limits::EXPANDED_SEGMENTS,
            "components",
        )
    }

    /// The glyph as a renderer places it: with its left edge at its left side bearing.
    pub fn draw(&self, id: u32, instance: &mut Instance) -> Result<Master> {
        let mut outline = Master::default();
        let (left, origin) = self.append(id, &mut outline, instance, 0)?;
        let bearing = self.metrics.as_ref().and_then(|metrics| metrics.side_bearing(id.into()));
        let shift = f64::from(bearing.unwrap_or(left)) - f64::from(left) - origin;
        outline.transform(&Transform::translation(Point::xy(shift, 0.0)));
        for range in ranges(&outline.ends) {
            let contour = &mut outline.nodes[range];
            contour.rotate_left(contour.iter().position(|node| node.is_on_curve()).unwrap_or(0));
            let mut follows_curve = contour.last().is_some_and(|node| !node.is_on_curve());
            for node in contour {
                if node.is_on_curve() && follows_curve {
                    node.role = Role::Quadratic;
                }
                follows_curve = !node.is_on_curve();
            }
        }
        Ok(outline)
    }

    /// Adds a glyph's points in their stored order. Gives the left edge that it states, and how far
    /// its origin has moved to the right.
    fn append(
        &self,
        id: u32,
        outline: &mut Master,
        instance: &mut Instance,
        depth: usize,
    ) -> Result<(i16, f64)> {
        if depth > limits::NESTING {
            return Err(Error::input("its components refer to each other in a circle"));
        }
        let entry = self.loca.get(id.into(), &self.glyf).ok_or_else(unreadable)?;
        let Some(glyph) = entry.glyph() else { return Ok((0, 0.0)) };
        let first = outline.nodes.len();
        let deltas = match glyph {
            glyf::Glyph::Simple(simple) => {
                let known = outline.ends.len();
                append_simple(simple, outline)?;
                let ends = Vec::from_iter(outline.ends[known..].iter().map(|end| end - first));
                let own = &mut outline.nodes[first..];
                let deltas = self.deltas(id, own.len(), (own, &ends), instance)?;
                for (node, delta) in own.iter_mut().zip(&deltas) {
                    (node.x, node.y) = (node.x + delta.x, node.y + delta.y);
                }
                deltas
            }
            glyf::Glyph::Composite(composite) => {
                let deltas =
                    self.deltas(id, composite.components().count(), (&[], &[]), instance)?;
                for (index, component) in composite.components().enumerate() {
                    self.components.fetch_add(1, Ordering::Relaxed);
                    self.check_work()?;
                    let start = outline.nodes.len();
                    self.append(component.glyph.to_u32(), outline, instance, depth + 1)?;
                    let (placed, new) = outline.nodes[first..].split_at_mut(start - first);
                    let delta = deltas.get(index).copied().unwrap_or_default();
                    let map = placement(&component, delta, placed, new).ok_or_else(unreadable)?;
                    new.iter_mut().for_each(|node| node.transform(&map));
                }
                deltas
            }
        };
        Ok((glyph.x_min(), deltas.last().map_or(0.0, |origin| origin.x)))
    }

    /// How `count` points or components move, and then the origin; nothing with no location. Deltas
    /// are inferred along `contours`, which are points and the ends among them.
    fn deltas(
        &self,
        id: u32,
        count: usize,
        contours: (&[Node], &[usize]),
        instance: &mut Instance,
    ) -> Result<Vec<Xy>> {
        let Some(gvar) = self.gvar.as_ref().filter(|_| !instance.location.is_empty()) else {
            return Ok(Vec::new());
        };
        let data = gvar.glyph_variation_data(id.into()).map_err(|error| damaged("gvar", error))?;
        let mut sums = vec![Xy::ZERO; count + 1];
        for tuple in data.iter().flat_map(|data| data.tuples()) {
            let (peaks, starts, ends) =
                (tuple.peak(), tuple.intermediate_start(), tuple.intermediate_end());
            let region = Region::new((0..instance.location.len()).map(|axis| {
                let peak = peaks.get(axis).unwrap_or_default().to_bits();
                let [start, end] =
                    [&starts, &ends].map(|own| Some(own.as_ref()?.get(axis)?.to_bits()));
                [start.unwrap_or(peak.min(0)), peak, end.unwrap_or(peak.max(0))]
            }));
            let scalar = region.scalar(instance.location);
            let work =
                instance.regions.len() + region.0.len() + if scalar == 0.0 { 0 } else { count };
            self.deltas.fetch_add(work, Ordering::Relaxed);
            self.check_work()?;
            if !instance.regions.contains(&region) {
                instance.regions.push(region);
            }
            if scalar != 0.0 {
                let mut own = vec![None; count + 1];
                for delta in tuple.deltas() {
                    if let Some(slot) = own.get_mut(usize::from(delta.position)) {
                        *slot = Some(Xy::new(delta.x_delta.into(), delta.y_delta.into()));
                    }
                }
                ranges(contours.1)
                    .for_each(|range| iup::fill_in(&contours.0[range.clone()], &mut own[range]));
                sums.iter_mut()
                    .zip(own)
                    .for_each(|(sum, own)| *sum = *sum + own.unwrap_or_default() * scalar);
            }
        }
        Ok(sums)
    }
}

fn unreadable() -> Error {
    Error::input("its outline cannot be read: the glyph data is damaged")
}

fn append_simple(glyph: &SimpleGlyph, outline: &mut Master) -> Result<()> {
    let first = outline.nodes.len();
    limits::check(first + glyph.num_points(), u16::MAX.into(), "points in one glyph")?;
    let mut points = glyph.points().map(|point| Node {
        x: point.x.into(),
        y: point.y.into(),
        role: if point.on_curve { Role::Line } else { Role::Off },
    });
    for last in glyph.end_pts_of_contours() {
        let end = first + usize::from(last.get()) + 1;
        outline.nodes.extend(points.by_ref().take(end.saturating_sub(outline.nodes.len())));
        if outline.nodes.len() != end {
            return Err(unreadable());
        }
        outline.end_contour();
    }
    Ok(())
}

/// Where a component's `new` points go: by an offset, or so that one meets a `placed` point.
fn placement(component: &Component, delta: Xy, placed: &[Node], new: &[Node]) -> Option<Transform> {
    let matrix = &component.transform;
    let [xx, yx, xy, yy] =
        [matrix.xx, matrix.yx, matrix.xy, matrix.yy].map(|v| f64::from(v.to_f32()));
    let linear = Transform { x: Point::xy(xx, yx), y: Point::xy(xy, yy), ..Transform::IDENTITY };
    let scaled = component.flags.contains(CompositeGlyphFlags::SCALED_COMPONENT_OFFSET);
    let origin = match component.anchor {
        Anchor::Offset { x, y } if scaled => {
            linear.vector(Point::xy(x.into(), y.into()) + delta.point())
        }
        Anchor::Offset { x, y } => Point::xy(x.into(), y.into()) + delta.point(),
        Anchor::Point { base, component } => {
            placed.get(usize::from(base))?.point()
                - linear.vector(new.get(usize::from(component))?.point())
        }
    };
    Some(Transform { origin, ..linear })
}
