//! Whole STEP and IGES models through the command.

use curveport::Point;
use serde_json::json;

use crate::common::{Run, Scratch, fixture};
use crate::files::{WHOLE, from_iges, from_step, iges, record, section, step, type_126, type_128};
use crate::oracle::{Net, dome, largest, revolved, table};

const PROFILE: [[f64; 3]; 6] =
    [[5., 0., 0.], [6., 0., 2.], [8., 0., 4.], [5., 0., 6.], [7., 0., 8.], [6., 0., 10.]];

fn gap(a: &Net, b: &Net) -> f64 {
    largest(40, |s, t| a.at(s, t).distance(b.at(s, t)))
}

fn curve(points: &[[f64; 3]]) -> Net {
    Net::bezier(points.iter().map(|&[x, y, z]| vec![Point::new(x, y, z)]).collect())
}

/// Converts `text` to its own format, with a report in `r.json`.
fn convert(name: &str, text: &str, flags: &str) -> (Scratch, Run) {
    let (scratch, to) = (Scratch::new(), name.rsplit('.').next().unwrap());
    scratch.write(name, text).write("weights.toml", RATIONAL);
    let run = scratch.run(&format!("convert {name} -o - --to {to} --report r.json {flags}"));
    (scratch, run)
}

const RATIONAL: &str = "version = 1\nname = \"nurbs\"\n[curves]\ndegree = 3\nrational = true\n";

fn solid(name: &str) -> String {
    fixture(&format!("solids/{name}"))
}

#[test]
fn step_replaces_the_surface_and_raises_the_uncertainty() {
    let old = step(&dome(), WHOLE);
    let (scratch, run) = convert("in.step", &old, "--degree 3 --strict");
    let (new, report) = (run.succeeds().says("degrees added").text(), scratch.json("r.json"));
    let (net, face) = (from_step(&new, 101), &report["surfaces"]["lowered"][0]);
    assert_eq!((net.degrees, &net.weights), ([3, 3], &None));
    assert_eq!((&report["tolerance"], &face["label"]), (&json!(0.001), &json!("surface #101")));
    let (sampled, proven) = (gap(&dome(), &net), face["distance"].as_f64().unwrap());
    assert!(sampled <= proven && proven <= 0.001 && report["distance"] == proven);

    let stated = new.split_once("LENGTH_MEASURE(").unwrap().1.split_once(')').unwrap().0;
    assert!((sampled + 1e-7..0.0012).contains(&stated.parse().unwrap()), "{stated}");
    let mut gone = old.lines().filter(|line| !new.contains(line));
    assert!(gone.all(|line| line.starts_with("#2=") || line.starts_with("#10")));
    assert!(new.contains("#101=B_SPLINE_SURFACE_WITH_KNOTS('skin',") && new.contains("#1000="));
}

#[test]
fn a_target_that_holds_weights_keeps_the_circles_of_a_revolved_net() {
    let vase = revolved(&PROFILE.map(|[radius, _, z]| (radius, z)), &[1.0; 6]);
    let (_, run) = convert("in.step", &step(&vase, WHOLE), "--target weights.toml -t 0.001mm");
    let net = from_step(&run.succeeds().text(), 101);
    assert_eq!((net.degrees, net.rows.len()), ([2, 3], 9));
    assert!(gap(&vase, &net) <= 0.001);
    let radius = |s, t| net.at(s, t).x.hypot(net.at(s, t).y);
    assert!(largest(20, |s, t| (radius(s, t) - radius(0.0, t)).abs()) < 1e-7);
}

#[test]
fn an_offset_of_a_surface_is_within_the_tolerance() {
    let text = step(&dome(), "OFFSET_SURFACE('',#101,5.,.F.)");
    let net = from_step(
        &convert("in.step", &text, "--degree 3 -t 0.01 --strict").1.succeeds().text(),
        101,
    );
    let offset = |net: &Net, s, t| net.at(s, t) + net.normal(s, t, 1e-7) * 5.0;
    let moved = |s: f64, t: f64| offset(&dome(), s, t).distance(offset(&net, s, t));
    assert!(net.degrees == [3, 3] && largest(40, |s, t| moved(s * 0.9999, t * 0.9999)) <= 0.01);
}

#[test]
fn an_offset_of_a_swept_curve_is_within_the_tolerance() {
    let points = PROFILE
        .iter()
        .zip(201..)
        .map(|(p, id)| format!("#{id}=CARTESIAN_POINT('',({:?},0.,{:?}))", p[0], p[2]));
    let rest = format!(
        "#200=B_SPLINE_CURVE_WITH_KNOTS('',5,(#201,#202,#203,#204,#205,#206),.UNSPECIFIED.,.F.,.F.,\
         (6,6),(0.,1.),.UNSPECIFIED.);#210=DIRECTION('',(0.,1.,0.));#211=VECTOR('',#210,1.);\
         #212=AXIS1_PLACEMENT('',#1000,$);{}",
        points.collect::<Vec<_>>().join(";")
    );
    let flat = Net::bezier(table([2, 2], |i, j| Point::xy(i as f64, j as f64)));
    for swept in
        ["SURFACE_OF_LINEAR_EXTRUSION('',#200,#211)", "SURFACE_OF_REVOLUTION('',#200,#212)"]
    {
        let text = step(&flat, &format!("OFFSET_SURFACE('',#102,3.,.F.);#102={swept};{rest}"));
        let bare = text.replace("OFFSET_SURFACE('',#102,3.,.F.)", swept);
        convert("in.step", &bare, "--degree 3").1.succeeds().says("surface #100, at most");
        let run = convert("in.step", &text, "--degree 3 -t 0.01 --strict").1;
        let new = from_step(&run.succeeds().text(), 200);
        let offset = |net: &Net, s: f64| {
            let along = net.at(s + 1e-7, 0.0) - net.at(s, 0.0);
            net.at(s, 0.0) + Point::new(along.z, 0.0, -along.x) * (3.0 / along.length())
        };
        let places = (0..500).map(|i| f64::from(i) / 500.0);
        let moved = places.map(|s| offset(&curve(&PROFILE), s).distance(offset(&new, s)));
        assert!(new.degrees[0] == 3 && moved.fold(0.0, f64::max) <= 0.01, "{swept}");
    }
}

#[test]
fn a_surface_that_cannot_be_lowered_is_named_and_left() {
    let pointed = revolved(&[(10.0, 0.0), (10.0, 10.0), (0.0, 10.0)], &[1.0; 3]);
    let replica = "SURFACE_REPLICA('',#101,#102);\
        #102=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#1000,50.,$)";
    for (text, flags, cause) in [
        (step(&pointed, "OFFSET_SURFACE('',#101,1.,.F.)"), "", "normal is not defined"),
        (step(&dome(), replica), "", "no known bound"),
        (step(&dome(), WHOLE), "--box 0,0,0,10,10,1", "leaves the box"),
    ] {
        let (scratch, run) = convert("in.step", &text, &format!("--degree 3 {flags}"));
        assert_eq!(run.succeeds().says("surface #101 stays").says(cause).text(), text);
        assert_eq!(scratch.json("r.json")["unconverted"], json!({"B-spline surface": 1}));
        convert("in.step", &text, &format!("--degree 3 {flags} --strict")).1.exits(3);
    }
}

#[test]
fn broken_nets_say_where_and_why() {
    let mut falling = dome();
    falling.knots[1] = [[1.0; 6], [0.0; 6]].concat();
    let ragged = step(&dome(), WHOLE).replace(",#1011)", ")");
    for (name, text, place, cause) in [
        ("in.step", step(&falling, WHOLE), "#101", "in v, the knots fall"),
        ("in.step", ragged, "#101", "row 2 has 5 control points, not 6"),
        ("in.igs", iges(&[&type_128(&falling)]), "entity D1", "the knots fall"),
    ] {
        convert(name, &text, "--degree 3").1.exits(1).says(place).says(cause);
        assert_eq!(convert(name, &text, "--degree 3 --skip-invalid").1.succeeds().text(), text);
    }
}

#[test]
fn a_short_knot_span_elsewhere_does_not_hold_up_a_pcurve() {
    let text = std::fs::read_to_string(solid("pcurve-short-span.step")).unwrap();
    let new = convert("in.step", &text, "--degree 3 --strict").1.succeeds().text();
    assert!(new.contains("#23=B_SPLINE_CURVE_WITH_KNOTS('',3,"));
}

#[test]
fn iges_keeps_the_face_and_all_else() {
    let flat = [[0.1, 0.1, 0.], [1., 0., 0.], [0.9, 1., 0.], [0., 0.9, 0.], [0.1, 0.1, 0.]];
    let surface = format!("{},0,1,11", type_128(&dome()));
    let others = ["142,1,1,3,0,1", "144,1,1,0,5", "116,1.,2.,3.,0", "406,1,4Hskin"];
    let old = iges(&[&[surface.as_str(), &type_126(&flat)], &others[..]].concat());
    let new =
        convert("in.igs", &old, "--degree 3 -t 0.01mm --strict").1.succeeds().says("raised").text();

    let ((net, rest), (pcurve, _)) = (from_iges(&new, 1), from_iges(&new, 3));
    assert_eq!((net.degrees, pcurve.degrees[0]), ([3, 3], 3));
    assert_eq!(rest, [0., 1., 0., 1., 0., 1., 11.], "its range and its name follow");
    assert!(gap(&dome(), &net) <= 0.01);
    let image = |flat: &Net, s| dome().at(flat.at(s, 0.0).x, flat.at(s, 0.0).y);
    assert!(largest(40, |s, _| image(&curve(&flat), s).distance(image(&pcurve, s))) <= 0.01);
    for pointer in [5, 7, 9] {
        assert_eq!(record(&new, pointer), record(&old, pointer));
    }
    assert_eq!(section(&new, "S"), section(&old, "S"));
    assert!(section(&new, "D").iter().skip(1).step_by(2).all(|line| line[16..24].trim() == "3"));
    let global = section(&new, "G").concat().replace(' ', "");
    let fields: Vec<&str> = global.split(',').collect();
    assert!((0.01..0.032).contains(&fields[18].parse::<f64>().unwrap()), "{global}");
    assert_eq!(fields[19..], ["100.", "6Hauthor;"]);
}

#[test]
fn a_pcurve_on_an_offset_holds_the_tolerance() {
    let flat = [[0.1, 0.1, 0.], [1., 0., 0.], [0.9, 1., 0.], [0., 0.9, 0.], [0.1, 0.1, 0.]];
    let saddle = Net::bezier(table([2, 2], |i, j| Point::new(i as f64, j as f64, (i * j) as f64)));
    let others = ["140,0.,0.,1.,50.,1", "142,1,5,3,0,1", "144,5,1,0,7"];
    let old = iges(&[&[type_128(&saddle).as_str(), &type_126(&flat)], &others[..]].concat());
    let new = convert("in.igs", &old, "--degree 3 -t 0.01mm --strict").1.succeeds().text();
    let image = |flat: &Net, s| {
        let Point { x, y, .. } = flat.at(s, 0.0);
        Point::new(x, y, x * y) + Point::new(-y, -x, 1.0) * (50.0 / (x * x + y * y + 1.0).sqrt())
    };
    let pcurve = from_iges(&new, 3).0;
    assert!(largest(60, |s, _| image(&curve(&flat), s).distance(image(&pcurve, s))) <= 0.01);
}

#[test]
fn iges_within_the_degree_keeps_its_bytes() {
    let text = iges(&[&type_128(&dome()), &type_126(&PROFILE)]).replace('\n', "\r\n");
    assert_eq!(convert("in.igs", &text, "--degree 5 --strict").1.succeeds().text(), text);
}

#[test]
fn iges_splines_in_powers_become_b_splines() {
    // (s, t, s³ + s t²) over 0..2 by 0..1, and its border at t = 0.
    let powers = |terms: &[usize]| {
        (0..16).map(|k| if terms.contains(&k) { ",1." } else { ",0." }).collect::<String>()
    };
    let patch = [powers(&[1]), powers(&[4]), powers(&[3, 9])].concat();
    let surface = format!("114,3,1,1,1,0.,2.,0.,1.{patch}{}", ",0.".repeat(3 * 48));
    let border =
        format!("112,3,2,3,1,0.,2.,0.,1.,0.,0.,0.,0.,0.,0.,0.,0.,0.,1.{}", ",0.".repeat(12));
    let old = iges(&[&surface, &border]);
    assert_eq!(convert("in.igs", &old, "--degree 3").1.succeeds().text(), old);

    let new = convert("in.igs", &old, "--degree 2 -t 0.001 --strict").1.succeeds().text();
    let ((net, range), (edge, _)) = (from_iges(&new, 1), from_iges(&new, 3));
    assert_eq!((net.degrees, edge.degrees[0], range), ([2, 2], 2, vec![0., 2., 0., 1.]));
    let exact = |s: f64, t: f64| Point::new(s, t, s.powi(3) + s * t * t);
    assert!(largest(40, |s, t| net.at(s, t).distance(exact(2.0 * s, t))) <= 0.001);
    assert!(largest(40, |s, _| (edge.at(s, 0.0).z - edge.at(s, 0.0).x.powi(3)).abs()) <= 0.0121);
}

#[test]
fn an_enlarged_subfigure_holds_the_tolerance() {
    let old = iges(&[&type_128(&dome()), "308,0,4Hdome,1,1", "408,3,0.,0.,0.,20."]);
    let new = convert("in.igs", &old, "--degree 3 -t 0.1").1.succeeds().text();
    assert!(20.0 * gap(&dome(), &from_iges(&new, 1).0) <= 0.1);
}

#[test]
fn surfaces_can_be_kept_or_dropped() {
    for (name, text) in [("in.step", step(&dome(), WHOLE)), ("in.igs", iges(&[&type_128(&dome())]))]
    {
        let (scratch, run) = convert(name, &text, "--degree 3 --surfaces keep");
        assert_eq!(run.succeeds().text(), text);
        assert_eq!(scratch.json("r.json")["unconverted"], json!({"B-spline surface": 1}));

        let in_place = format!("convert {name} --in-place --degree 3");
        scratch.run(&format!("{in_place} --units in")).exits(3).says("--surfaces drop");
        assert_eq!(scratch.text(name), text);
        scratch.run(&format!("{in_place} --surfaces drop")).succeeds().says("face");
        assert!(scratch.text(name).to_lowercase().contains("wireframe"));
    }
}

#[test]
fn inspect_counts_and_refuses_surfaces() {
    for name in ["quintic-dome.igs", "quintic-dome.step"] {
        let (scratch, file) = (Scratch::new(), solid(name));
        let found = scratch.run(&format!("inspect {file} --json")).succeeds().json();
        assert_eq!(found["surfaces"], json!({"B-spline of degree 5": 1}));
        scratch.run(&format!("inspect {file} --degree 3 --check")).exits(3);
        scratch.run(&format!("convert {file} -o out.{} --degree 3", &name[13..])).succeeds();
        scratch.run(&format!("inspect out.{} --degree 3 --check", &name[13..])).succeeds();
    }
}

#[test]
fn compare_measures_matching_faces_and_claims_nothing_of_others() {
    let flat = Net::bezier(table([2, 2], |i, j| Point::xy(10.0 * j as f64, 10.0 * i as f64)));
    let scratch = Scratch::new();
    scratch
        .write("dome.igs", iges(&[&type_128(&dome())]))
        .write("flat.igs", iges(&[&type_128(&flat)]));
    let found = scratch.run("compare dome.igs flat.igs -t 0.01mm --json").exits(3).json();
    let height = largest(200, |s, t| dome().at(s, t).z);
    for bound in ["lower", "distance"] {
        assert!((found[bound].as_f64().unwrap() / height - 1.0).abs() < 0.01, "{found}");
    }
    scratch.write("two.igs", iges(&[&type_128(&dome()), &type_128(&flat)]));
    scratch.run("compare dome.igs two.igs -t 0.01mm").exits(3).says("do not match");
    scratch.run("convert dome.igs -o edges.curves").succeeds();
    let edges =
        scratch.run("compare dome.igs edges.curves -t 0.01mm").succeeds().prints("edges only");
    assert!(!edges.text().contains(", met"));
}

#[test]
fn compare_measures_the_radius_of_a_cylinder() {
    let model = |radius: &str| {
        let place = "#102=AXIS2_PLACEMENT_3D('',#1000,$,$)";
        step(&dome(), &format!("CYLINDRICAL_SURFACE('',#102,{radius});{place}"))
    };
    let scratch = Scratch::new();
    scratch.write("a.step", model("5.")).write("b.step", model("5.25"));
    let found = scratch.run("compare a.step b.step -t 0.1mm --json").exits(3).json();
    assert!((found["distance"].as_f64().unwrap() - 0.25).abs() < 1e-9);
    scratch.run("compare a.step a.step -t 1e-6mm").succeeds().prints("met");
}
