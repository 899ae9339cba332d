//! Replaces the outlines in a family's files by quadratics, for a font compiler to build.
//!
//! Contours keep their direction, and no key says that they were converted. The compiler then does
//! all that it does to the source, and its own conversion finds no cubics.

use std::collections::{BTreeMap, BTreeSet};

use super::family::{Family, Place};
use super::glif;
use crate::drawing::{Glyph, Master, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::fit::truetype::check_masters;
use crate::formats::opentype::specimen;
use crate::formats::{ReadOptions, Refitter};
use crate::geometry::Bounds;

impl Family {
    /// Replaces the outlines in the files of every layer. Masters are fitted together.
    pub fn refit(&mut self, options: &ReadOptions, refitter: &mut dyn Refitter) -> Result<()> {
        let units_per_em =
            self.fonts.iter().map(|font| font.units_per_em).fold(f64::INFINITY, f64::min);
        let bounds =
            self.glifs().map(|(_, glif)| glif.outline.hull()).fold(Bounds::EMPTY, Bounds::union);
        specimen::begin(refitter, options, units_per_em, bounds)?;
        if refitter.accepts().degree > Some(2) {
            refitter.notes().advise(
                WarningKind::Copied,
                "a UFO holds cubics, so it was copied",
                "`degree=2` makes it quadratic",
            );
            return specimen::count_unchanged(
                self.glifs().map(|(_, glif)| &glif.outline),
                refitter,
            );
        }
        if self
            .glifs()
            .flat_map(|(_, glif)| &glif.components)
            .any(|(_, map)| map.plane_stretch() > 1.001)
        {
            refitter.notes().warn(
                WarningKind::Accuracy,
                "some components are enlarged, and their distance from the source with them",
            );
        }
        let left = self.ready_for_filters(options, refitter.notes())?;
        let (glyphs, homes) = self.glyphs(&left, options, refitter.notes())?;
        for (glyph, places) in refitter.refit_glyphs(&glyphs)?.iter().zip(homes) {
            for (outline, (font, layer)) in glyph.masters.iter().zip(places) {
                let font = &mut self.fonts[font];
                let file = font.layers[layer].glyphs.get(&glyph.name).map(|(file, _)| file);
                if let Some(bytes) = file.and_then(|file| font.files.get_mut(file)) {
                    *bytes = glif::with_outline(bytes, outline, refitter.notes())?;
                }
            }
        }
        Ok(())
    }

    /// The glyphs to fit, and the layer of each one's masters. As in font compilers, a master
    /// in which a glyph has no contours takes no part in it.
    fn glyphs(
        &self,
        left: &BTreeSet<String>,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<(Vec<Glyph>, Vec<Vec<Place>>)> {
        let masters: BTreeSet<Place> = self.groups.iter().flatten().copied().collect();
        let layers = self
            .fonts
            .iter()
            .enumerate()
            .flat_map(|(i, font)| (0..font.layers.len()).map(move |layer| (i, layer)));
        let others = layers.filter(|place| !masters.contains(place)).map(|place| vec![place]);
        let (mut glyphs, mut homes) = (Vec::new(), Vec::new());
        for group in self.groups.iter().cloned().chain(others) {
            let mut by_name = BTreeMap::<&String, (Vec<Master>, Vec<Place>)>::new();
            for place in group {
                for (name, (_, glif)) in
                    self.layer(place).glyphs.iter().filter(|(name, (_, glif))| {
                        !glif.outline.nodes.is_empty() && !left.contains(*name)
                    })
                {
                    let (masters, places) = by_name.entry(name).or_default();
                    masters.push(Master { name: self.label(place), ..glif.outline.clone() });
                    places.push(place);
                }
            }
            for (name, (masters, places)) in by_name {
                let glyph = Glyph::new(name, masters);
                let outcome =
                    check_masters(&glyph).and_then(|()| self.check_directions(&glyph, &places));
                let is_draft = outcome.is_err() && self.unexported.contains(name);
                if !is_draft && options.tolerate(outcome, notes)?.is_some() {
                    glyphs.push(glyph);
                    homes.push(places);
                } else {
                    notes.warn(
                        WarningKind::Mismatch,
                        "a glyph whose masters do not match was converted in each master alone",
                    );
                    glyphs
                        .extend(glyph.masters.into_iter().map(|master| Glyph::new(name, [master])));
                    homes.extend(places.into_iter().map(|place| vec![place]));
                }
            }
        }
        Ok((glyphs, homes))
    }

    fn check_directions(&self, glyph: &Glyph, places: &[Place]) -> Result<()> {
        let find = |is_reversed| {
            places.iter().find(|&&place| self.layer(place).is_reversed == is_reversed)
        };
        let Some((&done, &other)) = find(true).zip(find(false)) else { return Ok(()) };
        Err(Error::input(format!(
            "'{}' was already converted and reversed, but '{}' was not",
            self.label(done),
            self.label(other)
        ))
        .about(glyph.label())
        .with_remedy("convert the cubic sources of all masters together"))
    }
}
