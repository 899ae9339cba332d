//! UFOs whose layers are masters of each other: reading their glyphs, and refitting them together.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::designspace::Designspace;
use super::font::{Layer, Ufo};
use super::glif::{self, Glif};
use crate::drawing::glyph::reverse;
use crate::drawing::{Drawing, Glyph, Master, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::fit::truetype::check_masters;
use crate::formats::files::Files;
use crate::formats::opentype::specimen::{self, Specimen, Typeface};
use crate::formats::{Job, ReadOptions, Refitter};
use crate::geometry::{Bounds, Transform};
use crate::limits;

/// A layer, by the index of its UFO and its index there.
type Place = (usize, usize);

pub struct Family {
    pub fonts: Vec<Ufo>,
    /// The sets of layers that interpolate. No layer is in two.
    groups: Vec<Vec<Place>>,
    unexported: BTreeSet<String>,
}

impl Family {
    /// One UFO, whose default layer is its one master.
    pub fn of_ufo(
        files: &dyn Files,
        root: &Path,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let fonts = vec![Ufo::open(files, root, options, notes)?];
        Ok(Self { fonts, groups: vec![vec![(0, 0)]], unexported: BTreeSet::new() })
    }

    pub fn of_designspace(
        files: &dyn Files,
        space: &Designspace,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let fonts = space
            .fonts
            .iter()
            .map(|(root, _)| Ufo::open(files, root, options, notes))
            .collect::<Result<Vec<_>>>()?;
        let mut branches = Vec::<(&[f64], Vec<Place>)>::new();
        for entry in &space.masters {
            let font = &fonts[entry.font];
            let named = |name: &String| {
                font.layers.iter().position(|layer| layer.name == *name).ok_or_else(|| {
                    let error =
                        Error::input(format!("there is no layer '{}'", name.escape_debug()));
                    error
                        .in_file(font.root.display())
                        .with_remedy("correct the source's layer in the designspace")
                })
            };
            let place = (entry.font, entry.layer.as_ref().map_or(Ok(0), named)?);
            match branches.iter_mut().find(|(branch, _)| *branch == entry.branch) {
                Some((_, places)) if places.contains(&place) => {}
                Some((_, places)) => places.push(place),
                None => branches.push((&entry.branch, vec![place])),
            }
        }
        // A layer that serves two branches ties them together.
        let mut groups = Vec::<Vec<Place>>::new();
        for (_, mut places) in branches {
            for mut tied in groups
                .extract_if(.., |group| group.iter().any(|place| places.contains(place)))
                .collect::<Vec<_>>()
            {
                places.retain(|place| !tied.contains(place));
                tied.append(&mut places);
                places = tied;
            }
            groups.push(places);
        }
        let unexported = fonts
            .iter()
            .flat_map(|font| &font.unexported)
            .chain(&space.unexported)
            .cloned()
            .collect();
        Ok(Self { fonts, groups, unexported })
    }

    /// Draws the masters one below the other. With several, a shape's name includes its master's.
    pub fn draw(&self, options: &ReadOptions, mut specimen: Specimen) -> Result<Drawing> {
        let places = self.groups.concat();
        let mut added = 0;
        for &place in &places {
            let (font, layer) = (&self.fonts[place.0], self.layer(place));
            // A sparse layer takes its names, characters and missing components from the default.
            let all: Vec<(&String, &Glif)> =
                font.layers[0].glyphs.iter().map(|(name, (_, glif))| (name, glif)).collect();
            let coded = all
                .iter()
                .enumerate()
                .flat_map(|(i, (_, glif))| glif.characters.iter().map(move |&c| (c, i)));
            let characters: BTreeMap<char, usize> = coded.collect();
            let typeface = Typeface {
                names: all.iter().map(|(name, _)| name.as_str()).collect(),
                units_per_em: font.units_per_em,
                of_character: &|character| characters.get(&character).copied(),
            };
            let mut glyphs = Vec::new();
            for name in specimen.choose(&typeface)?.into_iter().map(|index| all[index].0) {
                let Some((file, glif)) = layer.glyphs.get(name) else { continue };
                let mut flat = Flattening {
                    layers: [layer, &font.layers[0]],
                    outline: Master::default(),
                    added: &mut added,
                };
                let outcome = flat.add(glif, Transform::IDENTITY, 0).map(|()| flat.outline);
                check_expansion(added)?;
                let outcome = outcome.map_err(|error| {
                    font.blame(file, error.about(format!("glyph '{}'", name.escape_debug())))
                });
                let name = if places.len() == 1 {
                    name.clone()
                } else {
                    format!("{name} ({})", self.label(place))
                };
                glyphs.extend(
                    options
                        .tolerate(outcome, specimen.notes())?
                        .map(|outline| (name, outline, glif.advance)),
                );
            }
            specimen.add(&typeface, glyphs);
        }
        let layers: usize = self
            .fonts
            .iter()
            .map(|font| font.layers.iter().filter(|layer| !layer.glyphs.is_empty()).count())
            .sum();
        if layers > places.len() {
            specimen.notes().warn(
                WarningKind::NotRead,
                "layers that are not masters, such as backgrounds, were not read",
            );
        }
        Ok(specimen.finish())
    }

    /// Replaces the outlines in the files of every layer. Masters are fitted together.
    pub fn refit(&mut self, options: &ReadOptions, refitter: &mut dyn Refitter) -> Result<()> {
        let glifs = || {
            self.fonts
                .iter()
                .flat_map(|font| &font.layers)
                .flat_map(|layer| layer.glyphs.values().map(|(_, glif)| glif))
        };
        let units_per_em =
            self.fonts.iter().map(|font| font.units_per_em).fold(f64::INFINITY, f64::min);
        let bounds = glifs().map(|glif| glif.outline.hull()).fold(Bounds::EMPTY, Bounds::union);
        specimen::begin(refitter, options, units_per_em, bounds)?;
        if refitter.accepts().degree > Some(2) {
            refitter.notes().advise(
                WarningKind::Copied,
                "a UFO holds cubics, so it was copied",
                "`degree=2` makes it quadratic",
            );
            return count_unchanged(glifs(), refitter);
        }
        if glifs().flat_map(|glif| &glif.components).any(|(_, map)| map.plane_stretch() > 1.001) {
            refitter.notes().warn(
                WarningKind::Accuracy,
                "some components are enlarged, and their distance from the source with them",
            );
        }
        let (glyphs, homes) = self.glyphs(options, refitter.notes())?;
        for (glyph, places) in refitter.refit_glyphs(&glyphs)?.iter().zip(homes) {
            for (outline, (font, layer)) in glyph.masters.iter().zip(places) {
                let font = &mut self.fonts[font];
                let (layer, files) = (&font.layers[layer], &mut font.files);
                let Some(bytes) =
                    layer.glyphs.get(&glyph.name).and_then(|(file, _)| files.get_mut(file))
                else {
                    continue;
                };
                *bytes = glif::with_outline(bytes, outline, !layer.is_reversed, refitter.notes())?;
            }
        }
        self.fonts.iter_mut().try_for_each(Ufo::mark_quadratic)
    }

    /// The glyphs to fit, and the layer of each one's masters. As in font compilers, a master
    /// in which a glyph has no contours takes no part in it.
    fn glyphs(
        &self,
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
                for (name, (_, glif)) in self
                    .layer(place)
                    .glyphs
                    .iter()
                    .filter(|(_, (_, glif))| !glif.outline.nodes.is_empty())
                {
                    let (masters, places) = by_name.entry(name).or_default();
                    masters.push(Master { name: self.label(place), ..glif.outline.clone() });
                    places.push(place);
                }
            }
            for (name, (masters, places)) in by_name {
                let glyph = Glyph { name: name.clone(), masters };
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
                    glyphs.extend(
                        glyph
                            .masters
                            .into_iter()
                            .map(|master| Glyph { name: name.clone(), masters: vec![master] }),
                    );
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
        .about(format!("glyph '{}'", glyph.name.escape_debug()))
        .with_remedy("convert the cubic sources of all masters together"))
    }

    fn layer(&self, (font, layer): Place) -> &Layer {
        &self.fonts[font].layers[layer]
    }

    /// How messages refer to a layer.
    fn label(&self, place: Place) -> String {
        let font = self.fonts[place.0].root.file_name().unwrap_or_default().to_string_lossy();
        if place.1 == 0 {
            font.into_owned()
        } else {
            format!("{font}, layer {}", self.layer(place).name)
        }
    }
}

/// Hands over outlines that stay as they are, for the report's counts.
fn count_unchanged<'a>(
    mut glifs: impl Iterator<Item = &'a Glif>,
    refitter: &mut dyn Refitter,
) -> Result<()> {
    glifs.try_for_each(|glif| {
        let paths = glif.outline.paths();
        let job = |path| Job { label: &"glyph", path, placements: &[], same_parameter: false };
        refitter.refit(&paths.iter().map(job).collect::<Vec<_>>()).map(drop)
    })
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
