//! The filters that a UFO's lib asks ufo2ft to run, and what each means for a fit ahead of the build.
//!
//! A build runs the `pre` filters, then cu2qu, and then the others. cu2qu passes quadratics through,
//! so only the `pre` filters meet quadratics where the source gave them cubics.

use std::collections::BTreeSet;

use quick_xml::escape::escape;

use super::plist;
use super::xml::{Edit, Element};
use crate::formats::number;

const FILTERS: &str = "com.github.googlei18n.ufo2ft.filters";

/// Those of ufo2ft 3 that move, copy or reorder whole contours, or do not touch them.
const INDIFFERENT: [&str; 9] = [
    "decomposecomponents",
    "decomposetransformedcomponents",
    "dottedcircle",
    "explicitclosingline",
    "explodecolorlayerglyphs",
    "flattencomponents",
    "propagateanchors",
    "skipexportglyphs",
    "sortcontours",
];

/// What a `pre` filter asks of the glyphs that it selects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// It does to quadratics what it does to cubics.
    Nothing,
    /// It must run before the fit, and curveport can run it.
    EraseOpenCorners,
    /// It needs the cubics of corner components, and of the glyphs that use them.
    CornerComponents,
    /// It needs cubics, for this reason.
    Cubics(&'static str),
    /// It is not one of ufo2ft's or glyphsLib's.
    Unknown,
}

pub struct Filter {
    pub name: String,
    pub demand: Demand,
    include: Option<BTreeSet<String>>,
    exclude: BTreeSet<String>,
}

impl Filter {
    pub fn selects(&self, glyph: &str) -> bool {
        self.include.as_ref().is_none_or(|names| names.contains(glyph))
            && !self.exclude.contains(glyph)
    }
}

/// The `pre` filters of a lib, in order.
pub fn read(lib: Element) -> Vec<Filter> {
    entries(lib).map(|(filter, _)| filter).collect()
}

/// The edits that keep a build from erasing open corners again, but in the glyphs that were `left`.
pub fn without_erasing(lib: Element, left: &BTreeSet<String>) -> Vec<Edit> {
    let erasing = entries(lib).filter(|(filter, _)| filter.demand == Demand::EraseOpenCorners);
    let edit = |(filter, entry): (Filter, Element)| {
        let (range, lead) = (entry.range(), entry.lead());
        let names = left.iter().filter(|name| filter.selects(name));
        let names: String =
            names.map(|name| format!("{lead}    <string>{}</string>", escape(name))).collect();
        if names.is_empty() {
            return (range.start - lead.len()..range.end, String::new());
        }
        let lines = [
            "<key>name</key><string>eraseOpenCorners</string>",
            "<key>namespace</key><string>glyphsLib.filters</string>",
            "<key>pre</key><true/>",
            "<key>include</key>",
            "<array>",
        ];
        let lines: String = lines.iter().flat_map(|line| [lead, "  ", line]).collect();
        (range, format!("<dict>{lines}{names}{lead}  </array>{lead}</dict>"))
    };
    erasing.map(edit).collect()
}

fn entries(lib: Element<'_>) -> impl Iterator<Item = (Filter, Element<'_>)> {
    let is_pre = |entry: &Element| {
        let pre = plist::get(*entry, &["pre"]);
        pre.is_some_and(|pre| {
            pre.name() == "true" || (pre.name() == "integer" && pre.text() != "0")
        })
    };
    // Whether the contours are still as drawn, up to their order and place.
    let mut as_drawn = true;
    let all = plist::get(lib, &[FILTERS]).into_iter().flat_map(Element::children);
    all.filter(is_pre).map(move |entry| {
        let text = |keys: &[&str]| plist::get(entry, keys).map(|value| value.text().into_owned());
        let names = |key| {
            Some(plist::get(entry, &[key])?.children().map(|name| name.text().into()).collect())
        };
        let name = text(&["name"]).unwrap_or_default();
        let plain = name.replace(' ', "").to_lowercase();
        let plain = plain.trim_end_matches("filter");
        let demand = match (text(&["namespace"]).as_deref().unwrap_or("ufo2ft.filters"), plain) {
            ("glyphsLib.filters", "cornercomponents") => Demand::CornerComponents,
            ("glyphsLib.filters", "eraseopencorners") if as_drawn => Demand::EraseOpenCorners,
            ("glyphsLib.filters", "eraseopencorners") => {
                Demand::Cubics("looks for corners in what an earlier filter makes of the cubics")
            }
            ("ufo2ft.filters", "transformations") if !keeps_the_grid(entry) => {
                Demand::Cubics("would move the fitted points off the grid")
            }
            ("ufo2ft.filters", "removeoverlaps")
                if text(&["kwargs", "backend"]).as_deref() != Some("pathops") =>
            {
                Demand::Cubics("takes no quadratics unless its backend is pathops")
            }
            (
                "ufo2ft.filters",
                "removeoverlaps" | "reversecontourdirection" | "cubictoquadratic",
            ) => {
                as_drawn = false;
                Demand::Nothing
            }
            ("ufo2ft.filters", _) if plain == "transformations" || INDIFFERENT.contains(&plain) => {
                Demand::Nothing
            }
            _ => Demand::Unknown,
        };
        as_drawn &= !matches!(demand, Demand::Cubics(_) | Demand::Unknown);
        let (include, exclude) = (names("include"), names("exclude").unwrap_or_default());
        (Filter { name, demand, include, exclude }, entry)
    })
}

/// Whether a `transformations` filter only shifts, and by whole units.
fn keeps_the_grid(entry: Element) -> bool {
    let mut arguments = plist::get(entry, &["kwargs"]).into_iter().flat_map(plist::entries);
    let positional = plist::get(entry, &["args"]).is_some_and(|args| args.children().count() > 0);
    !positional
        && arguments.all(|(key, value)| match (&*key, number::parse(&value.text())) {
            ("OffsetX" | "OffsetY", Ok(offset)) => offset.fract() == 0.0,
            ("ScaleX" | "ScaleY", Ok(percent)) => percent == 100.0,
            ("Slant", Ok(angle)) => angle == 0.0,
            (key, _) => key == "Origin",
        })
}
