//! Files as people save them, and files of other kinds.

use std::io::{Read, Write};

use flate2::{Compression, read::GzDecoder, write::GzEncoder};

use crate::formats::formats;
use crate::{QUINTIC, WAVE, scratch, svg};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Text as editors and other systems store it.
pub fn spellings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("unmarked UTF-16", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("blank lines", format!("{}\n\n", text.replace('\n', "\n\n")).into()),
        ("Ctrl-Z", format!("{text}\x1a").into()),
        ("gzip", gzip(text.as_bytes())),
    ]
}

#[test]
fn every_text_format_reads_the_same_in_every_spelling_and_with_no_extension() {
    let dir = scratch();
    for format in formats() {
        let clean = dir.run(&format!("convert bow.curves -o - --to {format}")).succeeds().text();
        let expected = dir.pipe("convert - -o - --to curves", &clean).succeeds().text();
        for (name, bytes) in spellings(&clean) {
            let run = dir.pipe("convert - -o - --to curves", bytes);
            assert_eq!(run.text(), expected, "{format}, {name}: {}", run.stderr);
        }
    }
}

#[test]
fn the_content_corrects_a_wrong_extension() {
    let dir = scratch();
    for name in ["a.dxf", "a.txt", "a.SVG", "a.png", "a.svgz", "a.ttf", "my drawing é.svg"] {
        dir.write(name, WAVE);
        assert_eq!(dir.run_args(["inspect", name, "--json"]).succeeds().json()["format"], "svg");
    }
    dir.run("convert wave.svg -o O.DXF").succeeds();
    assert!(dir.text("O.DXF").contains("ENTITIES"));
    dir.run("inspect wave.svg --from dxf").exits(1);
}

#[test]
fn svgz_is_written_compressed() {
    let dir = scratch();
    let plain = dir.run("convert wave.svg -o - -d 2").succeeds().text();
    for (name, flags) in [("a.svgz", ""), ("b.svgz", "--to svg"), ("c.svg.gz", "")] {
        dir.run(&format!("convert wave.svg -o {name} -d 2 {flags}")).succeeds();
        let mut unpacked = String::new();
        GzDecoder::new(dir.bytes(name).as_slice()).read_to_string(&mut unpacked).unwrap();
        assert_eq!(unpacked, plain);
    }
}

#[test]
fn near_misses_are_named_with_what_to_bring() {
    let dir = scratch();
    let cases: [(&str, &[u8], &str, &str); 9] = [
        ("a.dxf", b"AC1032\0\0\0", "DWG", "as DXF"),
        ("a.eps", b"%!PS-Adobe-3.0 EPSF-3.0", "EPS", "as SVG"),
        ("a.step", b"PK\x03\x04", "ZIP", "unpack"),
        ("a.3mf", b"PK\x03\x04", "3MF", "STEP"),
        ("a.stl", &[7; 84], "STL", "STEP"),
        ("a.svg", b"\x89PNG\r\n", "PNG", "trace"),
        ("a.dxf", b"\n<!DOCTYPE html><html>", "HTML", "download"),
        ("a.step", b"version https://git-lfs.github.com/spec/v1", "LFS", "git lfs pull"),
        ("a.bin", b"hello", "known format", "--from"),
    ];
    for (name, bytes, what, remedy) in cases {
        dir.write(name, bytes);
        dir.run(&format!("convert {name} -o o.curves")).exits(1).says(name).says(what).says(remedy);
    }
    dir.run("convert wave.svg -o o.eps").exits(2).says("does not write .eps");
    dir.run("convert wave.svg -o o.ttf").exits(2).says("only made from a font");
}

#[test]
fn missing_empty_and_cut_files_say_so() {
    let dir = scratch();
    dir.write("empty.svg", "").write("cut.svgz", &gzip(WAVE.as_bytes())[..40]);
    dir.run("convert none.svg -o o.svg").exits(1).says("none.svg: cannot read it");
    dir.run("convert empty.svg -o o.svg").exits(1).says("empty.svg: the file is empty");
    dir.run("convert cut.svgz -o o.svg").exits(1).says("cut.svgz: the gzip data is damaged or cut");
}

#[test]
fn an_input_with_no_curves_is_an_error_unless_it_is_only_edited() {
    let dir = scratch();
    dir.write("in.svg", svg("<text>hi</text>"));
    dir.run("convert in.svg -o o.dxf")
        .exits(1)
        .says("no curves, only: text (1)")
        .says("--text outline");
    dir.run("convert in.svg -o o.svg -d 2").succeeds().says("the input has no curves");
    assert_eq!(dir.bytes("o.svg"), dir.bytes("in.svg"));
}

#[test]
fn an_error_shows_its_line_even_in_a_minified_file() {
    let dir = scratch();
    for padding in [0, 5000] {
        dir.write(
            "in.curves",
            QUINTIC.replace("(30,-20)", &format!("{}(30,oops)", " ".repeat(padding))),
        );
        let run = dir.run("convert in.curves -o o.curves").exits(1).says("in.curves:3:");
        let lines: Vec<&str> = run.stderr.lines().collect();
        assert_eq!(lines[1].find("oops"), lines[2].find('^'), "{}", run.stderr);
        assert!(lines[1].len() <= 100);
    }
}

#[test]
fn a_broken_entity_is_skipped_only_on_request_and_never_under_strict() {
    let dir = scratch();
    dir.write("in.curves", QUINTIC.replace("END;", "#2 = BEZIER('dot', ((0,0)));\nEND;"));
    dir.run("convert in.curves -o o.curves").exits(1).says("--skip-invalid");
    dir.run("convert in.curves -o o.curves --skip-invalid --strict").exits(3).says("#2");
    let run = dir.run("convert in.curves -o o.curves --skip-invalid -q --report -").succeeds();
    assert_eq!(run.says("skipped").json()["skipped"][0]["line"], 4);
}
