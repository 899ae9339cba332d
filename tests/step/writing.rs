use crate::common::{Run, Scratch};
use crate::{assert_draws, curves, holding, step};

#[test]
fn every_kind_of_segment_reads_back() {
    let drawn = [
        "BEZIER('',((1,2,3),(4,5,7)))",
        "BEZIER('',((0,0),(1,3),(2,-1),(4,2)),(1,2,0.5,1))",
        "BSPLINE('',2,((0,0),(1,1),(2,0),(3,3),(4,4),(5,3)),(0,0,0,1,1,1,2,2,2),$)",
        "BEZIER('',((0,9),(1,9)))",
        "BEZIER('',((1,9),(2,8),(3,9)))",
        "COMPOSITE('',(#4,#5),$)",
    ];
    let scratch = Scratch::new();
    scratch.write("in.curves", curves(&drawn)).run("convert in.curves -o out.step").succeeds();
    assert_draws(&scratch, "out.step", &drawn, 1e-7);
    let text = scratch.text("out.step");
    assert!(!text.contains("(3,3,3)"), "an inner knot may stand only as often as the degree");
}

#[test]
fn names_layers_colours_and_units_are_carried() {
    let scratch = holding(step("styled"));
    // Another unit needs a new file.
    scratch.run("convert in.step -o out.step --units ft --strict").succeeds();
    let text = scratch.text("out.step");
    for expected in [
        r"CIRCLE('l''\X2\00E9\X0\t\X2\00E9\X0\',",
        ",0.1666666666666666",
        "CONVERSION_BASED_UNIT('FOOT'",
        "COLOUR_RGB('',1.,0.2,0.)",
        "PRESENTATION_LAYER_ASSIGNMENT('cut'",
        "INVISIBILITY(",
    ] {
        assert!(text.contains(expected), "{expected} is not in {text}");
    }
}

#[test]
fn a_name_stays_text() {
    let name = r"'a'');#1=X(/*\X2\000A\X0\ENDSEC;'";
    let scratch = Scratch::new();
    scratch.write("in.curves", curves(&[&format!("BEZIER({name},((0,0),(1,2),(3,0)))")]));
    scratch.run("convert in.curves -o out.step").succeeds();
    scratch.run("convert out.step -o - --to curves").succeeds().prints("'a'');#1=X(");
    assert!(scratch.text("out.step").contains(&name.replace("''", r"\X\27")));
}

#[test]
fn the_header_has_the_given_time() {
    let scratch = Scratch::new();
    scratch.write("in.curves", curves(&["BEZIER('',((0,0),(1,2)))"]));
    let mut command = scratch.command(crate::common::CURVEPORT);
    command.args(["convert", "in.curves", "-o", "-", "--to", "step"]);
    Run::of(command.env("SOURCE_DATE_EPOCH", "951827696"), b"").prints("'2000-02-29T12:34:56'");
}

#[test]
fn a_polyline_has_three_points_even_without_length() {
    let scratch = Scratch::new();
    scratch.write("in.curves", curves(&["BEZIER('',((1,2),(1,2)))", "BEZIER('',((0,0),(1,2)))"]));
    let text = scratch.run("convert in.curves -o - --to step").succeeds().text();
    let polyline = text.lines().find(|line| line.contains("=POLYLINE(")).unwrap();
    assert_eq!(polyline.matches(",#").count(), 2, "{polyline}");
}

#[test]
fn an_ellipse_without_width_reads_back() {
    let thin = "ELLIPSE('',#15,2.,1.E-30)";
    let scratch = holding(crate::edited("composite", "CIRCLE('',#15,2.)", thin));
    scratch.run("convert in.step -o out.step --units m").succeeds();
    let lines = ["BEZIER('',((-3,2),(0,2)))", "BEZIER('',((0,0),(2,0)))"];
    assert_draws(&scratch, "out.step", &lines, 1e-7);
}

#[test]
fn a_composite_has_no_gap() {
    for (fourth, composites) in [("(3,3)", 0), ("(2,0)", 1)] {
        let points = format!("((0,0),(1,1),(2,0),{fourth},(4,4),(5,3))");
        let spline = format!("BSPLINE('',2,{points},(0,0,0,1,1,1,2,2,2),$)");
        let scratch = Scratch::new();
        scratch
            .write("in.curves", curves(&[&spline]))
            .run("convert in.curves -o out.step")
            .succeeds();
        assert_eq!(scratch.text("out.step").matches("=COMPOSITE_CURVE(").count(), composites);
        assert_draws(&scratch, "out.step", &[&spline], 1e-7);
    }
}

#[test]
fn the_id_of_the_part_has_one_owner() {
    let scratch = Scratch::new();
    scratch.write("in.curves", curves(&["BEZIER('',((0,0),(1,2)))"]));
    let text = scratch.run("convert in.curves -o - --to step").succeeds().text();
    let id = |body: &str| text.split_once(body).unwrap().0.lines().last().unwrap();
    let [owner, role, part] =
        ["=ORGANIZATION(", "=ORGANIZATION_ROLE('id owner')", "=PRODUCT("].map(id);
    let assignment = format!("=APPLIED_ORGANIZATION_ASSIGNMENT({owner},{role},({part}));");
    assert_eq!(text.matches(&assignment).count(), 1, "{text}");
}

#[test]
fn a_quote_before_a_bracket_is_escaped() {
    let scratch = holding("");
    scratch.write("in.curves", curves(&["BEZIER('Bob''s rail (12'')',((0,0),(1,1),(2,0)))"]));
    scratch.run("convert in.curves -o - --to step").succeeds().prints(r"'Bob''s rail (12\X\27)'");
}
