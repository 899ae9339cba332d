//! Welding, clips and dashes through the command, against lengths and counts from geometry.
//! `tests/interop/test_weld.py` compares with GEOS and FreeType.
#![cfg(all(feature = "cli", feature = "svg", feature = "dxf"))]

mod common;

use std::f64::consts::{PI, TAU};

use common::{Scratch, fixture};
use curveport::{Color, Drawing, Input, InputOptions, Path, Segment};

fn svg(body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='100mm' height='100mm' \
         viewBox='0 0 100 100'>{body}</svg>"
    )
}

fn converted(source: impl AsRef<[u8]>, output: &str, flags: &str) -> Drawing {
    let dir = Scratch::new();
    dir.write("in.svg", source).run(&format!("convert in.svg -o {output} {flags}")).succeeds();
    Drawing::read(&Input::from_bytes(&dir.bytes(output)).unwrap(), &InputOptions::default())
        .unwrap()
}

/// Of lines and circular arcs, which is all that these drawings may become.
fn length(path: &Path) -> f64 {
    let of = |segment: &Segment| match segment {
        Segment::Line(from, to) => from.distance(*to),
        Segment::Arc(arc) => arc.u.length() * arc.sweep.abs(),
        other => panic!("{other:?} is no line or arc"),
    };
    path.segments().iter().map(of).sum()
}

#[track_caller]
fn assert_lengths(drawing: &Drawing, expected: &[f64]) {
    let mut lengths: Vec<f64> = drawing.paths().map(length).collect();
    lengths.sort_by(f64::total_cmp);
    let agree = lengths.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3);
    assert!(agree && lengths.len() == expected.len(), "{lengths:?} is not {expected:?}");
}

#[test]
fn a_clipped_line_is_cut_only_where_it_is_seen() {
    let source = std::fs::read(fixture("weld/clipped.svg")).unwrap();
    let drawing = converted(source, "out.dxf", "--target laser");
    assert_lengths(&drawing, &[40.0]);
    assert!((drawing.bounds().min.x - 30.0).abs() < 1e-9);
}

#[test]
fn a_clip_of_several_shapes_is_their_union_and_clips_within_each_other_intersect() {
    let clips = "<clipPath id='a'><rect x='10' width='20' height='99'/>\
        <rect x='20' width='20' height='99'/><rect x='60' width='30' height='99'/></clipPath>\
        <clipPath id='b'><rect width='70' height='99'/></clipPath>";
    let clipped = |shape| {
        let body = format!("{clips}<g clip-path='url(#a)'><g clip-path='url(#b)'>{shape}</g></g>");
        converted(svg(&body), "out.dxf", "")
    };
    assert_lengths(&clipped("<path d='M0 50H99' stroke='red' fill='none'/>"), &[10.0, 30.0]);
    assert_lengths(&clipped("<rect y='5' width='99' height='5'/>"), &[30.0, 70.0]);
}

#[test]
fn a_nested_viewport_clips() {
    let body = "<svg x='10' y='10' width='30' height='30'><circle r='20'/></svg>";
    assert_lengths(&converted(svg(body), "out.dxf", ""), &[40.0 + 10.0 * PI]);
}

#[test]
fn a_drawing_that_is_clipped_away_is_an_error() {
    let body =
        "<clipPath id='c'><circle r='5'/></clipPath><circle cx='50' r='5' clip-path='url(#c)'/>";
    let dir = Scratch::new();
    dir.write("in.svg", svg(body)).run("convert in.svg -o out.dxf").exits(1).says("clipped away");
}

#[test]
fn colours_weld_apart_and_strokes_stay() {
    let body = "<circle cx='30' cy='50' r='10'/><circle cx='40' cy='50' r='10'/>\
        <rect x='28' y='48' width='4' height='4' fill='red'/>\
        <path d='M0 50H7' stroke='blue' fill='none'/>";
    let drawing = converted(svg(body), "out.svg", "--weld");
    let fills: Vec<_> = drawing.shapes.iter().map(|shape| shape.style.fill).collect();
    assert_eq!(fills, [Some(Color(0, 0, 0)), Some(Color(255, 0, 0)), None]);
    assert_lengths(
        &converted(svg(body), "out.dxf", "--weld"),
        &[7.0, 16.0, 16.0, 40.0 * TAU / 3.0],
    );
}

#[test]
fn what_a_weld_moves_is_part_of_the_distance() {
    let dir = Scratch::new();
    dir.write("in.svg", svg("<path d='M0 0H9V9H0ZM9.004 0H20V9H9.004Z'/>"));
    for (tolerance, curves, distance) in [("0.1mm", 1, 0.004), ("0.01mm", 2, 0.0)] {
        let line = format!("convert in.svg -o out.dxf --weld -t {tolerance} --report -");
        let report = dir.run(&line).succeeds().json();
        assert_eq!(report["after"]["curves"], curves);
        assert!((report["distance"].as_f64().unwrap() - distance).abs() < 1e-9, "{report}");
    }
}

#[test]
fn a_weld_says_when_it_has_nothing_to_do() {
    let dir = Scratch::new();
    dir.write("in.svg", svg("<circle r='9' fill='none' stroke='red'/>"));
    dir.run("convert in.svg -o out.dxf --weld").succeeds().says("no shape is filled");
}

#[test]
fn dashes_become_cuts_on_request() {
    let line = svg("<path d='M0 50H22' stroke='red' fill='none' stroke-dasharray='6 3'/>");
    assert_lengths(&converted(&line, "out.dxf", ""), &[22.0]);
    assert_lengths(&converted(&line, "out.dxf", "--dashes cut --target laser"), &[4.0, 6.0, 6.0]);
}

#[test]
fn a_clipped_line_keeps_the_phase_of_its_dashes() {
    let body = "<clipPath id='c'><rect x='4' width='90' height='99'/></clipPath>\
        <path d='M0 50H22' stroke='red' fill='none' stroke-dasharray='6 3' clip-path='url(#c)'/>";
    assert_lengths(&converted(svg(body), "out.dxf", "--dashes cut"), &[2.0, 4.0, 6.0]);
    let drawing = converted(svg(body), "out.svg", "--join 0");
    let dashes = drawing.shapes[0].style.dashes.as_ref().unwrap();
    assert!((dashes.offset / dashes.lengths[0] - 4.0 / 6.0).abs() < 1e-6, "{dashes:?}");
}

#[test]
fn curves_that_touch_closely_are_welded_far_from_the_origin_too() {
    let body = "<path d='M1 1C3 2 3 3 1 3C2 1 3 1 2 2C1 1 3 2 1 2Z'/>\
        <path d='M1 1C1 1 2 1 1 1C2 2 2 3 3 3C3 3 3 2 1 1Z'/>\
        <path fill='red' d='M1 1C2 1 3 3 1 3C2 2 1 1 2 3C3 3 1 1 1 2Z'/>\
        <path fill='red' d='M1 1C1 3 3 2 1 3C1 2 2 1 1 1C2 1 1 3 2 2Z'/>";
    let [near, far] = ["0", "1e6"].map(|x| {
        let source = svg(&format!("<g transform='translate({x})'>{body}</g>"));
        converted(source, "out.dxf", "--weld -t 0.01mm").bounds()
    });
    assert!((far.min.x - near.min.x - 1e6).abs() < 0.01);
    assert!((far.diagonal() - near.diagonal()).abs() < 0.01);
}
