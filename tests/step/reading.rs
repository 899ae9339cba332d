use serde_json::json;

use crate::{QUARTER, assert_draws, edited, holding, step};

#[test]
fn each_kind_of_curve_has_its_shape() {
    let five = "((0,0),(2,4),(4,0),(6,4),(8,0))";
    let with_knots = |knots| format!("BSPLINE('',2,{five},({knots}),$)");
    let pin = "BEZIER('',((10,0,5),(10,25.4,5)))";
    let cases: &[(&str, &[&str])] = &[
        ("arc-in-degrees", &["BEZIER('',((0,-2),(2,-2),(2,0)),(1,1,2))"]),
        ("arc-clockwise", &[QUARTER]),
        ("line-by-parameter", &["BEZIER('',((3,4),(9,12)))"]),
        ("trim-disagrees", &[QUARTER]),
        ("ellipse", &["BEZIER('',((1,0),(1,3),(0,3)),(1,1,2))"]),
        ("parabola", &["BEZIER('',((3,-6),(-6,3),(12,12)))"]),
        ("hyperbola", &["BEZIER('',((5,-6),(3.2,0),(5,6)),(1,1.25,1))"]),
        ("polyline", &["BEZIER('',((1,2),(2,4)))", "BEZIER('',((2,4),(3,3)))"]),
        ("bezier-form", &[&with_knots("0,0,0,1,1,2,2,2")]),
        ("uniform-form", &[&with_knots("-2,-1,0,1,2,3,4,5")]),
        ("quasi-uniform-form", &[&with_knots("0,0,0,1,2,3,3,3")]),
        ("rational-complex", &[QUARTER]),
        ("composite", &["BEZIER('',((-3,2),(0,2)))", QUARTER]),
        ("replica-and-offset", &[QUARTER]),
        ("pcurve-alone", &[QUARTER]),
        ("edge-against-its-curve", &[QUARTER]),
        ("edge-inside-a-spline", &["BEZIER('',((2,3),(4,5),(6,3)))"]),
        ("edge-over-a-seam", &["BEZIER('',((0,1),(0,0)))", "BEZIER('',((0,0),(3,0)))"]),
        ("assembly", &[pin]),
        ("assembly-swapped", &[pin]),
        ("mapped-item", &["BEZIER('',((1,0),(2,0)))", "BEZIER('',((10,1,5),(10,2,5)))"]),
        (
            "bare-surface",
            &[
                "BEZIER('',((0,0,0),(1,2,0),(2,0,0)))",
                "BEZIER('',((0,0,3),(1,2,3),(2,0,3)))",
                "BEZIER('',((0,0,0),(0,0,3)))",
                "BEZIER('',((2,0,0),(2,0,3)))",
            ],
        ),
    ];
    for (name, expected) in cases {
        println!("{name}");
        assert_draws(&holding(step(name)), "in.step", expected, 1e-7);
    }
}

#[test]
fn a_composite_is_trimmed_by_the_sum_of_its_parts_parameters() {
    // The line takes 1 and the arc 90, so this leaves half of the line and all of the arc.
    let trim =
        "(#26));#26=TRIMMED_CURVE('',#20,(PARAMETER_VALUE(.5)),(PARAMETER_VALUE(91.)),.T.,$);";
    let scratch = holding(edited("composite", "(#20));", trim));
    assert_draws(&scratch, "in.step", &["BEZIER('',((-1.5,2),(0,2)))", QUARTER], 1e-7);
}

#[test]
fn a_composite_is_one_curve() {
    let scratch = holding(step("composite"));
    scratch.run("convert in.step -o out.curves --report r.json").succeeds();
    let counts = &scratch.json("r.json")["before"];
    assert_eq!((&counts["curves"], &counts["segments"]), (&json!(1), &json!(2)));
}

#[test]
fn shared_edges_come_once_and_faces_are_counted() {
    let scratch = holding(step("faceted"));
    scratch.run("convert in.step -o out.curves --report r.json").says("faces are not carried");
    assert_eq!(scratch.json("r.json")["after"]["curves"], 6);
    assert_eq!(scratch.json("r.json")["left_out"], json!({"face": 4}));
    assert_eq!(scratch.text("out.curves").matches("'block'").count(), 6);
    scratch.run("convert in.step -o strict.curves --strict").exits(3);
}

#[test]
fn what_has_no_curve_is_named() {
    let extra = "(#20,#14,#40,#41,#43));#40=BLOCK('',#15,1.,1.,1.);#41=PARABOLA('',#15,1.);\
        #42=DOCUMENT_FILE('pin.stp','','',$,'',$);#43=TESSELLATED_SOLID('',(),$);\
        #44=SHAPE_REPRESENTATION('',(#45),#10);#45=CIRCLE('',#15,9.);";
    let scratch = holding(edited("rational-complex", "(#20));", extra));
    scratch.run("convert in.step -o out.curves --report r.json").succeeds();
    let expected = json!({
        "BLOCK": 1, "curve without ends": 1, "item that belongs to no product": 1, "mesh": 1,
        "point": 1, "reference to another file": 1,
    });
    assert_eq!(scratch.json("r.json")["left_out"], expected);
}

#[test]
fn units_are_kept_or_become_millimetres() {
    for (prefix, unit, radius) in
        [(".CENTI.", "cm", 20.0), ("$", "m", 2e3), (".MICRO.", "mm", 2e-3)]
    {
        let scratch = holding(edited("rational-complex", ".MILLI.", prefix));
        scratch.run("convert in.step -o out.curves").succeeds();
        assert!(scratch.text("out.curves").contains(&format!("UNIT('{unit}')")));
        let quarter = QUARTER
            .replace("(2,0),(2,2),(0,2)", &"(r,0),(r,r),(0,r)".replace('r', &radius.to_string()));
        assert_draws(&scratch, "out.curves", &[&quarter], radius * 1e-7);
    }
}

#[test]
fn curves_without_a_representation_are_read() {
    let text = step("rational-complex");
    let loose = format!("ISO-10303-21;DATA;{}", &text[text.find("#20=").unwrap()..]);
    assert_draws(&holding(loose), "in.step", &[QUARTER], 1e-7);
}

#[test]
fn files_as_people_save_them_give_the_same_curves() {
    let clean = edited("rational-complex", "fillet", "é");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let chars: Vec<char> = clean.chars().filter(|&c| c != '\n').collect();
    let cut: Vec<String> = chars.chunks(23).map(String::from_iter).collect();
    let variants = [
        format!("\u{feff}{clean}").into_bytes(),
        utf16(&format!("\u{feff}{clean}")),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('é', "\\X2\\00E9\\X0\\").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        format!("{}\x1a", clean.replace('\n', "\r\n\r\n")).into_bytes(),
        clean.trim_end().to_lowercase().into_bytes(),
        clean.replace("2.,", "+.2D1,").replace("0.)", "0)").into_bytes(),
        clean.replace('(', " ( /* ; ' */ ").replace('=', " = ").into_bytes(),
        cut.join("\r\n").into_bytes(),
    ];
    let read =
        |bytes: &[u8]| holding(bytes).run("convert in.step -o - --to curves").succeeds().text();
    let expected = read(clean.as_bytes());
    assert!(expected.contains("'é'"));
    for variant in variants {
        assert_eq!(read(&variant), expected, "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn a_flat_wireframe_is_a_shape_and_has_its_unit() {
    let flat = "BOUNDED_2D_WIREFRAME_REPRESENTATION";
    let text = edited("polyline", "BOUNDED_WIREFRAME_SHAPE_REPRESENTATION", flat);
    let text = text.replace(",0.));", "));").replace(".MILLI.", ".CENTI.");
    let expected = ["BEZIER('',((10,20),(20,40)))", "BEZIER('',((20,40),(30,30)))"];
    assert_draws(&holding(text), "in.step", &expected, 1e-7);
}

#[test]
fn a_composite_keeps_a_part_whose_parameter_range_is_tiny() {
    let long = "#22=REPARAMETRISED_COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#24,1.E20)";
    let text = edited("composite", "#22=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#24)", long);
    assert_draws(&holding(text), "in.step", &["BEZIER('',((-3,2),(0,2)))", QUARTER], 1e-7);
}

#[test]
fn a_quote_that_is_not_doubled_is_read_or_blamed_on_its_line() {
    let named = |name: &str| holding(edited("quintic", "'rail'", name));
    for (name, read) in [("'Bob's rail'", "'Bob''s rail'"), ("'12' rail'", "'12'' rail'")] {
        named(name).run("convert in.step -o - --to curves").succeeds().prints(read);
    }
    let line = 1 + step("quintic").lines().position(|line| line.contains("'rail'")).unwrap();
    let run = named("'rail (12')'").run("convert in.step -o - --to curves");
    assert_ne!(run.says(&format!("in.step:{line}:")).status, Some(0));
}
