//! New files.

use crate::common::Scratch;
use crate::{assert_near, drawn, file, groups, values, with_fixture};

#[test]
fn colours_and_layers_are_inherited_through_blocks() {
    let scratch = with_fixture("colors-inherited");
    scratch.run("convert in.dxf -o out.dxf --units mm").succeeds().says("off or frozen");
    let text = scratch.text("out.dxf");
    assert_eq!(values(&text, 8), ["Red", "Red", "Blue", "0"]);
    assert_eq!((values(&text, 62)[0], values(&text, 62).len()), ("3", 2));
    assert_eq!(values(&text, 420), ["1193046"]);
    for (name, color) in [("Red", "1"), ("Blue", "-5")] {
        assert!(groups(&text).windows(3).any(|entry| entry == [(2, name), (70, "0"), (62, color)]));
    }
}

#[test]
fn names_stay_text_and_survive() {
    let name = format!("a\n  0\nEOF ^J \\U+0041 <é> {}", "長".repeat(200));
    let curves = format!("CURVES-1;\n#1 = BEZIER('{name}', ((0,0),(1,1)));\nEND;\n");
    let scratch = Scratch::new();
    scratch.write("in.curves", curves).run("convert in.curves -o direct.curves").succeeds();
    scratch.write("old.toml", "version = 1\ndxf.release = 'R12'");
    for flags in ["", "--target old.toml"] {
        scratch.run(&format!("convert in.curves -o out.dxf {flags}")).succeeds();
        let text = scratch.text("out.dxf");
        assert_eq!(values(&text, 0), ["LINE"]);
        assert!(values(&text, 1000).iter().all(|chunk| chunk.len() <= 255));
        scratch.run("convert out.dxf -o back.curves").succeeds();
        assert_eq!(scratch.text("back.curves"), scratch.text("direct.curves"));
    }
}

#[test]
fn layer_names_become_legal_and_stay_distinct() {
    let line = |layer: &str| format!("0 LINE|8 {layer}|10 0|20 0|11 1|21 {}|", layer.len());
    let lines = ["a/b", "a\\U+000Ab", "a_b c"].map(line).concat();
    let scratch = Scratch::new();
    scratch.write("in.dxf", file(&format!("0 SECTION|2 ENTITIES|{lines}0 ENDSEC|0 EOF")));
    scratch.run("convert in.dxf -o out.dxf --units mm").succeeds().says("'a_b' for 'a/b'");
    assert_eq!(values(&scratch.text("out.dxf"), 8), ["a_b", "a_b_2", "a_b c"]);
}

#[test]
fn arcs_in_any_plane_and_under_any_insert_are_written_exactly() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut number = |size: f64| (random.f64() * 2.0 - 1.0) * size;
    for round in 0..12 {
        let mut normal = || match round % 3 {
            0 => "230 1".to_owned(),
            1 => "230 -1".to_owned(),
            _ => format!("210 {}|220 {}|230 {}", number(1.0), number(1.0), number(1.0)),
        };
        let (inner, outer) = (normal(), normal());
        let [start, end, turn] = [(); 3].map(|()| number(400.0));
        let [first, second, x] = [(); 3].map(|()| number(3.0));
        let y = if round < 6 { -x } else { number(3.0) };
        let scratch = Scratch::new();
        scratch.write("in.dxf", file(&format!(
            "0 SECTION|2 BLOCKS|0 BLOCK|2 B|0 ARC|10 1|20 2|30 3|40 2|50 {start}|51 {end}|{inner}|\
             0 LWPOLYLINE|70 1|10 0|20 0|42 {first}|10 2|20 1|42 {second}|10 0|20 3|{inner}|\
             0 ENDBLK|0 ENDSEC|0 SECTION|2 ENTITIES|\
             0 INSERT|2 B|41 {x}|42 {y}|43 {x}|50 {turn}|{outer}|0 ENDSEC|0 EOF"
        )));
        scratch.run("convert in.dxf -o out.dxf --units mm").succeeds();
        assert!(!values(&scratch.text("out.dxf"), 0).contains(&"SPLINE"));
        let what = format!("round {round}");
        assert_near(&drawn(&scratch, "out.dxf"), &drawn(&scratch, "in.dxf"), 0.002, &what);
    }
}

#[test]
fn a_circle_seen_edge_on_is_a_line() {
    let scratch = with_fixture("circle-tilted");
    scratch.run("convert in.dxf -o out.dxf --project xy").succeeds();
    let line = vec![(3.0, -4.0).into(), (3.0, 6.0).into()];
    assert!(!values(&scratch.text("out.dxf"), 0).contains(&"ELLIPSE"));
    assert_near(&drawn(&scratch, "out.dxf"), &[line], 1e-9, "circle");
}

#[test]
fn an_arc_that_is_spelled_afresh_counts_the_rounding_of_its_centre() {
    let arc = |centre: &str, radius: &str| {
        let entity = format!("0 ARC|10 {centre}|20 0|40 {radius}|50 0|51 1e-9");
        file(&format!("0 SECTION|2 ENTITIES|{entity}|0 LINE|10 0|20 0|11 500|21 0|0 ENDSEC|0 EOF"))
    };
    let convert = |content: String| {
        Scratch::new().write("in.dxf", content).run("convert in.dxf -o out.curves --report -")
    };
    let distance = |content| convert(content).succeeds().json()["distance"].as_f64().unwrap();
    assert_eq!(distance(arc("-100", "100")), 0.0);
    // Numbers near 10¹¹ are 1.5·10⁻⁵ apart.
    assert!((1.5e-5..0.01).contains(&distance(arc("-1e11", "1e11"))));
    convert(arc("-1e15", "1e15")).exits(3).says("an arc with this centre and radius");
    let far = Scratch::new()
        .write("in.dxf", arc("1e29", "1"))
        .run("convert in.dxf -o out.curves -t 0.01");
    far.exits(3).says("an arc with this centre and radius");
}
