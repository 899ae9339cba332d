//! Each target gets the same curves, in entities that it reads.

use crate::common::Scratch;
use crate::{
    assert_near, bytes_of, document, drawn, file, groups, model, numbers, piped, text_of, values,
    with_fixture,
};

const TARGETS: &str = "librecad qcad kicad solvespace openscad freecad fusion laser polyline";

fn converted(name: &str, flags: &str) -> String {
    with_fixture(name).run(&format!("convert in.dxf -o - --to dxf {flags}")).succeeds().text()
}

#[test]
fn every_target_draws_the_same_curves_and_accepts_its_own_output() {
    let names = [
        "spline-quintic",
        "spline-uneven-quadratic",
        "spline-closed-not-wrapped",
        "spline-with-a-jump",
        "spline-weights",
        "fit-points-closed",
        "arc-extrusion-down",
        "ellipse-extrusion-down",
        "lwpolyline-bulges",
        "polyline-r12",
        "insert-uneven",
        "insert-extrusion-down",
    ];
    for name in names {
        let scratch = with_fixture(name);
        let source = drawn(&scratch, "in.dxf");
        for target in TARGETS.split(' ') {
            let (flags, what) = (format!("--target {target} --tolerance 0.01"), (name, target));
            scratch.run(&format!("convert in.dxf -o out.dxf {flags}")).succeeds();
            assert_near(&drawn(&scratch, "out.dxf"), &source, 0.012, &format!("{what:?}"));
            if target != "laser" {
                scratch.run(&format!("convert out.dxf -o again.dxf {flags}")).succeeds();
                assert_eq!(scratch.text("again.dxf"), scratch.text("out.dxf"), "{what:?}");
            }
        }
    }
}

#[test]
fn a_file_with_nothing_to_refuse_keeps_every_byte() {
    for name in ["names-code-page", "losses", "spline-closed-wrapped", "hatch-clockwise-arc"] {
        let run = with_fixture(name).run("convert in.dxf -o - --to dxf --degree 3").succeeds();
        assert_eq!(run.stdout, bytes_of(name), "{name}");
    }
}

#[test]
fn librecad_gets_no_closed_flag_and_no_uneven_quadratic() {
    let arch = converted("spline-closed-flag-on-clamped-knots", "--target librecad");
    assert_eq!((values(&arch, 70), values(&arch, 10)), (vec!["8"], vec!["0", "0", "8", "8"]));
    let raised = converted("spline-uneven-quadratic", "--target librecad");
    assert_eq!(values(&raised, 71), ["3"]);
    assert_eq!(values(&raised, 40), ["0", "0", "0", "0", "1", "1", "4", "4", "4", "4"]);
    let for_qcad = converted("spline-uneven-quadratic", "--target qcad");
    assert_eq!(for_qcad, text_of("spline-uneven-quadratic"));
}

#[test]
fn solvespace_gets_one_spline_for_each_cubic() {
    let text = converted("spline-closed-wrapped", "--target solvespace");
    assert_eq!((values(&text, 71), values(&text, 73)), (vec!["3"; 4], vec!["4"; 4]));
}

#[test]
fn openscad_gets_no_bulges_and_no_polyline() {
    let slot = converted("lwpolyline-bulges", "--target openscad");
    assert_eq!(values(&slot, 0), ["LINE", "ARC", "LINE", "ARC"]);
    assert_eq!((values(&slot, 50), values(&slot, 51)), (vec!["270", "90"], vec!["90", "270"]));
    assert_eq!(values(&converted("polyline-r12", "--target openscad"), 0), ["LINE", "ARC"]);
}

#[test]
fn laser_gets_closed_r12_polylines_in_millimetres() {
    let slot = converted("lwpolyline-bulges", "--target laser");
    assert!(groups(&slot).contains(&(1, "AC1009")));
    assert_eq!(values(&slot, 0), ["POLYLINE", "VERTEX", "VERTEX", "VERTEX", "VERTEX", "SEQEND"]);
    assert_eq!((values(&slot, 70), values(&slot, 42)), (vec!["1"], vec!["1", "1"]));
    let inch = converted("units-inches-metric-measurement", "--target laser");
    assert_eq!(values(&inch, 11), ["25.4"]);
    assert!(groups(&inch).windows(2).any(|pair| pair == [(9, "$INSUNITS"), (70, "4")]));
    assert_eq!(
        values(&converted("units-inches-metric-measurement", "--target laser --units in"), 11),
        ["1"]
    );
}

#[test]
fn a_flat_program_gets_a_tilted_circle_as_a_spline() {
    assert_eq!(values(&converted("circle-tilted", "--target librecad"), 0), ["SPLINE"]);
}

#[test]
fn hatch_boundaries_are_rewritten_in_place() {
    for (name, flags) in [
        ("hatch-quintic-edge", "--degree 3"),
        ("hatch-quintic-edge", "--target openscad"),
        ("hatch-clockwise-arc", "--target polyline"),
    ] {
        let scratch = with_fixture(name);
        scratch.run(&format!("convert in.dxf -o out.dxf --tolerance 0.01 {flags}")).succeeds();
        let text = scratch.text("out.dxf");
        assert_ne!(text, text_of(name));
        assert_eq!(values(&text, 0), ["HATCH"]);
        assert!(values(&text, 94).iter().all(|&degree| degree == "3"));
        assert_near(&drawn(&scratch, "out.dxf"), &drawn(&scratch, "in.dxf"), 0.012, flags);
    }
}

#[test]
fn the_tolerance_holds_in_the_largest_copy_of_a_block() {
    let scratch = Scratch::new();
    // More small copies than placements are kept for.
    let small = "0 INSERT|2 B|".repeat(70);
    scratch.write(
        "in.dxf",
        file(&format!(
            "0 SECTION|2 BLOCKS|0 BLOCK|2 B|0 ARC|10 0|20 0|40 1|50 0|51 30|0 ENDBLK|\
         0 BLOCK|2 A|0 INSERT|2 B|41 10|42 10|0 ENDBLK|0 ENDSEC|\
         0 SECTION|2 ENTITIES|{small}0 INSERT|2 A|41 5|42 5|0 ENDSEC|0 EOF"
        )),
    );
    scratch.run("convert in.dxf -o out.dxf --target polyline --tolerance 0.01").succeeds();
    assert_eq!(values(&scratch.text("out.dxf"), 0).len(), 71);
    assert_near(&drawn(&scratch, "out.dxf"), &drawn(&scratch, "in.dxf"), 0.012, "block");
}

#[test]
fn the_parts_of_a_split_entity_get_its_properties_and_new_handles() {
    let scratch = Scratch::new();
    scratch.write(
        "in.dxf",
        file(
            "0 SECTION|2 HEADER|9 $ACADVER|1 AC1015|9 $HANDSEED|5 30|0 ENDSEC|0 SECTION|2 ENTITIES|\
         0 LWPOLYLINE|5 2A|102 {ACAD_XDICTIONARY|360 2B|102 }|330 1F|100 AcDbEntity|8 Cut|62 1|\
         100 AcDbPolyline|90 3|70 0|10 0|20 0|10 2|20 0|42 1|10 2|20 2|1001 APP|1000 note|\
         0 POINT|5 40|10 0|20 0|0 ENDSEC|0 EOF",
        ),
    );
    let text = scratch.run("convert in.dxf -o - --to dxf --target openscad").succeeds().text();
    assert_eq!(values(&text, 5), ["2A", "41", "40"]);
    assert_eq!(values(&text, 360), ["2B"]);
    for (code, value) in [(330, "1F"), (8, "Cut"), (62, "1"), (1000, "note")] {
        assert_eq!(values(&text, code), [value; 2]);
    }
    assert!(groups(&text).windows(2).any(|pair| pair == [(9, "$HANDSEED"), (5, "42")]));
}

#[test]
fn a_users_profile_picks_the_release_and_the_entities() {
    let scratch = with_fixture("lwpolyline-bulges");
    scratch.write("mill.toml", "version = 1\n[dxf]\nrelease = 'R2018'\npolylines = 'none'\n");
    let text = scratch.run("convert in.dxf -o - --to dxf --target mill.toml").succeeds().text();
    assert!(groups(&text).contains(&(1, "AC1032")));
    assert_eq!(values(&text, 0), ["LINE", "ARC", "LINE", "ARC"]);
}

#[test]
fn blocks_are_exploded_only_where_the_target_would_misplace_them() {
    let scratch = Scratch::new();
    scratch.write("in.dxf", text_of("insert-mirrored").replace(" 41\n-1\n", ""));
    let kinds = |target: &str| {
        let line = format!("convert in.dxf -o - --to dxf --target {target}");
        values(&scratch.run(&line).succeeds().text(), 0).join(" ")
    };
    assert_eq!([kinds("openscad"), kinds("solvespace")], ["INSERT", "ARC"]);
    scratch.write("in.dxf", text_of("insert-mirrored"));
    assert_eq!([kinds("openscad"), kinds("librecad")], ["ARC", "INSERT"]);
}

#[test]
fn a_broken_hatch_stays_and_is_reported() {
    let entities = "0 LINE|10 0|20 0|11 1|21 1|0 HATCH|91 1|92 1|93 2|72 9|75 0";
    let text = file(&format!("0 SECTION|2 ENTITIES|{entities}|0 ENDSEC|0 EOF"));
    let scratch = Scratch::new();
    let run = scratch.pipe("convert - -o - --to dxf --degree 3", &text);
    assert_eq!(run.succeeds().says("HATCH with a broken boundary").text(), text);
    scratch.pipe("convert - -o - --to dxf --strict", &text).exits(3);
    scratch
        .pipe("convert - -o - --to dxf --hatch outline", &text)
        .exits(1)
        .says("no edge of type 9");
}

#[test]
fn flags_override_a_target_as_far_as_its_release_allows() {
    let text = converted("spline-uneven-quadratic", "--target librecad --degree 2");
    assert_eq!((values(&text, 71), values(&text, 73)), (vec!["2"; 2], vec!["3"; 2]));
    let ellipse = with_fixture("ellipse-extrusion-down");
    ellipse.run("convert in.dxf -o out.dxf --target laser --arcs keep").exits(2).says("R12");
}

#[test]
fn kicad_gets_a_flat_bulge_as_an_arc_and_a_very_large_arc_as_a_cubic() {
    let lid =
        |bulge: f64| model(&format!("0 LWPOLYLINE|10 0|20 0|42 {bulge}|10 100|20 0|10 100|20 40"));
    assert_eq!(piped(&lid(0.03), "--target kicad").succeeds().text(), lid(0.03));
    // The radius is chord * (bulge + 1 / bulge) / 4.
    let run = piped(&lid(0.02), "--target kicad").succeeds().says("radius above 1073");
    assert_eq!(values(&run.text(), 0), ["ARC", "LINE"]);
    assert!((numbers(&run.text(), 40)[0] - 1250.5).abs() < 1e-9);
    for (bulge, flags) in [(0.02, "--target kicad --arcs none"), (0.01, "--target kicad")] {
        let run = piped(&lid(bulge), flags).succeeds();
        assert_eq!(values(&run.text(), 71), ["3"]);
        assert!(!run.stderr.contains("1073"));
    }
}

#[test]
fn kicad_gets_knots_apart_and_no_ellipse() {
    let knots = "40 0|40 0|40 0|40 0|40 2e-5|40 8e-5|40 8e-5|40 8e-5|40 8e-5";
    let points = "10 0|20 0|10 1|20 4|10 3|20 -2|10 5|20 5|10 7|20 1";
    let text = piped(&model(&format!("0 SPLINE|71 3|{knots}|{points}")), "--target kicad").text();
    let knots = numbers(&text, 40);
    assert!(knots[4] >= 1e-3 && knots[5] == 4.0 * knots[4], "{knots:?}");
    assert_eq!(values(&text, 20), ["0", "4", "-2", "5", "1"]);
    let ellipse = model("0 ELLIPSE|10 0|20 0|11 100|21 0|40 0.9");
    assert_eq!(values(&piped(&ellipse, "--target kicad").text(), 0), ["SPLINE"]);
}

#[test]
fn qcad_gets_no_normal_that_points_down() {
    let down = "210 0|220 0|230 -1";
    let source = format!(
        "0 CIRCLE|10 -50|20 20|40 5|{down}|0 LWPOLYLINE|10 -1|20 0|10 -9|20 0|10 -9|20 4|{down}"
    );
    let text = piped(&model(&source), "--target qcad").succeeds().text();
    assert_eq!((values(&text, 10), values(&text, 230)), (vec!["50", "1", "9", "9"], vec![]));
}

#[test]
fn a_program_that_ignores_elevation_gets_entities_with_their_own_z() {
    let lid = model("0 LWPOLYLINE|38 25|10 0|20 0|10 40|20 0|42 1|10 40|20 30");
    for flags in ["--target solvespace", "--target freecad", "--target freecad --units mm --join 0"]
    {
        let text = piped(&lid, flags).succeeds().text();
        assert_eq!((values(&text, 0), values(&text, 30)), (vec!["LINE", "ARC"], vec!["25"; 2]));
    }
}

#[test]
fn a_program_that_draws_paper_space_gets_none_and_the_loss_is_named() {
    let source = model("0 CIRCLE|10 0|20 0|40 5|0 LINE|67 1|10 0|20 0|11 297|21 0");
    for target in ["openscad", "kicad"] {
        let run =
            piped(&source, &format!("--target {target}")).succeeds().says("paper space entity");
        assert_eq!(values(&run.text(), 0), ["CIRCLE"]);
    }
    piped(&source, "--target openscad --strict").exits(3);
    assert_eq!(piped(&source, "--target qcad").text(), source);
}

#[test]
fn the_frame_of_a_spline_fit_polyline_reaches_no_target() {
    assert!(values(&text_of("polyline-spline-frame"), 70).contains(&"16"));
    assert!(!values(&converted("polyline-spline-frame", "--target qcad"), 70).contains(&"16"));
}

#[test]
fn freecad_gets_an_elliptical_arc_as_a_spline_and_no_anonymous_block() {
    let text = converted("ellipse-extrusion-down", "--target freecad");
    assert_eq!(values(&text, 0), ["SPLINE"]);
    for (name, kind) in [("*U1", "LINE"), ("Part", "INSERT")] {
        let block = format!("0 BLOCK|2 {name}|0 LINE|10 0|20 0|11 1|21 1|0 ENDBLK");
        let source = document("", &block, &format!("0 INSERT|2 {name}"));
        assert_eq!(values(&piped(&source, "--target freecad").text(), 0), [kind]);
    }
}

#[test]
fn the_degree_is_10_at_most_unless_more_is_asked_for() {
    let points: Vec<String> = (0..15).map(|i| format!("({i},{})", i * i % 7)).collect();
    let source = format!("CURVES-1; #1 = BEZIER('a', ({})); END;", points.join(","));
    assert!(numbers(&piped(&source, "").succeeds().text(), 71)[0] <= 10.0);
    assert_eq!(values(&piped(&source, "--degree 14").text(), 71), ["14"]);
}

#[test]
fn a_cutter_gets_no_text_and_no_point_in_any_release() {
    let entities = "0 CIRCLE|10 0|20 0|40 9|0 TEXT|10 5|20 5|40 5|1 A1|0 POINT|10 3|20 1";
    for source in [model(entities), model(entities).replace("AC1015", "AC1009")] {
        let run = piped(&source, "--target laser --join off").succeeds().says("TEXT").says("POINT");
        assert_eq!(values(&run.text(), 0), ["CIRCLE"]);
    }
}
