//! A new UFO 3 from a [`Font`].

use std::collections::BTreeSet;
use std::path::PathBuf;

use quick_xml::escape::escape;

use super::glif;
use crate::drawing::Glyph;
use crate::drawing::glyph::Font;
use crate::error::Result;
use crate::formats::opentype::specimen;
use crate::formats::{ReadOptions, Refitter, WriteOptions, Written, number};

const XML: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Each glyph of `font` has one master.
pub fn write(font: &Font, _: &WriteOptions, refitter: &mut dyn Refitter) -> Result<Written> {
    specimen::begin(refitter, &ReadOptions::default(), font.units_per_em, font.hull())?;
    let glyphs = if refitter.accepts().degree > Some(2) {
        specimen::count_unchanged(font.glyphs.iter().flat_map(|glyph| &glyph.masters), refitter)?;
        &font.glyphs
    } else {
        &refitter.refit_glyphs(&font.glyphs)?
    };
    let (mut files, mut contents, mut taken) = (Vec::new(), Vec::new(), BTreeSet::new());
    for glyph in glyphs {
        let file = file_name(&glyph.name, &mut taken);
        contents.push(entry(&glyph.name, &string(&file)));
        files.push((format!("glyphs/{file}"), glif(glyph)?));
    }
    let order = element("array", glyphs.iter().map(|glyph| string(&glyph.name)));
    let layer = element("array", ["public.default", "glyphs"].map(string));
    let info = [
        entry("familyName", &string(&font.family)),
        entry("styleName", &string(&font.style)),
        entry("unitsPerEm", &real(font.units_per_em)),
        entry("ascender", &real(font.ascender)),
        entry("descender", &real(font.descender)),
    ];
    let lists = [
        ("metainfo.plist", element("dict", [entry("formatVersion", &real(3.0))])),
        ("fontinfo.plist", element("dict", info)),
        ("lib.plist", element("dict", [entry("public.glyphOrder", &order)])),
        ("layercontents.plist", element("array", [layer])),
        ("glyphs/contents.plist", element("dict", contents)),
    ];
    let list = |(name, top): (&str, String)| {
        (name.to_owned(), format!("<plist version=\"1.0\">\n{top}\n</plist>"))
    };
    let file = |(name, text): (String, String)| {
        (PathBuf::from(name), format!("{XML}{text}\n").into_bytes())
    };
    Ok(Written::Folder(files.into_iter().chain(lists.map(list)).map(file).collect()))
}

fn glif(glyph: &Glyph) -> Result<String> {
    let master = &glyph.masters[0];
    let mut parts = vec![format!(r#"<advance width="{}"/>"#, digits(master.advance))];
    parts.extend(
        glyph.characters.iter().map(|&c| format!(r#"<unicode hex="{:04X}"/>"#, u32::from(c))),
    );
    let mut contours = Vec::new();
    for contour in master.contours() {
        let points = contour.iter().map(|&node| Ok(format!("<{}/>", glif::tag(node, None)?)));
        contours.push(element("contour", points.collect::<Result<Vec<_>>>()?));
    }
    parts.push(element("outline", contours));
    Ok(format!(
        "<glyph name=\"{}\" format=\"2\">\n{}</glyph>",
        escape(&glyph.name),
        indented(parts)
    ))
}

/// A name that is safe on every system, and that no other glyph's has in any letter case. As the
/// UFO specification suggests, a capital letter is followed by an underscore.
fn file_name(glyph: &str, taken: &mut BTreeSet<String>) -> String {
    let mut stem = String::new();
    for character in glyph.chars().take(100) {
        let is_safe =
            character.is_ascii_alphanumeric() || (".-".contains(character) && !stem.is_empty());
        stem.push(if is_safe { character } else { '_' });
        stem.extend(character.is_ascii_uppercase().then_some('_'));
    }
    // Windows keeps these for devices, whatever follows a full stop.
    let word =
        stem.split('.').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit());
    if ["con", "prn", "aux", "nul", "com", "lpt"].contains(&word) {
        stem.insert(0, '_');
    }
    let mut name = format!("{stem}.glif");
    while !taken.insert(name.to_ascii_lowercase()) {
        stem = format!("{stem}-{}", taken.len());
        name = format!("{stem}.glif");
    }
    name
}

fn indented(children: impl IntoIterator<Item = String>) -> String {
    children.into_iter().map(|child| format!("  {}\n", child.replace('\n', "\n  "))).collect()
}

fn element(name: &str, children: impl IntoIterator<Item = String>) -> String {
    format!("<{name}>\n{}</{name}>", indented(children))
}

fn entry(key: &str, value: &str) -> String {
    format!("<key>{}</key>\n{value}", escape(key))
}

fn string(text: &str) -> String {
    format!("<string>{}</string>", escape(text))
}

fn real(value: f64) -> String {
    let kind = if value.fract() == 0.0 { "integer" } else { "real" };
    format!("<{kind}>{}</{kind}>", digits(value))
}

fn digits(value: f64) -> String {
    let mut text = String::new();
    number::push(&mut text, value);
    text
}
