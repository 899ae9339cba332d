//! Nothing needs a disk.

use std::collections::BTreeMap;

use curveport::{Input, convert};
use kurbo::Shape as _;

use crate::{as_usvg_reads, files_in, input, options};

#[test]
fn a_family_in_memory_converts_as_it_does_on_disk() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/fonts");
    for (name, to) in [("Pebble.designspace", "designspace"), ("Pebble-Bold.ufo", "ufo")] {
        // No file on disk has these names.
        let files = files_in("fixtures/fonts").into_iter();
        let files = files.map(|(path, bytes)| (format!("./nowhere/{}", path.display()), bytes));
        let inputs = [
            Input::from_files(format!("nowhere/{name}"), files).unwrap(),
            Input::open(format!("{folder}/{name}")).unwrap(),
        ];
        let outputs =
            inputs.map(|input| convert(&input, to, &options(r#"{"degree": 2}"#)).unwrap());
        let [memory, disk] = outputs.each_ref().map(|output| BTreeMap::from_iter(output.files()));
        assert_eq!(memory, disk);
        assert!(memory.values().any(|bytes| String::from_utf8_lossy(bytes).contains("qcurve")));
    }
}

#[test]
fn a_master_that_was_not_given_is_named() {
    let mut files = files_in("fixtures/fonts");
    files.retain(|(path, _)| !path.starts_with("Pebble-Bold.ufo"));
    let family = Input::from_files("Pebble.designspace", files.clone()).unwrap();
    let error = convert(&family, "designspace", &options("{}")).unwrap_err();
    assert_eq!(error.file(), Some("Pebble-Bold.ufo"));
    assert_eq!(Input::from_files("a.svg", files).unwrap_err().file(), Some("a.svg"));
}

#[test]
fn text_is_outlined_in_the_fonts_that_the_caller_gives() {
    use skrifa::MetadataProvider;
    use skrifa::instance::{LocationRef, Size};

    let bytes = include_bytes!("../../fixtures/fonts/Pebble-Light.otf");
    let font = skrifa::FontRef::new(bytes).unwrap();
    let metrics = font.glyph_metrics(Size::new(100.0), LocationRef::default());
    let expected = metrics.bounds(font.charmap().map('o').unwrap()).unwrap();

    let svg = "<svg xmlns='http://www.w3.org/2000/svg' width='200' height='200'>\
        <text y='150' font-size='100'>o</text></svg>";
    let mut options = options(r#"{"text": "outline"}"#);
    options.input.fonts.push(bytes.to_vec().into());
    let output = convert(&input(svg.as_bytes()), "svg", &options).unwrap();
    let drawn = as_usvg_reads(output.bytes().unwrap())[0].bounding_box();
    assert!((drawn.width() - f64::from(expected.x_max - expected.x_min)).abs() < 0.1, "{drawn:?}");
    assert!((drawn.height() - f64::from(expected.y_max - expected.y_min)).abs() < 0.1, "{drawn:?}");
}
