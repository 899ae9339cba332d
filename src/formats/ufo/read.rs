//! The glyphs of a family with their components resolved: as a drawing, or as a [`Font`].

use std::collections::BTreeMap;

use super::family::{Family, Place};
use super::font::Layer;
use super::glif::Glif;
use crate::drawing::glyph::{Font, reverse};
use crate::drawing::{Drawing, Glyph, LossKind, Master, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::opentype::specimen::{self, Specimen, Typeface};
use crate::geometry::Transform;
use crate::limits;

impl Family {
    /// Draws the masters one below the other. With several, a shape's name includes its master's.
    pub fn draw(&self, options: &ReadOptions, mut specimen: Specimen) -> Result<Drawing> {
        refuse_compiled_options(options)?;
        let (places, mut added) = (self.groups.concat(), 0);
        for &place in &places {
            self.with_typeface(place.0, |typeface| {
                let mut glyphs = Vec::new();
                for index in typeface.choose(options, options.glyphs_at_origin)? {
                    let name = typeface.names[index];
                    let outline =
                        self.flattened(place, name, &mut added, options, specimen.notes())?;
                    let name = match places.len() {
                        1 => name.to_owned(),
                        _ => format!("{name} ({})", self.label(place)),
                    };
                    glyphs.extend(outline.map(|outline| (name, outline)));
                }
                specimen.add(typeface, glyphs);
                Ok(())
            })?;
        }
        self.note_other_layers(places.len(), specimen.notes());
        Ok(specimen.finish())
    }

    /// The default master's glyphs, each with the masters that it interpolates with.
    pub fn font(&self, options: &ReadOptions, mut notes: Notes) -> Result<Font> {
        refuse_compiled_options(options)?;
        let group = self.groups.iter().find(|group| group.contains(&self.default));
        let mut places = group.cloned().unwrap_or_default();
        places.sort_by_key(|&place| place != self.default);
        let (ufo, mut added) = (&self.fonts[self.default.0], 0);
        let mut font = ufo.info()?;
        self.with_typeface(self.default.0, |typeface| {
            for name in
                typeface.choose(options, true)?.into_iter().map(|index| typeface.names[index])
            {
                let mut glyph = Glyph::new(name, []);
                glyph.characters.clone_from(&ufo.layers[0].glyphs[name].1.characters);
                for &place in &places {
                    if let Some(mut master) =
                        self.flattened(place, name, &mut added, options, &mut notes)?
                    {
                        if self.layer(place).is_reversed {
                            master.reverse();
                        }
                        glyph.masters.push(Master { name: self.label(place), ..master });
                    }
                }
                font.glyphs.push(glyph);
            }
            Ok(())
        })?;
        self.note_other_layers(places.len(), &mut notes);
        for name in ["features.fea", "kerning.plist", "groups.plist", "lib.plist"] {
            let is_there = ufo.files.contains_key(std::path::Path::new(name));
            notes.leave_out(LossKind::Metadata, &format!("source's {name}"), is_there.into());
        }
        Ok(Font { notes, ..font })
    }

    /// A sparse layer takes its names and characters from its font's default layer.
    fn with_typeface(&self, font: usize, work: impl FnOnce(&Typeface) -> Result<()>) -> Result<()> {
        let glyphs = &self.fonts[font].layers[0].glyphs;
        let coded = glyphs
            .values()
            .zip(0..)
            .flat_map(|((_, glif), i)| glif.characters.iter().map(move |&c| (c, i)));
        let characters: BTreeMap<char, usize> = coded.collect();
        work(&Typeface {
            names: glyphs.keys().map(String::as_str).collect(),
            units_per_em: self.fonts[font].units_per_em,
            of_character: &|character| characters.get(&character).copied(),
        })
    }

    /// A glyph with its components' contours; `None` if the layer lacks it or it was skipped.
    fn flattened(
        &self,
        place: Place,
        name: &str,
        added: &mut usize,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Option<Master>> {
        let (font, layer) = (&self.fonts[place.0], self.layer(place));
        let Some((file, glif)) = layer.glyphs.get(name) else { return Ok(None) };
        let outline = Master { advance: glif.outline.advance, ..Master::default() };
        let mut flat = Flattening { layers: [layer, &font.layers[0]], outline, added };
        let outcome = flat.add(glif, Transform::IDENTITY, 0).map(|()| flat.outline);
        check_expansion(*added)?;
        let blame = |error: Error| {
            font.blame(file, error.about(format!("glyph '{}'", name.escape_debug())))
        };
        options.tolerate(outcome.map_err(blame), notes)
    }

    fn note_other_layers(&self, read: usize, notes: &mut Notes) {
        let layers = self.fonts.iter().flat_map(|font| &font.layers);
        if layers.filter(|layer| !layer.glyphs.is_empty()).count() > read {
            notes.warn(
                WarningKind::NotRead,
                "layers that are not masters, such as backgrounds, were not read",
            );
        }
    }
}

fn refuse_compiled_options(options: &ReadOptions) -> Result<()> {
    if options.string.is_none() && !specimen::picks_instance(options) {
        return Ok(());
    }
    Err(Error::usage(
        "`string`, `instance` and `location` need a built font, and this is its source",
    )
    .with_remedy("build it with fontmake first, or pick glyphs with `glyphs`"))
}

/// Gathers the contours of a glyph and of its components.
struct Flattening<'a> {
    /// Where components are looked for, in order.
    layers: [&'a Layer; 2],
    outline: Master,
    /// The points and components of all glyphs so far.
    added: &'a mut usize,
}

fn check_expansion(added: usize) -> Result<()> {
    limits::check(added, limits::EXPANDED_SEGMENTS, "points and components")
}

impl Flattening<'_> {
    fn add(&mut self, glif: &Glif, map: Transform, depth: usize) -> Result<()> {
        *self.added += 1 + glif.outline.nodes.len();
        check_expansion(*self.added)?;
        if depth > limits::NESTING {
            return Err(Error::input("its components refer to each other in a circle"));
        }
        let mut own = glif.outline.clone();
        own.transform(&map);
        own.nodes.iter().try_for_each(|node| node.point().checked().map(drop))?;
        for contour in own.contours() {
            self.outline.nodes.extend(contour);
            // A mirrored component keeps its winding, so that it fills as its base does.
            if map.determinant() < 0.0 {
                let start = self.outline.nodes.len() - contour.len();
                reverse(&mut self.outline.nodes[start..]);
            }
            self.outline.end_contour();
        }
        for (name, placement) in &glif.components {
            let base = self.layers.iter().find_map(|layer| layer.glyphs.get(name));
            let (_, base) = base.ok_or_else(|| {
                Error::input(format!("its component '{}' is not in the font", name.escape_debug()))
            })?;
            self.add(base, map * *placement, depth + 1)?;
        }
        Ok(())
    }
}
