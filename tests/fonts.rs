//! Fonts and font sources through the command.
#![cfg(all(feature = "cli", feature = "fonts"))]

mod common;

use std::collections::BTreeMap;
use std::path::Path;

use common::{Scratch, fixture};
use curveport::{ConvertOptions, FitOptions, Font, Glyph, Input, InputOptions, Master, Node, Role};

const O: &str = "Pebble-Light.ufo/glyphs/o.glif";

/// Every file below a folder, by its path from there.
fn files(root: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in std::fs::read_dir(root).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            found.extend(
                files(&entry.path())
                    .into_iter()
                    .map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)),
            );
        } else {
            found.insert(name, std::fs::read(entry.path()).unwrap());
        }
    }
    found
}

/// A folder with the Pebble family in it.
fn pebble() -> Scratch {
    let scratch = Scratch::new();
    for (name, bytes) in files(Path::new(&fixture("fonts"))) {
        scratch.write(&name, bytes);
    }
    scratch
}

#[track_caller]
fn edit(scratch: &Scratch, name: &str, old: &str, new: &str) {
    let text = scratch.text(name);
    assert!(text.contains(old), "'{old}' is not in {name}");
    scratch.write(name, text.replacen(old, new, 1));
}

fn set_outline(scratch: &Scratch, name: &str, outline: &str) {
    scratch
        .write(name, format!(r#"<glyph name="o" format="2"><outline>{outline}</outline></glyph>"#));
}

fn tables(font: &[u8]) -> BTreeMap<&[u8], &[u8]> {
    let number = |bytes: &[u8]| u32::from_be_bytes(bytes.try_into().unwrap()) as usize;
    let records = font[12..].chunks(16).take(font[5].into());
    records
        .map(|record| (&record[..4], &font[number(&record[8..12])..][..number(&record[12..])]))
        .collect()
}

#[test]
fn an_otf_becomes_a_ttf_with_its_other_tables() {
    let scratch = pebble();
    scratch.run("convert Pebble-Light.otf -o out.ttf").succeeds();
    let (old, new) = (scratch.bytes("Pebble-Light.otf"), scratch.bytes("out.ttf"));
    assert_eq!(new[..4], [0, 1, 0, 0]);
    let words = new.chunks(4).map(|word| u32::from_be_bytes(word.try_into().unwrap()));
    assert_eq!(words.fold(0, u32::wrapping_add), 0xB1B0_AFBA);
    let (old, new) = (tables(&old), tables(&new));
    for tag in [b"cmap", b"name", b"OS/2", b"GPOS"] {
        assert_eq!(old[&tag[..]], new[&tag[..]]);
    }
    assert!(new.contains_key(&b"glyf"[..]) && !new.contains_key(&b"CFF "[..]));
}

#[test]
fn threads_and_a_second_pass_change_nothing() {
    let scratch = pebble();
    scratch.run("convert Pebble-Light.otf -o one.ttf --jobs 1").succeeds();
    scratch.run("convert Pebble-Light.otf -o two.ttf --jobs 2").succeeds();
    scratch.run("convert two.ttf -o again.ttf").succeeds().says("already has TrueType outlines");
    assert_eq!(scratch.bytes("one.ttf"), scratch.bytes("again.ttf"));
    scratch.run("convert Pebble.designspace -o once/ --degree 2").succeeds();
    scratch.run("convert once/Pebble.designspace -o twice/ --degree 2").succeeds();
    assert_eq!(files(&scratch.path("once")), files(&scratch.path("twice")));
}

#[test]
fn only_points_change_in_a_family() {
    let scratch = pebble();
    scratch.run("convert Pebble.designspace -o out/ --degree 2").succeeds();
    let (old, new) = (files(Path::new(&fixture("fonts"))), files(&scratch.path("out")));
    let rest = |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes);
        text.split_inclusive('\n').filter(|line| !line.contains("<point ")).collect::<String>()
    };
    for (name, bytes) in old.iter().filter(|(name, _)| !name.ends_with(".otf")) {
        assert_eq!(rest(bytes), rest(&new[name]), "{name}");
    }
    assert!(new.keys().all(|name| old.contains_key(name)));
    let o = scratch.text(&format!("out/{O}"));
    assert!(
        o.contains(r#"x="270" y="-10" type="qcurve" smooth="yes" name="bottom""#)
            && !o.contains("\"curve\"")
    );
}

#[test]
fn contours_keep_their_direction_and_first_on_curve_point() {
    let scratch = pebble();
    let contour = |points: &[(u8, u8, &str)]| {
        let point = |&(x, y, kind): &(u8, u8, &str)| match kind {
            "" => format!(r#"<point x="{x}" y="{y}"/>"#),
            kind => format!(r#"<point x="{x}" y="{y}" type="{kind}"/>"#),
        };
        format!("<contour>{}</contour>", points.iter().map(point).collect::<String>())
    };
    let anchor = contour(&[(7, 7, "move")]);
    // The cubics are the parabolas with the control point (30, 30).
    let before = [
        contour(&[(20, 20, ""), (40, 20, ""), (60, 0, "curve"), (30, 0, "line"), (0, 0, "line")]),
        contour(&[(0, 0, "move"), (20, 20, ""), (40, 20, ""), (60, 0, "curve"), (90, 0, "line")]),
        contour(&[(0, 0, ""), (9, 0, ""), (9, 9, "")]),
    ];
    let after = [
        contour(&[(60, 0, "qcurve"), (30, 0, "line"), (0, 0, "line"), (30, 30, "")]),
        contour(&[(0, 0, "move"), (30, 30, ""), (60, 0, "qcurve"), (90, 0, "line")]),
        contour(&[(0, 0, ""), (9, 0, ""), (9, 9, "")]),
    ];
    set_outline(&scratch, O, &(anchor.clone() + &before.concat()));
    set_outline(&scratch, "expected", &(anchor + &after.concat()));
    scratch.run("convert Pebble-Light.ufo -o out.ufo --degree 2").succeeds();
    assert_eq!(scratch.text("out.ufo/glyphs/o.glif"), scratch.text("expected"));
}

#[test]
fn a_mismatch_names_the_glyph_contour_and_masters() {
    let scratch = pebble();
    let extra = r#"<point x="1" y="1" type="line"/></contour>"#;
    edit(&scratch, "Pebble-Light.ufo/glyphs/l.glif", "</contour>", extra);
    let convert = "convert Pebble.designspace -o out/ --degree 2";
    let run = scratch.run(convert).exits(1).says("glyph 'l', contour 1");
    run.says("'Pebble-Light.ufo' has 5 on-curve points, but 'Pebble-Bold.ufo' has 4");
    assert!(!scratch.path("out/Pebble-Bold.ufo").exists());
    scratch.run(&format!("{convert} --skip-invalid")).succeeds().says("glyph 'l'");
    // Masters on two sides of a discrete axis never interpolate.
    edit(
        &scratch,
        "Pebble.designspace",
        r#"minimum="300" maximum="700""#,
        r#"values="300 500 700""#,
    );
    scratch.run(convert).succeeds();
}

#[test]
fn a_master_outside_the_folder_is_written_inside_the_output() {
    let scratch = pebble();
    let space = scratch.text("Pebble.designspace").replace("filename=\"", "filename=\"../");
    scratch.write("spaces/A.designspace", space);
    scratch.run("convert spaces/A.designspace -o out/ --degree 2").succeeds();
    assert_eq!(scratch.text("out/A.designspace"), scratch.text("Pebble.designspace"));
    assert!(scratch.text(O).contains("\"curve\"") && scratch.path("out/Pebble-Bold.ufo").is_dir());
}

#[test]
fn a_glif_keeps_its_encoding_and_line_ends() {
    let scratch = pebble();
    scratch.run("convert Pebble-Light.ufo -o clean.ufo --degree 2").succeeds();
    let dressed = |text: String| -> Vec<u8> {
        let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    edit(&scratch, O, r#"x="270" y="-10""#, r#"y='-1E1' x="+270.""#);
    scratch.write(O, dressed(scratch.text(O)));
    scratch.run("convert Pebble-Light.ufo -o out.ufo --degree 2").succeeds();
    assert_eq!(
        scratch.bytes("out.ufo/glyphs/o.glif"),
        dressed(scratch.text("clean.ufo/glyphs/o.glif"))
    );
}

#[test]
fn broken_sources_are_named_with_their_cause() {
    let contents = "Pebble-Light.ufo/glyphs/contents.plist";
    let cases = [
        (O, r#"y="-10""#, r#"y="-10,5""#, "decimal comma"),
        (O, r#"y="-10""#, r#"y="NaN""#, "not a finite number"),
        (O, r#"y="-10""#, "", "has no 'y'"),
        (O, r#""curve""#, r#""line""#, "follows an off-curve point"),
        (O, r#""curve""#, r#""arc""#, "'arc' is not a type"),
        (O, "</glyph>", "", "cut short"),
        (contents, ">o.glif<", ">../../Pebble.designspace<", "lacks this file"),
        ("Pebble.designspace", "medium", "heavy", "no layer 'heavy'"),
        ("Pebble.designspace", "Pebble-Bold", "Gone", "no such UFO"),
    ];
    for (file, old, new, cause) in cases {
        let scratch = pebble();
        edit(&scratch, file, old, new);
        let run = scratch.run("convert Pebble.designspace -o out/ --degree 2").exits(1).says(cause);
        assert!(file != O || run.stderr.contains("o.glif:"), "{}", run.stderr);
    }
}

#[test]
fn components_that_circle_or_dangle_are_refused_on_reading() {
    for (base, cause) in [("oacute", "in a circle"), ("gone", "'gone' is not in the font")] {
        let scratch = pebble();
        set_outline(&scratch, O, &format!(r#"<component base="{base}"/>"#));
        scratch.run("inspect Pebble-Light.ufo").exits(1).says(cause);
    }
}

#[test]
fn damaged_fonts_never_crash() {
    let scratch = pebble();
    scratch.run("convert Pebble-Light.otf -o Pebble.ttf").succeeds();
    let mut random = fastrand::Rng::with_seed(6);
    scratch.run("convert PebbleVF.otf -o Pebble.woff2").succeeds();
    scratch.run("convert PebbleVF.otf -o Pebble.woff").succeeds();
    for name in ["Pebble-Light.otf", "PebbleVF.otf", "Pebble.ttf", "Pebble.woff", "Pebble.woff2"] {
        let sound = scratch.bytes(name);
        scratch.write("short.otf", &sound[..sound.len() / 2]);
        scratch.run("convert short.otf -o out.ttf").exits(1).says("cut short");
        for round in 0..60 {
            let mut bytes = sound.clone();
            (0..=round % 12).for_each(|_| bytes[random.usize(4..sound.len())] = random.u8(..));
            let run = scratch.write("bad.otf", bytes).run("convert bad.otf -o out.woff");
            assert!(matches!(run.status, Some(0 | 1 | 3)), "{run:?}");
        }
    }
}

#[test]
fn exported_glyphs_stand_side_by_side() {
    let scratch = pebble();
    scratch.run("convert Pebble-Light.otf -o Pebble.ttf").succeeds();
    // 'l' is a box from 80 to 140, with an advance of 220.
    let corners =
        |x: f64| [(80., 0.), (140., 0.), (140., 700.), (80., 700.)].map(|p| (x + p.0, p.1));
    for font in ["Pebble-Light.otf", "Pebble.ttf", "Pebble-Light.ufo"] {
        scratch.run(&format!("convert {font} --glyphs ll -o out.curves")).succeeds();
        let text = scratch.text("out.curves").replace(' ', "");
        for (x, y) in [0., 220.].map(corners).concat() {
            assert!(text.contains(&format!("({x},{y})")), "{text}");
        }
        scratch.run(&format!("convert {font} --glyphs oacute -o out.curves")).succeeds();
        assert!(scratch.text("out.curves").contains("'oacute"));
        scratch.run(&format!("convert {font} --glyphs lox -o out.curves")).exits(1).says("U+0078");
    }
    scratch.run("convert Pebble-Light.otf --glyphs l -o out.ttf").exits(2).says("does not subset");
}

#[test]
fn a_web_font_may_not_unpack_past_the_limit() {
    let scratch = pebble();
    scratch.run("convert Pebble-Light.otf -o a.woff").succeeds();
    scratch.run("convert Pebble-Light.otf -o a.woff2").succeeds();
    // The first table claims 2²⁷ bytes, which with the others is too much.
    let mut woff = scratch.bytes("a.woff");
    woff[56..60].copy_from_slice(&(1_u32 << 27).to_be_bytes());
    let mut woff2 = scratch.bytes("a.woff2");
    let digits = woff2[49..].iter().position(|byte| byte & 0x80 == 0).unwrap();
    woff2.splice(49..=49 + digits, [0xc0, 0x80, 0x80, 0]);
    for bytes in [woff, woff2] {
        let run = scratch.write("big.woff", bytes).run("convert big.woff -o out.ttf");
        run.exits(1).says("more than 134217728 bytes when unpacked");
    }
}

#[test]
fn feature_files_that_circle_are_refused_and_missing_ones_named() {
    let scratch = pebble();
    let convert = "convert Pebble-Light.ufo -o out/A.ufo --degree 2";
    scratch.write("Pebble-Light.ufo/features.fea", "include(a.fea);");
    scratch.run(convert).succeeds().says("includes 'a.fea', which is not there");
    assert_eq!(scratch.text("out/A.ufo/features.fea"), "include(a.fea);");
    scratch.write("a.fea", "include(a.fea);").run(convert).exits(1).says("in a circle");
}

fn read(input: &Input) -> Font {
    Font::read(input, &InputOptions::default()).unwrap()
}

/// Twice the signed area of each contour's control polygon: above zero if counter-clockwise.
fn areas(master: &Master) -> Vec<f64> {
    let area = |nodes: &[Node]| {
        nodes.iter().zip(nodes.iter().cycle().skip(1)).map(|(a, b)| a.x * b.y - a.y * b.x).sum()
    };
    master.contours().map(area).collect()
}

#[test]
fn every_kind_of_font_gives_its_masters_in_one_direction() {
    let scratch = pebble();
    scratch.run("convert PebbleVF.otf -o Pebble.woff2").succeeds();
    for name in ["Pebble.designspace", "PebbleVF.otf", "Pebble.woff2"] {
        let font = read(&Input::open(scratch.path(name)).unwrap());
        let glyph = |c: char| font.glyphs.iter().find(|glyph| glyph.characters == [c]).unwrap();
        assert_eq!((font.family.as_str(), glyph('o').masters.len()), ("Pebble", 3), "{name}");
        for master in &glyph('o').masters {
            assert!(areas(master)[0] > 0.0 && areas(master)[1] < 0.0, "{name}");
        }
        // The light 'l' is a box of 60 by 700.
        let light = &glyph('l').masters[0];
        assert_eq!((light.advance, areas(light)), (220.0, vec![2.0 * 60.0 * 700.0]), "{name}");
    }
}

fn arch(name: &str) -> Glyph {
    let points = [(400., 0.), (400., 400.), (0., 400.), (0., 0.)];
    let roles = [Role::Line, Role::Off, Role::Off, Role::Cubic];
    let mut master = Master::default();
    master.advance = 450.0;
    master
        .push_contour(points.iter().zip(roles).map(|(p, role)| Node::new(p.0, p.1, role)))
        .unwrap();
    Glyph::new(name, [master])
}

#[test]
fn glyphs_built_by_hand_are_written_as_they_are_fitted() {
    let mut font = Font::new("Arches & <Co>", 1000.0);
    font.glyphs.extend(["A", "a_", "../con"].map(arch));
    font.glyphs[0].characters.push('\u{1f309}');
    let mut fitted = arch("A");
    assert!(fitted.fit(&FitOptions::new(2, 1.0)).unwrap() <= 1.0);
    // The arch is 300 high.
    let drawn = fitted.masters[0].paths()[0].bounds();
    assert!((drawn.max.y - 300.0).abs() <= 1.0);

    let (scratch, mut options) = (Scratch::new(), ConvertOptions::default());
    options.degree = Some(2);
    for to in ["ttf", "woff2", "ufo"] {
        let path = scratch.path(format!("new.{to}"));
        font.clone().write(to, &options).unwrap().save(&path).unwrap();
        let back = read(&Input::open(path).unwrap());
        assert_eq!(back.family, font.family);
        for glyph in &font.glyphs {
            let own = back.glyphs.iter().find(|own| own.name == glyph.name).unwrap();
            assert_eq!((&own.characters, own.masters[0].advance), (&glyph.characters, 450.0));
            assert!(own.masters[0].contours().eq(fitted.masters[0].contours()), "{to}");
        }
    }
}

#[test]
fn what_no_font_can_hold_is_refused() {
    let line = |x| Node::new(x, 0., Role::Line);
    let pushed = |nodes: [Node; 2]| Master::default().push_contour(nodes).unwrap_err().to_string();
    assert!(pushed([line(0.), line(f64::NAN)]).contains("point 2"));
    assert!(pushed([Node::new(0., 0., Role::Off), line(1.)]).contains("follows an off-curve"));
    assert!(arch("A").fit(&FitOptions::new(3, 1.0)).unwrap_err().cause().contains("quadratics"));
    for (names, cause) in [(["A", "A"], "two glyphs"), (["A", "Ä"], "ASCII")] {
        let mut font = Font::new("Arches", 1000.0);
        font.glyphs.extend(names.map(arch));
        let error = font.write("ttf", &ConvertOptions::default()).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn an_offset_format_out_of_range_is_put_right_in_woff2() {
    let scratch = pebble();
    scratch.run("convert Pebble-Light.otf -o a.ttf").succeeds();
    let mut font = scratch.bytes("a.ttf");
    let record = font.windows(4).position(|tag| tag == b"head").unwrap();
    let head = u32::from_be_bytes(*font[record + 8..].first_chunk().unwrap()) as usize;
    font[head + 50] = 2;
    scratch.write("b.ttf", font);
    scratch.run("convert b.ttf -o b.woff2").succeeds();
    let drawn = |name| scratch.run(&format!("convert {name} -o - --to curves")).succeeds().text();
    assert_eq!(drawn("b.woff2"), drawn("a.ttf"));
}

#[test]
fn a_font_that_no_reader_could_unpack_is_not_written_as_woff2() {
    let scratch = Scratch::new();
    scratch.write("a.ttf", include_bytes!("../fuzz/seeds/opentype/broken-glyph.ttf"));
    scratch.run("convert a.ttf -o a.woff2").exits(1).says("no browser could unpack");
}
