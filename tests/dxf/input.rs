//! Files as people save them, and files that are broken.

use curveport::{ConvertOptions, Input, Target, convert};

use crate::common::Scratch;
use crate::{bytes_of, file, text_of, values, with_fixture};

#[test]
fn ordinary_files_give_the_same_result_as_clean_ones() {
    let clean = text_of("insert-nested-array");
    let utf16 = "\u{feff}".encode_utf16().chain(clean.encode_utf16()).flat_map(u16::to_le_bytes);
    let untidy: [Vec<u8>; 7] = [
        format!("\u{feff}{clean}").into(),
        utf16.collect(),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\n\n").into(),
        clean.replace('\n', "\r\r\n").into(),
        format!("\n{}\n\n", clean.replace("INSERT\n", "INSERT\n\n").replace(" 50\n", " 50\n\n"))
            .into(),
        clean
            .replace("SECTION", "section")
            .replace("BLOCKS", "Blocks")
            .replace("INSERT", "insert")
            .into(),
    ];
    let tidy: [Vec<u8>; 4] = [
        clean.replace('\n', "\r\n").into(),
        clean.trim_end().into(),
        format!("{clean}\x1a").into(),
        clean
            .replace("\n90\n", "\n+9D1\n")
            .replace("\n5\n", "\n.5E1\n")
            .replace("\n2\n", "\n2.\n")
            .into(),
    ];
    let scratch = Scratch::new();
    let result = |bytes: &[u8], to: &str| {
        scratch.pipe(&format!("convert - -o - --to {to}"), bytes).succeeds().text()
    };
    let expected = result(clean.as_bytes(), "curves");
    for bytes in untidy.iter().chain(&tidy) {
        assert_eq!(result(bytes, "curves"), expected);
    }
    for bytes in &untidy {
        assert_eq!(result(bytes, "dxf"), clean);
    }
}

#[test]
fn names_follow_the_code_page_and_escapes() {
    let cases = [
        ("names-code-page", "Контур"),
        ("names-dos-code-page", "Fräsen"),
        ("names-escapes", "Ø あ"),
    ];
    for (name, layer) in cases {
        let scratch = with_fixture(name);
        scratch.run("convert in.dxf -o out.dxf --units cm").succeeds();
        assert_eq!(values(&scratch.text("out.dxf"), 8), [layer]);
    }
}

#[test]
fn binary_files_are_read_with_either_width_of_code() {
    for width in [1, 2] {
        let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
        let text = file("0 SECTION|2 ENTITIES|0 LINE|62 -3|10 0.1|20 2|11 3|21 -4|0 ENDSEC|0 EOF");
        for (code, value) in crate::groups(&text) {
            bytes.extend(&code.to_le_bytes()[..width]);
            match code {
                62 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
                10..=21 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
                _ => bytes.extend(value.bytes().chain([0])),
            }
        }
        let scratch = Scratch::new();
        scratch.pipe("convert - -o - --to curves", &bytes).succeeds().prints("((0.1,2),(3,-4))");
        assert_eq!(scratch.pipe("convert - -o - --to dxf", &bytes).stdout, bytes);
        let for_qcad = scratch.pipe("convert - -o - --target qcad --to dxf", &bytes).succeeds();
        assert_eq!(values(&for_qcad.text(), 10), ["0.1"]);
        scratch.pipe("convert - -o - --to curves", &bytes[..60]).exits(1).says("cut short");
    }
}

#[test]
fn a_broken_entity_is_named_and_can_be_skipped() {
    let cases = [
        ("knots-fall", "SPLINE: the knots fall from 2 to 1"),
        ("knot-missing", "need 8 knots, not 7"),
        ("weight-zero", "a weight must be positive"),
        ("vertex-count", "states 2000000000 vertices but has 2"),
        ("not-a-number", "LINE: 'nan' is not a finite number"),
        ("block-missing", "no block 'Gone'"),
        ("block-circular", "block 'A' contains itself"),
    ];
    for (name, cause) in cases {
        let scratch = with_fixture(&format!("broken/{name}"));
        for output in ["out.curves", "out.dxf"] {
            scratch.run(&format!("convert in.dxf -o {output}")).exits(1).says(cause);
            scratch
                .run(&format!("convert in.dxf -o {output} --skip-invalid"))
                .succeeds()
                .says(cause);
        }
        assert_eq!(values(&scratch.text("out.dxf"), 0), ["LINE"], "{name}");
    }
    with_fixture("broken/not-a-number").run("convert in.dxf -o out.dxf").says("in.dxf:44:1: LINE");
    with_fixture("broken/knots-fall").run("convert in.dxf -o out.dxf").says("in.dxf:34:1: SPLINE");
}

#[test]
fn a_file_cut_anywhere_in_its_entities_is_refused() {
    let bytes = bytes_of("insert-nested-array");
    for length in 0..bytes.len() - "C\n  0\nEOF\n".len() {
        let input = Input::from_bytes(&bytes[..length]).unwrap();
        assert!(convert(&input, "curves", &ConvertOptions::default()).is_err(), "{length}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn blocks_past_the_limits_are_refused_quickly() {
    let nested = |levels: usize, copies: usize| {
        let block = |i: usize| {
            let inserts = format!("0 INSERT|2 B{}|", i + 1).repeat(copies);
            format!("0 BLOCK|2 B{i}|0 LINE|10 0|20 0|11 1|21 1|{inserts}0 ENDBLK|")
        };
        let blocks: String = (0..levels).map(block).collect();
        file(&format!(
            "0 SECTION|2 BLOCKS|{blocks}0 BLOCK|2 B{levels}|0 ENDBLK|0 ENDSEC|\
             0 SECTION|2 ENTITIES|0 INSERT|2 B0|0 ENDSEC|0 EOF"
        ))
    };
    let scratch = with_fixture("broken/array-too-large");
    scratch.write("wide.dxf", nested(100, 2)).write("deep.dxf", nested(20_000, 1));
    for (name, cause) in [("in", "segments"), ("wide", "segments"), ("deep", "nested blocks")] {
        for to in ["curves", "dxf"] {
            let line = format!("convert {name}.dxf -o out.{to}");
            scratch.run_capped(500, 10, &line).exits(1).says(cause);
        }
    }
}

#[test]
fn damaged_values_never_panic_and_what_is_written_reads_back() {
    let odd =
        ["", "0", "-1", "1", "2", "7", "1e-300", "1e29", "-1e29", "99999999999", "x", "INSERT"];
    let folder = std::fs::read_dir(crate::fixture("dxf")).unwrap();
    let mut paths: Vec<_> =
        folder.map(|entry| entry.unwrap().path()).filter(|p| p.is_file()).collect();
    paths.sort();
    let (mut random, targets) = (fastrand::Rng::with_seed(4), Target::built_in());
    for path in paths {
        let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
        for _ in 0..40 {
            let mut lines: Vec<&str> = text.lines().collect();
            let at = random.usize(lines.len() / 3..lines.len());
            lines[at] = odd[random.usize(..odd.len())];
            let damaged = lines.join("\n");
            let mut options = ConvertOptions::default();
            options.target = random.choice(&targets).cloned();
            options.tolerance = Some("1%".parse().unwrap());
            let Ok(output) =
                convert(&Input::from_bytes(damaged.as_bytes()).unwrap(), "dxf", &options)
            else {
                continue;
            };
            let again =
                convert(&Input::from_bytes(output.bytes().unwrap()).unwrap(), "dxf", &options);
            let fault = again.err().filter(|error| !error.cause().contains("no curves"));
            assert!(fault.is_none(), "{fault:?} for {}, line {at}: {}", path.display(), lines[at]);
        }
    }
}

#[test]
fn a_line_of_spaces_is_no_entity_type() {
    let clean = text_of("polyline-r12");
    let spaced = clean.replace("\nVERTEX\n", "\n \nVERTEX\n");
    assert_ne!(spaced, clean);
    let scratch = Scratch::new();
    scratch.write("in.dxf", spaced).run("convert in.dxf -o out.dxf").succeeds();
    assert_eq!(crate::groups(&scratch.text("out.dxf")), crate::groups(&clean));
}

#[test]
fn a_binary_entity_without_a_type_is_damage() {
    let bytes = b"AutoCAD Binary DXF\r\n\x1a\0\0SECTION\0\x02ENTITIES\0\0\0\0ENDSEC\0\0EOF\0";
    let scratch = Scratch::new();
    let run = scratch.write("in.dxf", bytes).run("convert in.dxf -o out.dxf");
    run.exits(1).says("damaged or cut short in the group at byte 41");
}

#[test]
fn entities_on_both_sides_of_the_blocks_are_each_converted_once() {
    let arc = |radius: u8| format!("0 ARC|10 0|20 0|40 {radius}|50 0|51 90");
    let section = |name: &str, body: &str| format!("0 SECTION|2 {name}|{body}|0 ENDSEC");
    let unused = format!("0 BLOCK|2 Q|10 0|20 0|{}|0 ENDBLK", arc(9));
    let sections =
        [section("ENTITIES", &arc(1)), section("BLOCKS", &unused), section("ENTITIES", &arc(2))];
    let scratch = Scratch::new();
    scratch.write("in.dxf", file(&format!("{}|0 EOF", sections.join("|"))));
    scratch.run("convert in.dxf -o out.dxf --degree 1 --tolerance 0.01").succeeds();
    let quarter = |radius: f64| {
        crate::sampled(|t| {
            let (sin, cos) = (t * std::f64::consts::FRAC_PI_2).sin_cos();
            curveport::Point::xy(cos, sin) * radius
        })
    };
    crate::assert_near(
        &crate::drawn(&scratch, "out.dxf"),
        &[quarter(1.0), quarter(2.0)],
        0.011,
        "arcs",
    );
}
