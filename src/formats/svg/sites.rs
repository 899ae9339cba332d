//! The places in a document that hold geometry, each with the maps under which it is drawn.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::css::Doubt;
use super::document::{Document, Id, Span};
use super::names::Key;
use super::shapes::Geometry;
use crate::geometry::Transform;

/// Placements kept for one site. Of any more only the largest is kept, which sets the tolerance.
const PLACEMENTS: usize = 256;
/// The same for the whole document, at about 100 bytes each.
const ALL_PLACEMENTS: usize = 1 << 19;

#[derive(Debug)]
pub struct Site<'d> {
    pub id: Id,
    /// Where the path data stands in the source. `None` for a basic shape, and for data that is
    /// pieced together from references.
    pub source: Option<Span>,
    /// The offset that orders and identifies sites: that of the data, or else of the element.
    pub offset: u32,
    pub geometry: Geometry<'d>,
    pub uses: Uses,
    /// What may draw it at a scale that is not among its placements. Few have one.
    pub doubt: Option<Box<Doubt<'d>>>,
    first_placement: u32,
}

/// How a site is drawn, in any of its placements.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uses {
    pub selected: bool,
    /// The picture refers to it, as it does not to an unused definition.
    pub reached: bool,
    pub mid_markers: bool,
    pub end_markers: bool,
    pub dashed: bool,
    /// Text or a moving element follows it.
    pub followed: bool,
    /// Its lengths are relative, and come out differently from one placement to the next.
    pub varies: bool,
}

#[derive(Debug, Default)]
pub struct Sites<'d> {
    pub list: Vec<Site<'d>>,
    by_offset: FxHashMap<u32, u32>,
    /// First placements, which neighbours often share.
    shared: Vec<Transform>,
    /// All the placements of the sites that have several, by offset.
    several: FxHashMap<u32, Vec<Transform>>,
    extra_placements: usize,
}

impl<'d> Sites<'d> {
    /// Adds a placement. One from an unused definition does not count for a site in use.
    pub fn place(
        &mut self,
        document: &Document,
        id: Id,
        geometry: &Geometry<'d>,
        placement: Transform,
        reached: bool,
    ) -> &mut Site<'d> {
        let source = match geometry {
            Geometry::Data(data, _) => document.source_of(data),
            Geometry::Basic(_) => None,
        };
        let offset = source.unwrap_or(document.node(id).name).start;
        let placement =
            if placement.plane_stretch().is_finite() { placement } else { Transform::IDENTITY };
        let index = match self.by_offset.entry(offset) {
            Entry::Occupied(known) => *known.get() as usize,
            Entry::Vacant(place) => {
                let index = *place.insert(self.list.len() as u32) as usize;
                if self.shared.last() != Some(&placement) {
                    self.shared.push(placement);
                }
                let (uses, geometry) = (Uses { reached, ..Uses::default() }, geometry.clone());
                let first_placement = self.shared.len() as u32 - 1;
                self.list.push(Site {
                    id,
                    source,
                    offset,
                    geometry,
                    uses,
                    doubt: None,
                    first_placement,
                });
                return &mut self.list[index];
            }
        };
        let site = &mut self.list[index];
        let first = self.shared[site.first_placement as usize];
        if !reached && site.uses.reached {
            return site;
        }
        site.uses.varies |= source.is_none() && site.geometry != *geometry;
        if placement != first {
            let all = self.several.entry(offset).or_insert_with(|| vec![first]);
            let is_full = all.len() >= PLACEMENTS || self.extra_placements >= ALL_PLACEMENTS;
            match all.last_mut() {
                Some(last) if is_full && last.plane_stretch() < placement.plane_stretch() => {
                    *last = placement;
                }
                Some(last) if is_full || *last == placement => {}
                _ => {
                    all.push(placement);
                    self.extra_placements += 1;
                }
            }
        }
        site
    }

    /// Whether some path data is a site already.
    pub fn has(&self, document: &Document, data: &str) -> bool {
        document.source_of(data).is_some_and(|span| self.by_offset.contains_key(&span.start))
    }

    /// Puts the sites in the order of the source. None can be added afterwards.
    pub fn sort(&mut self) {
        self.by_offset = FxHashMap::default();
        self.list.sort_unstable_by_key(|site| site.offset);
    }

    pub fn placements(&self, site: &Site) -> &[Transform] {
        match self.several.get(&site.offset) {
            Some(all) => all,
            None => std::slice::from_ref(&self.shared[site.first_placement as usize]),
        }
    }
}

impl Site<'_> {
    /// Whether the data is the element's `d` attribute.
    pub fn is_attribute(&self, document: &Document) -> bool {
        let own = document.attribute(self.id, Key::Data);
        matches!(self.geometry, Geometry::Data(data, _) if own.is_some_and(|own| std::ptr::eq(own, data)))
    }
}
