//! What holds for every reader and writer, each tried on the same drawing.

use crate::common::{Scratch, fixture};
use crate::input::spellings;
use crate::{curves, listing, scratch, svg, write_family, write_ufo};

/// The extensions of the drawing formats in this build.
pub fn formats() -> impl Iterator<Item = &'static str> {
    let optional = [("step", cfg!(feature = "step")), ("igs", cfg!(feature = "iges"))];
    let optional = optional.into_iter().filter_map(|(format, built)| built.then_some(format));
    ["curves", "svg", "dxf"].into_iter().chain(optional)
}

fn write_as(dir: &Scratch, format: &str, source: &str) -> String {
    dir.pipe(&format!("convert - -o - --to {format}"), source).succeeds().text()
}

#[test]
fn paths_may_have_spaces_accents_capitals_and_a_wrong_extension() {
    let dir = scratch();
    for format in formats() {
        let name = format!("mes pièces/Flügel 1.{}", format.to_uppercase());
        dir.run_args(["convert", "bow.curves", "-o", &name]).succeeds();
        let expected = dir.run_args(["convert", &name, "-o", "-", "--to", "curves"]).text();
        assert!(expected.contains("#1 = "), "{format}");
        for wrong in formats().chain(["otf", "txt"]) {
            dir.write(&format!("copy.{wrong}"), dir.bytes(&name));
            let run = dir.run(&format!("convert copy.{wrong} -o - --to curves")).succeeds();
            assert_eq!(run.text(), expected, "{format} as {wrong}");
        }
    }
    write_ufo(&dir, "mes pièces/Gras É.UFO", "arch", 400);
    dir.run_args(["convert", "mes pièces/Gras É.UFO", "-o", "É 2.Ufo", "-d", "2"]).succeeds();
    assert!(dir.text("É 2.Ufo/glyphs/g.glif").contains("qcurve"));
    let font = std::fs::read(fixture("fonts/Pebble-Light.otf")).unwrap();
    for name in ["É 1.OTF", "font.ttf", "font.svg"] {
        dir.write(name, &font);
        dir.run_args(["convert", name, "-o", "É 2.TTF"]).succeeds();
        assert!(dir.bytes("É 2.TTF").starts_with(&[0, 1, 0, 0]));
    }
}

#[test]
fn each_file_of_a_family_reads_the_same_in_every_spelling() {
    let dir = scratch();
    write_family(&dir, "in");
    let outlines = || {
        dir.run("convert in/Family.designspace -o out/ -d 2").succeeds();
        dir.run("convert out/Bold.ufo -o - --to curves").succeeds().text()
    };
    let expected = outlines();
    let inside = ["metainfo.plist", "fontinfo.plist", "glyphs/contents.plist", "glyphs/g.glif"];
    let files = inside.map(|file| format!("in/Bold.ufo/{file}"));
    for file in files.iter().map(String::as_str).chain(["in/Family.designspace"]) {
        let clean = dir.text(file).replace("><", ">\n<").replacen('\n', "\n<!-- é -->\n", 1);
        let windows = ("Windows-1252", clean.chars().map(|c| c as u8).collect());
        for (name, bytes) in spellings(&clean).into_iter().chain([windows]) {
            if name != "gzip" {
                dir.write(file, bytes);
                assert_eq!(outlines(), expected, "{file}, {name}");
            }
        }
    }
}

#[test]
fn a_file_cut_short_gives_its_place_and_a_remedy() {
    let dir = scratch();
    for format in formats() {
        let whole = write_as(&dir, format, crate::QUINTIC);
        // DXF ends with objects that hold no curves.
        let end = whole.find("SPLINE\n").filter(|_| format == "dxf");
        let name = format!("cut.{format}");
        dir.write(&name, &whole[..end.map_or(whole.len() * 3 / 4, |start| start + 150)]);
        for output in ["o.curves".to_owned(), format!("o.{format}")] {
            let run = dir.run(&format!("convert {name} -o {output}")).exits(1);
            run.says(&format!("{name}:")).says("cut short").says("help:");
            assert!(!dir.path(output).exists());
        }
    }
}

#[test]
fn a_bad_number_is_refused_with_its_place_or_skipped_on_request() {
    let dir = scratch();
    let source = "CURVES-1; UNIT('mm'); #1 = BEZIER('sound', ((0,0), (1,1)));
        #2 = BEZIER('bad', ((0,0), (7.125,1), (2,0)), (1, 0.625, 1)); END;";
    let cases = [
        ("7.125", ["  NaN", "  inf", "1E999", "1.E99"].as_slice()),
        ("0.625", ["0.000", "-1.00", "  NaN"].as_slice()),
    ];
    for format in formats().filter(|&format| format != "svg") {
        let sound = write_as(&dir, format, source);
        let name = format!("bad.{format}");
        for (old, news) in cases {
            assert!(sound.contains(old), "{format}");
            for new in news {
                dir.write(&name, sound.replace(old, new));
                let line = format!("convert {name} -o - --to curves");
                let run = dir.run(&line).exits(1).says("help:");
                let place = run.stderr.split(&format!("{name}:")).nth(1).unwrap_or_default();
                assert!(place.starts_with(char::is_numeric), "{new}: {}", run.stderr);
                let run = dir.run(&format!("{line} --skip-invalid")).succeeds().says("skipped");
                assert!(!run.prints("'sound'").text().contains("'bad'"));
            }
        }
    }
}

#[test]
fn an_input_with_no_curves_says_so() {
    let dir = scratch();
    let mut files = vec![
        ("curves", curves("mm", &[])),
        ("svg", svg("")),
        ("dxf", "0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n".into()),
    ];
    if cfg!(feature = "step") {
        files.push(("step", "ISO-10303-21;HEADER;ENDSEC;DATA;ENDSEC;END-ISO-10303-21;".into()));
    }
    for (format, text) in files {
        dir.write(&format!("none.{format}"), text);
        dir.run(&format!("convert none.{format} -o o.svg --units in")).exits(1).says("no curves");
    }
    write_ufo(&dir, "none.ufo", "space", 0);
    dir.write("none.ufo/glyphs/g.glif", "<glyph name='space' format='2'/>");
    dir.run("convert none.ufo -o o.svg").exits(1).says("no curves");
}

#[test]
fn names_stay_text_from_any_format_to_any_other() {
    let dir = Scratch::new();
    let names =
        ["it's \"a\"", "a;b,c", "<b>&amp;</b>", "../../up", "two\nlines", "\\X2\\0041\\X0\\"];
    for name in names {
        let spelled = name.replace('\'', "''").replace('\\', "\\\\").replace('\n', "\\X\\0A");
        let source =
            format!("CURVES-1; UNIT('mm'); #1 = BEZIER('{spelled}', ((0,0), (4,3))); END;");
        let name_in = |text: &str| {
            text.split_once("BEZIER(").unwrap().1.split(", ((").next().unwrap().to_owned()
        };
        let expected = name_in(&write_as(&dir, "curves", &source));
        for first in formats() {
            dir.write("a/in", write_as(&dir, first, &source));
            for second in formats() {
                dir.run(&format!("convert a/in -o a/out --to {second}")).succeeds();
                let back = dir.run("convert a/out -o - --to curves").succeeds().text();
                assert_eq!(back.matches("BEZIER(").count(), 1, "{first}, {second}: {back}");
                // Not every format can hold a line end.
                if !name.contains('\n') {
                    assert_eq!(name_in(&back), expected, "{first}, {second}");
                }
            }
        }
    }
    assert_eq!(listing(&dir, ""), ["a"]);
    assert_eq!(listing(&dir, "a"), ["in", "out"]);
}

#[test]
fn a_glyphs_name_never_leads_a_write_outside_the_output() {
    let dir = Scratch::new();
    write_ufo(&dir, "a/in.ufo", "../../up;&lt;", 400);
    dir.run("convert a/in.ufo -o a/out.ufo -d 2").succeeds();
    dir.run("convert a/out.ufo -o - --to curves").succeeds().prints("'../../up;<'");
    assert_eq!(listing(&dir, ""), ["a"]);
    assert_eq!(listing(&dir, "a"), ["in.ufo", "out.ufo"]);
}
