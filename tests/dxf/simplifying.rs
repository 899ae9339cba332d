//! DXF to DXF under `--simplify`.

use std::f64::consts::TAU;

use crate::{document, file, model, numbers, piped, values};

const SIMPLIFY: &str = "--simplify -t 0.05";

/// The sides of a regular polygon of radius 5 around (20, 0), out of order and direction.
fn sides(count: usize, groups: &str) -> String {
    let corner = |i: usize| {
        let (sin, cos) = (TAU * (i % count) as f64 / count as f64).sin_cos();
        (20.0 + 5.0 * cos, 5.0 * sin)
    };
    let side = |i: usize| {
        let (a, b) = (corner(i * 5 + i % 2), corner(i * 5 + 1 - i % 2));
        format!("0 LINE|{groups}|10 {}|20 {}|11 {}|21 {}", a.0, a.1, b.0, b.1)
    };
    (0..count).map(side).collect::<Vec<_>>().join("|")
}

#[test]
fn loose_facets_become_a_circle_in_place() {
    let source = model(&format!("0 TEXT|8 Notes|1 kept|{}|0 POINT|8 0", sides(48, "8 Holes|62 1")));
    let text = piped(&source, SIMPLIFY).succeeds().text();
    assert_eq!(values(&text, 0), ["TEXT", "CIRCLE", "POINT"]);
    assert_eq!((values(&text, 8), values(&text, 62)), (vec!["Notes", "Holes", "0"], vec!["1"]));
    assert!(
        (numbers(&text, 10)[0] - 20.0).abs() < 1e-6 && (numbers(&text, 40)[0] - 5.0).abs() < 1e-6
    );
    assert_eq!(piped(&source, "").text(), source);
}

#[test]
fn a_hexagon_and_a_polyline_with_a_width_keep_their_bytes() {
    let wide = "0 LWPOLYLINE|43 2|10 0|20 0|10 1|20 0|10 2|20 0";
    let source = model(&format!("{}|{wide}", sides(6, "8 0")));
    assert_eq!(piped(&source, SIMPLIFY).succeeds().text(), source);
}

#[test]
fn lines_are_not_merged_across_a_layer_a_junction_or_a_reference() {
    let line =
        |from: i32, groups: &str| format!("0 LINE|{groups}|10 {from}|20 0|11 {}|21 0", from + 1);
    let count = |second: &str, more: &str| {
        let source = model(&format!("{}|{}{more}", line(0, "8 A"), line(1, second)));
        values(&piped(&source, SIMPLIFY).succeeds().text(), 0).len()
    };
    assert_eq!(count("8 A", ""), 1);
    assert_eq!(count("8 B", ""), 2);
    assert_eq!(count("102 {ACAD_REACTORS|330 2F|102 }|8 A", ""), 2);
    assert_eq!(count("8 A", "|0 LINE|8 A|10 1|20 0|11 1|21 5"), 3);
}

#[test]
fn a_block_is_simplified_only_as_far_as_its_largest_copy_allows() {
    let block = format!("0 BLOCK|2 B|{}|0 ENDBLK", sides(48, "8 0"));
    let has_circle = |scale: u32| {
        let source = document("", &block, &format!("0 INSERT|2 B|41 {scale}|42 {scale}"));
        piped(&source, SIMPLIFY).succeeds().text().contains("CIRCLE")
    };
    // The facets lie 0.0107 inside the circle.
    assert!(has_circle(2) && !has_circle(20));
}

#[test]
fn r12_stays_r12() {
    let y = |x: i32| (f64::from(x) / 9.0).sin() * 9.0;
    let lines = (0..60).map(|x| format!("0 LINE|10 {x}|20 {}|11 {}|21 {}|", y(x), x + 1, y(x + 1)));
    let source = file(&format!("0 SECTION|2 ENTITIES|{}0 ENDSEC|0 EOF", String::from_iter(lines)));
    let text = piped(&source, SIMPLIFY).succeeds().text();
    assert_eq!(values(&text, 0)[0], "POLYLINE");
    assert!(!text.contains("$ACADVER") && values(&text, 0).len() < 20);
}
