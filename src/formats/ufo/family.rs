//! UFOs whose layers are masters of each other.

use std::collections::BTreeSet;
use std::path::Path;

use super::designspace::Designspace;
use super::font::{Layer, Ufo};
use super::glif::Glif;
use crate::drawing::Notes;
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::files::Files;

/// A layer, by the index of its UFO and its index there.
pub type Place = (usize, usize);

pub struct Family {
    pub fonts: Vec<Ufo>,
    /// The sets of layers that interpolate. No layer is in two.
    pub groups: Vec<Vec<Place>>,
    /// The master at the default location, or else the first.
    pub default: Place,
    pub unexported: BTreeSet<String>,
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
        let unexported = fonts[0].unexported.iter().cloned().collect();
        Ok(Self { fonts, groups: vec![vec![(0, 0)]], default: (0, 0), unexported })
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
        let mut default = None;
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
            default = default.or(entry.is_default.then_some(place));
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
        Ok(Self { fonts, default: default.unwrap_or(groups[0][0]), groups, unexported })
    }

    /// The glyphs of every layer, each with its name.
    pub fn glifs(&self) -> impl Iterator<Item = (&String, &Glif)> {
        let layers = self.fonts.iter().flat_map(|font| &font.layers);
        layers.flat_map(|layer| layer.glyphs.iter().map(|(name, (_, glif))| (name, glif)))
    }

    pub fn layer(&self, (font, layer): Place) -> &Layer {
        &self.fonts[font].layers[layer]
    }

    /// How messages refer to a layer.
    pub fn label(&self, place: Place) -> String {
        let font = self.fonts[place.0].root.file_name().unwrap_or_default().to_string_lossy();
        if place.1 == 0 {
            font.into_owned()
        } else {
            format!("{font}, layer {}", self.layer(place).name)
        }
    }
}
