use curveport::{BSpline, Bezier, Point};
use serde_json::json;

use crate::{edited, holding, step};

const QUINTIC: [(f64, f64); 6] = [(0., 0.), (1., 4.), (3., -2.), (5., 5.), (7., 1.), (9., 3.)];

/// The bracketed lists of the instance `id`, each as numbers.
fn lists(text: &str, id: f64) -> Vec<Vec<f64>> {
    let body = text.split_once(&format!("#{id}=")).unwrap().1.split_once(';').unwrap().0;
    let numbers = |list: &str| -> Vec<f64> {
        let items = list.split_once(')').unwrap().0.split(',');
        items.map(|item| item.trim().trim_start_matches('#').parse().unwrap()).collect()
    };
    body.split('(').skip(2).map(numbers).collect()
}

/// The plane cubic `id`, read without the reader under test.
fn cubic(text: &str, id: f64) -> BSpline {
    let [points, counts, knots] = lists(text, id).try_into().unwrap();
    let points = points.iter().map(|&id| lists(text, id).remove(0)).map(|p| Point::xy(p[0], p[1]));
    let knots = knots.iter().zip(counts).flat_map(|(&knot, count)| vec![knot; count as usize]);
    BSpline::new(3, points.collect(), knots.collect(), None).unwrap()
}

/// The largest distance at equal parameter, where the spline's parameter starts at `start`.
fn gap(old: &Bezier, new: &BSpline, start: f64) -> f64 {
    let places = (0..=2000).map(|i| f64::from(i) / 2000.0);
    places.map(|t| old.point_at(t).distance(new.point_at(start + t))).fold(0.0, f64::max)
}

/// The parameter from 0 to 1 that is nearest to a point, and the distance, by ever finer grids.
fn nearest(curve: impl Fn(f64) -> Point, point: Point) -> (f64, f64) {
    let (mut best, mut step) = ((0.5, f64::INFINITY), 1e-3);
    for reach in [500, 10, 10, 10, 10, 10] {
        let places = (-reach..=reach).map(|i| (best.0 + f64::from(i) * step).clamp(0.0, 1.0));
        let found = places.map(|t| (t, curve(t).distance(point)));
        (best, step) = (found.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap(), step / 10.0);
    }
    best
}

fn farthest_from_quintic(new: &BSpline) -> f64 {
    let old = Bezier::new(QUINTIC).unwrap();
    let gap = |i: i32| nearest(|t| old.point_at(t), new.point_at(f64::from(i) / 200.0)).1;
    (0..=200).map(gap).fold(0.0, f64::max)
}

#[test]
fn a_trim_by_a_point_near_a_crossing_stays_on_its_branch() {
    let scratch = holding(step("trim-near-a-crossing"));
    scratch.run("convert in.step -o out.step --degree 3 -t 0.01mm --strict").succeeds();
    let old = Bezier::new([(0., 0.), (150., 100.), (50., 170.), (-50., 100.), (100., 0.)]).unwrap();
    let (new, cut) = (cubic(&scratch.text("out.step"), 6.0), Point::xy(50.001200019, 42.198624311));
    // The two branches pass the point in the first and in the second half of the curve.
    let misses =
        |curve: &dyn Fn(f64) -> Point| [0.0, 0.5].map(|t0| nearest(|t| curve(t0 + t / 2.0), cut).1);
    let (before, after) = (misses(&|t| old.point_at(t)), misses(&|t| new.point_at(t)));
    assert_eq!(before[0] < before[1], after[0] < after[1], "{before:?} {after:?}");

    let on_it = format!("50.,{}", crossing(&old));
    let run = holding(edited("trim-near-a-crossing", "50.001200019,42.198624311", &on_it))
        .run("convert in.step -o out.step --degree 3 -t 0.01mm --strict");
    run.exits(3).says("cut where it crosses itself");
}

/// The height at which a symmetric loop first reaches x = 50.
fn crossing(curve: &Bezier) -> f64 {
    let halve = |(low, high): (f64, f64), _| match low.midpoint(high) {
        middle if curve.point_at(middle).x < 50.0 => (middle, high),
        middle => (low, middle),
    };
    curve.point_at((0..50).fold((0.0, 0.3), halve).0).y
}

#[test]
fn a_file_within_the_degree_keeps_its_bytes() {
    for name in ["assembly", "styled", "faceted", "uniform-form", "hyperbola"] {
        let text = step(name).replace('\n', "\r\n");
        let scratch = holding(&text);
        scratch.run("convert in.step -o out.step --degree 3 --strict").succeeds();
        assert_eq!(scratch.text("out.step"), text);
    }
}

#[test]
fn only_the_spline_and_its_own_points_change() {
    let scratch = holding(step("quintic"));
    scratch.run("convert in.step -o out.step --degree 3 --strict --report r.json").succeeds();
    assert_eq!(scratch.json("r.json")["tolerance"], 0.001);
    let (old, new) = (step("quintic"), scratch.text("out.step"));
    let gone: Vec<&str> = old.lines().filter(|line| !new.contains(line)).map(|l| &l[..3]).collect();
    assert_eq!(gone, ["#20", "#31", "#32", "#33", "#34", "#35"]);
    assert!(new.contains("#20=B_SPLINE_CURVE_WITH_KNOTS('rail',3,"));
    assert!(farthest_from_quintic(&cubic(&new, 20.0)) <= 0.001);
}

#[test]
fn a_trimmed_spline_keeps_its_parameter() {
    let scratch = holding(step("quintic-trimmed"));
    scratch.run("convert in.step -o out.step --degree 3").succeeds();
    let new = cubic(&scratch.text("out.step"), 21.0);
    assert_eq!(new.domain(), (2.0, 3.0));
    assert!(gap(&Bezier::new(QUINTIC).unwrap(), &new, 2.0) <= 0.001);
}

#[test]
fn a_pcurve_holds_the_tolerance_on_its_surface() {
    let scratch = holding(step("quintic-pcurve"));
    scratch.run("convert in.step -o out.step --degree 3 --strict").succeeds();
    let text = scratch.text("out.step");
    let angles = [0.0, 1.0, 1.5, 4.0, 5.0, std::f64::consts::TAU];
    let old = Bezier::new(angles.map(|angle| (angle, 0.0))).unwrap();
    assert!(100.0 * gap(&old, &cubic(&text, 23.0), 0.0) <= 0.001);
    assert_eq!(lists(&text, lists(&text, 23.0)[0][1])[0].len(), 2, "its points stay 2D");
}

#[test]
fn a_pcurve_holds_the_tolerance_on_an_offset_surface() {
    let offset = "#21=OFFSET_SURFACE('',#40,900.,.F.);#40=CYL";
    let scratch = holding(edited("quintic-pcurve", "#21=CYL", offset));
    scratch.run("convert in.step -o out.step --degree 3 --strict").succeeds();
    let angles = [0.0, 1.0, 1.5, 4.0, 5.0, std::f64::consts::TAU];
    let old = Bezier::new(angles.map(|angle| (angle, 0.0))).unwrap();
    assert!(1000.0 * gap(&old, &cubic(&scratch.text("out.step"), 23.0), 0.0) <= 0.001);
}

#[test]
fn the_tolerance_holds_where_a_part_is_enlarged() {
    let enlarged = "(#7,#40);#40=SHAPE_REPRESENTATION('',(#41),#10);#41=MAPPED_ITEM('',#42,#43);\
        #42=REPRESENTATION_MAP(#15,#9);\
        #43=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#14,50.,$);";
    let scratch = holding(edited("quintic-trimmed", "(#7,#9);", enlarged));
    scratch.run("convert in.step -o out.step --degree 3").succeeds();
    let new = cubic(&scratch.text("out.step"), 21.0);
    assert!(50.0 * gap(&Bezier::new(QUINTIC).unwrap(), &new, 2.0) <= 0.001);
}

#[test]
fn the_uncertainty_follows_a_larger_tolerance_only() {
    for (tolerance, stated) in [("0.05mm", "MEASURE(0.05)"), ("0.0001mm", "MEASURE(0.001)")] {
        let scratch = holding(step("quintic"));
        scratch
            .run(&format!("convert in.step -o out.step --degree 3 --tolerance {tolerance}"))
            .succeeds();
        assert!(scratch.text("out.step").contains(stated));
    }
}

#[test]
fn edges_of_faces_leave_most_of_the_uncertainty_unused() {
    let scratch = holding(edited("quintic", "(#20,#30));", "(#20,#40));#40=FACE('',());"));
    scratch.run("convert in.step -o out.step --degree 3 --report r.json").succeeds();
    assert_eq!(scratch.json("r.json")["tolerance"], 0.001);
    assert!(farthest_from_quintic(&cubic(&scratch.text("out.step"), 20.0)) <= 0.00025);
}

#[test]
fn a_dangling_reference_stays_dangling() {
    let scratch = holding(edited("quintic", "(#2));", "(#36));"));
    scratch.run("convert in.step -o out.step --degree 3").succeeds().says("not in the file");
    assert!(!scratch.text("out.step").contains("#36="));
}

#[test]
fn what_cannot_be_lowered_stays_and_is_reported() {
    let offset = "(#40));#40=OFFSET_CURVE_3D('',#20,1.,.F.,#41);#41=DIRECTION('',(0.,0.,1.));";
    let derived = "#21=ORIENTED_SURFACE('',#40,.T.);#40=CYL";
    for (text, kind) in [
        (edited("quintic", "(#20,#30));", offset), "spline under an offset or a replica"),
        (edited("quintic-pcurve", "#21=CYL", derived), "pcurve on a derived surface"),
    ] {
        let scratch = holding(&text);
        scratch.run("convert in.step -o out.step --degree 3 --report r.json").succeeds();
        assert_eq!(scratch.text("out.step"), text);
        assert_eq!(scratch.json("r.json")["unconverted"], json!({kind: 1}));
        scratch.run("convert in.step -o strict.step --degree 3 --strict").exits(3);
    }
}

#[test]
fn a_box_does_not_move_a_spline_under_an_offset() {
    let offset = "(#40));#40=OFFSET_CURVE_3D('',#20,1.,.F.,#41);#41=DIRECTION('',(0.,0.,1.));";
    let run = |text: &str| {
        let flags = "--to step --degree 5 --box tight --tolerance 0.01";
        holding(text).run(&format!("convert in.step -o - {flags}")).succeeds().text()
    };
    let text = edited("quintic", "(#20,#30));", offset);
    assert_eq!(run(&text), text);
    assert_ne!(run(&step("quintic")), step("quintic"));
}

#[test]
fn warnings_about_a_drawing_are_not_given_for_a_rewrite() {
    let hidden = edited("styled", "INVISIBILITY((#25))", "INVISIBILITY((#21))");
    for (text, warning) in [(hidden, "hides"), (step("faceted"), "faces are not carried")] {
        let scratch = holding(text);
        scratch.run("convert in.step -o out.curves").succeeds().says(warning);
        let run = scratch.run("convert in.step -o out.step --degree 3").succeeds();
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    }
}

#[test]
fn the_uncertainty_of_a_representation_overrides_that_of_its_context() {
    let simple = "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',(#19),#10)";
    let own = "(REPRESENTATION('',(#19),#10)SHAPE_REPRESENTATION()\
        UNCERTAINTY_ASSIGNED_REPRESENTATION((#40)));\
        #40=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.0005),#11,'',$)";
    let scratch = holding(edited("quintic", simple, own));
    scratch.run("convert in.step -o out.step --degree 3 --report r.json").succeeds();
    assert_eq!(scratch.json("r.json")["tolerance"], 0.0005);
}

#[test]
fn the_directrix_of_a_swept_solid_keeps_its_parameter() {
    let run = |solid: &str| {
        let scratch =
            holding(edited("quintic", "(#20,#30));", &format!("(#20,#40));#40={solid};")));
        scratch.run("convert in.step -o out.step --degree 3").succeeds();
        scratch.text("out.step")
    };
    let pipe = run("SWEPT_DISK_SOLID('',#20,0.1,$,0.2,0.7)");
    assert!(gap(&Bezier::new(QUINTIC).unwrap(), &cubic(&pipe, 20.0), 0.0) <= 0.001);
    // An area turns with the tangent, as an offset does.
    for (sort, profile) in
        [("AREA", "CURVE_BOUNDED_SURFACE('',#42,(),.F.)"), ("FACE", "FACE_SURFACE('',(),#42,.T.)")]
    {
        let solid = format!("SURFACE_CURVE_SWEPT_{sort}_SOLID('',#41,#20,0.2,0.7,#42)");
        assert!(run(&format!("{solid};#41={profile};#42=PLANE('',#15)")).contains("'rail',5,"));
    }
}

#[test]
fn a_spline_stays_if_a_replica_of_its_set_or_solid_enlarges_it() {
    let solid = "SOLID_REPLICA('',#42,#41);#42=MANIFOLD_SOLID_BREP('',#43);\
        #43=CLOSED_SHELL('',(#44));#44=FACE('',(#45));#45=FACE_BOUND('',#46,.T.);\
        #46=EDGE_LOOP('',(#47));#47=ORIENTED_EDGE('',*,*,#48,.T.);\
        #48=EDGE_CURVE('',#49,#50,#20,.T.);#49=VERTEX_POINT('',#30);#50=VERTEX_POINT('',#35)";
    for replica in ["GEOMETRIC_SET_REPLICA('',*,#19,#41)", solid] {
        for (scale, degree) in [("100.", 5), ("1.", 3)] {
            let operator =
                format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,$,$,#14,{scale},$)");
            let items = format!("(#19,#40),#10);#40={replica};#41={operator};");
            let scratch = holding(edited("quintic", "(#19),#10);", &items));
            let run = scratch.run("convert in.step -o - --to step --degree 3").succeeds();
            assert!(run.text().contains(&format!("'rail',{degree},")), "{replica} {scale}");
        }
    }
}
