//! Makes sure that the filters of a build will do to the fitted family what they do to its source.

use std::collections::{BTreeMap, BTreeSet};

use super::family::Family;
use super::filters::Demand;
use super::glif::{self, Glif};
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::number::excerpt;

const REMEDY: &str = "build the source with the ufo2ft filter curveport.fonts.QuadraticFilter of the \
    Python package, or pass `skip_invalid` to leave such glyphs to the build's own conversion";

/// Glyphs that must reach the build as they were drawn, each with the reason.
type Left = BTreeMap<String, String>;

impl Family {
    /// Runs the filters that must come before the fit, and gives the glyphs to leave as they are.
    /// One of those that has cubics is an error, since its points would be cu2qu's.
    pub fn ready_for_filters(
        &mut self,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<BTreeSet<String>> {
        let mut left = Left::new();
        self.leave_for_filters(&mut left, notes);
        self.leave_unlike_components(&mut left);
        while self.leave_what_is_merged(&mut left) {}
        let cubic =
            self.glifs().filter(|(name, glif)| left.contains_key(*name) && glif.has_cubics());
        let cubic: BTreeSet<&String> = cubic.map(|(name, _)| name).collect();
        if let Some(&name) = cubic.first().filter(|_| !options.skip_invalid) {
            let others = match cubic.len() {
                1 => String::new(),
                count => format!(" ({count} glyphs in all)"),
            };
            let cause =
                format!("it cannot be fitted ahead of the build, since {}{others}", left[name]);
            let error = Error::constraint(cause).about(format!("glyph '{}'", name.escape_debug()));
            return Err(error.with_remedy(REMEDY));
        }
        notes.leave_unconverted(
            LossKind::Curve,
            "glyph that the build needs as cubics",
            cubic.len(),
        );
        let left = left.into_keys().collect();
        self.erase_open_corners(&left, notes).map(|()| left)
    }

    fn leave_for_filters(&self, left: &mut Left, notes: &mut Notes) {
        for &place in self.groups.iter().flatten() {
            for filter in &self.fonts[place.0].filters {
                let about = format!("the filter '{}'", excerpt(&filter.name));
                if filter.demand == Demand::Unknown {
                    let cause =
                        format!("{about} will meet quadratics, and curveport does not know it");
                    notes.advise(
                        WarningKind::Accuracy,
                        cause,
                        "compare the font with a build of the source",
                    );
                }
                let glyphs = self.layer(place).glyphs.iter();
                for (name, (_, glif)) in glyphs.filter(|(name, _)| filter.selects(name)) {
                    let mut leave = |name: &String, why: &str| {
                        left.entry(name.clone()).or_insert_with(|| format!("{about} {why}"));
                    };
                    match filter.demand {
                        Demand::Cubics(why) => leave(name, why),
                        Demand::EraseOpenCorners if glif.has_splines() => {
                            leave(name, "must cut the quadratic splines that it has");
                        }
                        // A glyph that is not exported is gone before any filter runs.
                        Demand::CornerComponents if !self.unexported.contains(name) => {
                            for corner in &glif.corner_components {
                                leave(name, "finds its corners by the numbers of its points");
                                leave(corner, "bends and scales it to fit each corner");
                            }
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    /// A build turns components into contours where a glyph also has contours of its own. Masters
    /// that are put together from different parts may match only then, and only as cubics.
    fn leave_unlike_components(&self, left: &mut Left) {
        for group in &self.groups {
            let mut by_name = BTreeMap::<&String, Vec<&Glif>>::new();
            for (name, (_, glif)) in group.iter().flat_map(|&place| &self.layer(place).glyphs) {
                if !(glif.outline.nodes.is_empty() && glif.components.is_empty()) {
                    by_name.entry(name).or_default().push(glif);
                }
            }
            for (name, masters) in by_name {
                let bases = |i: usize| masters[i].components.iter().map(|(base, _)| base);
                if masters.iter().any(|glif| !glif.outline.nodes.is_empty())
                    && (1..masters.len()).any(|i| !bases(i).eq(bases(0)))
                    && !self.unexported.contains(name)
                {
                    let why = format!(
                        "the masters of '{}' have different components",
                        name.escape_debug()
                    );
                    let mut parts = vec![name];
                    let mut seen = BTreeSet::new();
                    while let Some(part) = parts.pop() {
                        if seen.insert(part) {
                            left.entry(part.clone()).or_insert_with(|| why.clone());
                            let glifs = group
                                .iter()
                                .filter_map(|&place| self.layer(place).glyphs.get(part));
                            parts.extend(
                                glifs.flat_map(|(_, glif)| &glif.components).map(|(base, _)| base),
                            );
                        }
                    }
                }
            }
        }
    }

    /// A component that is not exported is merged into its glyph before the filters run, so the two
    /// are left together. Says whether any glyph was added.
    fn leave_what_is_merged(&self, left: &mut Left) -> bool {
        let before = left.len();
        for (name, glif) in self.glifs() {
            for (base, _) in
                glif.components.iter().filter(|(base, _)| self.unexported.contains(base))
            {
                for (one, other) in [(name, base), (base, name)] {
                    if left.contains_key(one) && !left.contains_key(other) {
                        let why = format!(
                            "it is merged with '{}', which a filter needs as drawn",
                            one.escape_debug()
                        );
                        left.insert(other.clone(), why);
                    }
                }
            }
        }
        left.len() > before
    }

    fn erase_open_corners(&mut self, left: &BTreeSet<String>, notes: &mut Notes) -> Result<()> {
        let erases = |demand| demand == Demand::EraseOpenCorners;
        for &(font, layer) in self.groups.iter().flatten() {
            let font = &mut self.fonts[font];
            for (name, (file, glif)) in &mut font.layers[layer].glyphs {
                if !left.contains(name)
                    && font
                        .filters
                        .iter()
                        .any(|filter| erases(filter.demand) && filter.selects(name))
                    && let Some(bytes) = font.files.get_mut(file)
                    && let Some(erased) = glif::without_open_corners(bytes)?
                {
                    (*glif, *bytes) = (Glif::parse(&erased)?, erased);
                    let cause = "open corners were erased before the fit, as the filter \
                        'eraseOpenCorners' would erase them in a build";
                    notes.warn(WarningKind::Moved, cause);
                }
            }
        }
        let mut erasing =
            self.fonts.iter_mut().filter(|font| font.filters.iter().any(|f| erases(f.demand)));
        erasing.try_for_each(|font| font.mark_erased(left))
    }
}
