//! DXF through the command. Expected curves are formulas.
#![cfg(all(feature = "cli", feature = "dxf"))]

#[path = "../common/mod.rs"]
mod common;

mod as_drawn;
mod extremes;
mod input;
mod quirks;
mod reference;
mod simplifying;
mod targets;
mod writing;

use common::{Scratch, fixture};
use curveport::Point;

fn bytes_of(name: &str) -> Vec<u8> {
    std::fs::read(fixture(&format!("dxf/{name}.dxf"))).unwrap()
}

fn text_of(name: &str) -> String {
    String::from_utf8(bytes_of(name)).unwrap()
}

/// A folder with one fixture as `in.dxf`.
fn with_fixture(name: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("in.dxf", bytes_of(name));
    scratch
}

/// A file from groups written as `0 LINE|10 0`.
fn file(groups: &str) -> String {
    let lines = groups.split('|').map(|group| group.trim_start().replacen(' ', "\n", 1) + "\n");
    lines.collect()
}

/// An R2000 file in millimetres, with `tables` and `blocks` as their sections' groups.
fn document(tables: &str, blocks: &str, entities: &str) -> String {
    let sections = [("TABLES", tables), ("BLOCKS", blocks), ("ENTITIES", entities)];
    let sections = sections.iter().filter(|(_, groups)| !groups.is_empty());
    let body: String =
        sections.map(|(name, own)| format!("0 SECTION|2 {name}|{own}|0 ENDSEC|")).collect();
    file(&format!("0 SECTION|2 HEADER|9 $ACADVER|1 AC1015|9 $INSUNITS|70 4|0 ENDSEC|{body}0 EOF"))
}

fn model(entities: &str) -> String {
    document("", "", entities)
}

/// Converts a document, to DXF unless `flags` say otherwise.
fn piped(text: &str, flags: &str) -> common::Run {
    let to = if flags.contains("--to ") { "" } else { "--to dxf" };
    Scratch::new().pipe(&format!("convert - -o - {to} {flags}"), text)
}

fn numbers(text: &str, code: i32) -> Vec<f64> {
    values(text, code).iter().map(|value| value.parse().unwrap()).collect()
}

fn groups(text: &str) -> Vec<(i32, &str)> {
    let lines: Vec<&str> = text.lines().collect();
    lines.chunks(2).map(|pair| (pair[0].trim().parse().unwrap(), pair[1])).collect()
}

/// The groups of the ENTITIES section that have `code`.
fn values(text: &str, code: i32) -> Vec<&str> {
    let section = groups(text).into_iter().skip_while(|&group| group != (2, "ENTITIES")).skip(1);
    let section = section.take_while(|&group| group != (0, "ENDSEC"));
    section.filter(|group| group.0 == code).map(|group| group.1).collect()
}

type Polyline = Vec<Point>;

/// What a file draws, to within 0.001.
fn drawn(scratch: &Scratch, name: &str) -> Vec<Polyline> {
    let flags = "--to curves --degree 1 --tolerance 0.001 --hatch outline";
    let text = scratch.run(&format!("convert {name} -o - {flags}")).succeeds().text();
    let point = |text: &str| {
        let numbers = text.split(',').map(|n| n.trim_matches([' ', '(', '\n']));
        let numbers: Vec<f64> = numbers.filter_map(|n| n.parse().ok()).collect();
        Point::new(numbers[0], numbers[1], numbers.get(2).copied().unwrap_or(0.0))
    };
    let lists = text.split("((").skip(1).map(|rest| rest.split_once("))").unwrap().0);
    lists.map(|list| list.split(')').map(point).collect()).collect()
}

fn sampled(curve: impl Fn(f64) -> Point) -> Polyline {
    (0..=300).map(|i| curve(f64::from(i) / 300.0)).collect()
}

#[track_caller]
fn assert_near(a: &[Polyline], b: &[Polyline], tolerance: f64, what: &str) {
    assert!(!a.is_empty() && !b.is_empty(), "{what}");
    let gap = |point: Point, chord: &[Point]| {
        let step = chord[1] - chord[0];
        let along = ((point - chord[0]).dot(step) / step.dot(step).max(1e-300)).clamp(0.0, 1.0);
        point.distance(chord[0] + step * along)
    };
    for (from, to) in [(a, b), (b, a)] {
        for &point in from.iter().flatten() {
            let mut chords = to.iter().flat_map(|line| line.windows(2));
            assert!(chords.any(|chord| gap(point, chord) <= tolerance), "{what}: {point:?}");
        }
    }
}
