//! The command, as a user runs it.
#![cfg(all(feature = "cli", feature = "svg", feature = "dxf", feature = "fonts"))]

#[path = "../common/mod.rs"]
mod common;

mod batch;
mod compare;
mod fitting;
mod formats;
mod input;
mod inspect;
mod interface;
#[cfg(all(feature = "step", feature = "iges"))]
mod large;
mod limits;
mod output;
#[cfg(unix)]
mod signals;
mod space;

use common::Scratch;

const QUINTIC: &str = include_str!("../../fixtures/command/quintic.curves");
const WAVE: &str = include_str!("../../fixtures/command/wave.svg");
const LINE_AND_TEXT: &str = include_str!("../../fixtures/command/line-and-text.svg");

/// A folder with `bow.curves`, `wave.svg` and `text.svg`.
fn scratch() -> Scratch {
    let dir = Scratch::new();
    dir.write("bow.curves", QUINTIC).write("wave.svg", WAVE).write("text.svg", LINE_AND_TEXT);
    dir
}

/// A `.curves` file with one Bézier curve for each list of points. An empty `unit` gives none.
fn curves(unit: &str, beziers: &[&str]) -> String {
    let mut text = String::from("CURVES-1;\n");
    if !unit.is_empty() {
        text += &format!("UNIT('{unit}');\n");
    }
    for (id, points) in (1..).zip(beziers) {
        text += &format!("#{id} = BEZIER('c{id}', ({points}));\n");
    }
    text + "END;\n"
}

fn svg(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 100 100'>{body}</svg>")
}

/// Writes a UFO with one glyph, whose cubic arch has handles of the given height.
fn write_ufo(dir: &Scratch, name: &str, glyph: &str, height: i32) {
    let plist = |body: &str| format!("<?xml version='1.0'?><plist version='1.0'>{body}</plist>");
    let files = [
        ("metainfo.plist", plist("<dict><key>formatVersion</key><integer>3</integer></dict>")),
        ("fontinfo.plist", plist("<dict><key>unitsPerEm</key><integer>1000</integer></dict>")),
        (
            "layercontents.plist",
            plist(
                "<array><array><string>public.default</string><string>glyphs</string></array></array>",
            ),
        ),
        (
            "glyphs/contents.plist",
            plist(&format!("<dict><key>{glyph}</key><string>g.glif</string></dict>")),
        ),
        (
            "glyphs/g.glif",
            format!(
                "<?xml version='1.0'?><glyph name='{glyph}' format='2'><advance width='500'/>\
                 <outline><contour><point x='400' y='0' type='line'/><point x='400' y='{height}'/>\
                 <point x='0' y='{height}'/><point x='0' y='0' type='curve'/></contour></outline></glyph>"
            ),
        ),
    ];
    for (file, text) in files {
        dir.write(&format!("{name}/{file}"), text);
    }
}

/// Writes `Family.designspace` with the masters `Light.ufo` and `Bold.ufo` into a folder.
fn write_family(dir: &Scratch, folder: &str) {
    let mut sources = String::new();
    for (name, weight) in [("Light", 400), ("Bold", 800)] {
        write_ufo(dir, &format!("{folder}/{name}.ufo"), "arch", weight);
        sources += &format!(
            "<source filename='{name}.ufo' name='{name}'><location>\
             <dimension name='weight' xvalue='{weight}'/></location></source>"
        );
    }
    let text = format!(
        "<?xml version='1.0'?><designspace format='4.1'><axes>\
         <axis tag='wght' name='weight' minimum='400' default='400' maximum='800'/></axes>\
         <sources>{sources}</sources></designspace>"
    );
    dir.write(&format!("{folder}/Family.designspace"), text);
}

#[track_caller]
fn assert_near(value: &serde_json::Value, expected: f64) {
    let value = value.as_f64().unwrap();
    assert!(
        (value - expected).abs() <= 1e-9 * expected.abs().max(1e-3),
        "{value} is not {expected}"
    );
}

/// Asserts the unit and the box of a file.
#[track_caller]
fn assert_bounds(dir: &Scratch, name: &str, unit: &str, min: [f64; 3], max: [f64; 3]) {
    let found = dir.run(&format!("inspect {name} --json")).succeeds().json();
    assert_eq!(found["unit"].as_str().unwrap_or_default(), unit);
    for axis in 0..3 {
        assert_near(&found["bounds"]["min"][axis], min[axis]);
        assert_near(&found["bounds"]["max"][axis], max[axis]);
    }
}

/// The names in a folder, sorted.
fn listing(dir: &Scratch, folder: &str) -> Vec<String> {
    let entries = dir.path(folder).read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}
