//! Programs that count another number of pixels to the inch than the 96 of CSS.

use super::document::{Document, ROOT};
use super::names::Key;
use super::state::Page;
use crate::drawing::{Notes, WarningKind};

/// The first release of Inkscape with 96 pixels to the inch, by its release notes.
const INKSCAPE_AT_96: (u32, u32) = (0, 92);

/// Warns where the size in pixels is unlikely to be the one that was meant. It never rescales.
pub fn advise(document: &Document, page: &Page, dpi: Option<f64>, notes: &mut Notes) {
    if !page.is_in_pixels && dpi.is_some() {
        let cause = "`dpi` has no effect, since the drawing gives its size in a real unit";
        notes.warn(WarningKind::OptionUnused, cause);
    }
    if !page.is_in_pixels || dpi.is_some() {
        return;
    }
    let (program, own, share) = match inkscape_version(document) {
        Some(version) if version < INKSCAPE_AT_96 => ("Inkscape before 0.92", 90, "94%"),
        _ if is_from_illustrator(document) => ("Illustrator", 72, "75%"),
        _ => return,
    };
    notes.advise(
        WarningKind::SizeDoubtful,
        format!(
            "the drawing is sized in pixels and comes from {program}, which has {own} to the inch; \
             it was read at 96, so it has {share} of the size that it had there"
        ),
        &format!("set `dpi={own}` for that size"),
    );
}

fn inkscape_version(document: &Document) -> Option<(u32, u32)> {
    let version = document.attribute(ROOT, Key::InkscapeVersion)?.trim_ascii();
    let mut numbers = version.split(|c: char| !c.is_ascii_digit()).map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}

/// "Save As" leaves a comment or a namespace. "Export" leaves the layer's name, twice.
fn is_from_illustrator(document: &Document) -> bool {
    let second = document.nodes.get(1).map_or(0, |node| node.name.start);
    let head = &document.source[..document.node(ROOT).content.max(second) as usize];
    let own = |key| document.attribute(ROOT, key).unwrap_or_default();
    ["Adobe Illustrator", "ns.adobe.com/AdobeIllustrator"].iter().any(|mark| head.contains(mark))
        || own(Key::Id).starts_with("Layer_") && own(Key::Name).starts_with("Layer ")
}
