//! Tolerances, degrees, arcs and boxes, from the flag to the written file.

use kurbo::{Affine, BezPath, ParamCurve, ParamCurveNearest, PathEl, Point, Rect};

use crate::{assert_near, curves, scratch, svg};

const ARCH: &str = "M0 0C0 1 1 1 1 0";

fn first_path(document: &str) -> BezPath {
    let data = &document.split_once(" d=").unwrap().1[1..];
    BezPath::from_svg(data.split(['"', '\'']).next().unwrap()).unwrap()
}

/// The distance between two paths, from samples of each.
fn sampled_distance(a: &BezPath, b: &BezPath) -> f64 {
    let one_way = |from: &BezPath, to: &BezPath| {
        let samples =
            from.segments().flat_map(|s| (0..=50).map(move |i| s.eval(f64::from(i) / 50.0)));
        let gap = |point| {
            to.segments().map(|s| s.nearest(point, 1e-12).distance_sq).fold(f64::MAX, f64::min)
        };
        samples.map(gap).fold(0.0, f64::max).sqrt()
    };
    one_way(a, b).max(one_way(b, a))
}

fn control_points(path: &BezPath) -> Vec<Point> {
    let points = |element: PathEl| match element {
        PathEl::QuadTo(handle, end) => vec![handle, end],
        PathEl::CurveTo(..) => panic!("a cubic is left"),
        other => other.end_point().into_iter().collect(),
    };
    path.iter().flat_map(points).collect()
}

#[test]
fn the_tolerance_holds_under_the_largest_placement() {
    let dir = scratch();
    let uses = "<use href='#p' transform='scale(2)'/><use href='#p' transform='scale(3 80)'/>";
    dir.write("in.svg", svg(&format!("<defs><path id='p' d='{ARCH}'/></defs>{uses}")));
    let report = dir.run("convert in.svg -o out.svg -d 2 -t 0.01 --report -").succeeds().json();
    let placed = |path: BezPath| Affine::scale_non_uniform(3.0, 80.0) * path;
    let (before, after) = (BezPath::from_svg(ARCH).unwrap(), first_path(&dir.text("out.svg")));
    let (sampled, proven) =
        (sampled_distance(&placed(before), &placed(after)), report["distance"].as_f64().unwrap());
    assert!(0.0 < sampled && sampled <= proven && proven <= 0.01, "{sampled}, {proven}");
}

#[test]
fn the_tolerance_holds_where_only_a_box_or_a_continuity_changes_a_placed_path() {
    let dir = scratch();
    let data = "M0 0C0 .5 .2 1 .5 1C1.3 1 1.5 .3 1 0";
    dir.write("in.svg", svg(&format!("<path transform='scale(50)' d='{data}'/>")));
    let placed = |path: BezPath| Affine::scale(50.0) * path;
    for flags in ["--continuity c2", "--box tight", "--box 0,0,70,51"] {
        let line = format!("convert in.svg -o out.svg -t 0.01 --report - {flags}");
        let proven = dir.run(&line).succeeds().json()["distance"].as_f64().unwrap();
        let after = placed(first_path(&dir.text("out.svg")));
        let sampled = sampled_distance(&placed(BezPath::from_svg(data).unwrap()), &after);
        assert!(0.0 < sampled && sampled <= proven && proven <= 0.01, "{flags}: {sampled}");
    }
}

#[test]
fn a_given_box_holds_where_the_path_is_drawn() {
    let dir = scratch();
    // The arch is 0.75 high, and a single quadratic's handle would be far above that.
    let cases = [
        ("matrix(10 0 0 -10 -5 0)", Affine::new([10., 0., 0., -10., -5., 0.]), [-5., -7.6, 5., 0.]),
        ("rotate(90)", Affine::rotate(90f64.to_radians()), [-0.76, -0.01, 0.01, 1.01]),
        ("skewX(45)", Affine::skew(1.0, 0.0), [-1., -1., 3., 0.76]),
    ];
    for (transform, map, [x0, y0, x1, y1]) in cases {
        dir.write("in.svg", svg(&format!("<path transform='{transform}' d='{ARCH}'/>")));
        dir.run(&format!("convert in.svg -o out.svg -d 2 -t 0.5 --box {x0},{y0},{x1},{y1}"))
            .succeeds();
        let allowed = Rect::new(x0, y0, x1, y1).inflate(1e-9, 1e-9);
        for point in control_points(&(map * first_path(&dir.text("out.svg")))) {
            assert!(allowed.contains(point), "{transform}: {point}");
        }
    }
}

#[test]
fn a_box_that_a_turned_curve_leaves_is_refused_by_name() {
    let dir = scratch();
    dir.write("in.svg", svg(&format!("<path id='arch' transform='rotate(30)' d='{ARCH}'/>")));
    dir.run("convert in.svg -o out.svg -d 2 --box -1,-1,2,0.6").exits(3).says("arch").says("--box");
    assert!(!dir.path("out.svg").exists());
}

#[test]
fn tolerances_are_in_the_outputs_own_numbers() {
    let dir = scratch();
    dir.write("long.curves", curves("in", &["(0,0), (30,40)"]));
    dir.write("short.curves", curves("mm", &["(0,0), (3,4)"]));
    dir.write(
        "line.svg",
        "<svg width='200' height='200' viewBox='0 0 50 50'><path d='M0 0L30 40'/></svg>",
    );
    let cases = [
        ("long.curves -o o.curves", 0.01 / 25.4, "in"),
        ("short.curves -o o.curves", 5e-4, "mm"),
        ("long.curves -o o.svg", 5e-3, "in"),
        ("long.curves -o o.curves -t 0.254mm", 0.01, "in"),
        ("long.curves -o o.curves -t 2%", 1.0, "in"),
        ("long.curves -o o.curves -t 2 --units cm", 2.0, "cm"),
        ("line.svg -o o.svg", 5e-3, "user units"),
        ("line.svg -o o.svg -t 1in", 24.0, "user units"),
        ("line.svg -o o.dxf -t 1in", 25.4, "mm"),
    ];
    for (line, tolerance, unit) in cases {
        let report = dir.run(&format!("convert {line} --report -")).succeeds().json();
        assert_near(&report["tolerance"], tolerance);
        assert_eq!(report["unit"], unit, "{line}");
    }
}

#[test]
fn degree_and_arcs_decide_what_a_circle_becomes() {
    let dir = scratch();
    dir.write(
        "in.svg",
        svg("<circle cx='50' cy='50' r='40'/><ellipse cx='9' cy='9' rx='8' ry='4'/>"),
    );
    let cases: [(&str, &str, &[&str]); 7] = [
        ("o.svg", "-d 2", &["circular arc", "elliptical arc"]),
        ("o.svg", "-d 2 --arcs circular", &["circular arc", "polynomial"]),
        ("o.svg", "-d 2 --arcs none", &["polynomial"]),
        ("o.svg", "-d 1", &["line"]),
        ("o.dxf", "-d 1 --arcs circular", &["circular arc"]),
        ("o.curves", "", &["rational"]),
        ("o.curves", "-d 3", &["polynomial"]),
    ];
    for (output, flags, kinds) in cases {
        dir.run(&format!("convert in.svg -o {output} {flags}")).succeeds();
        let found = dir.run(&format!("inspect {output} --json")).succeeds().json();
        let found: Vec<_> = found["kinds"].as_object().unwrap().keys().collect();
        assert_eq!(found, kinds, "{output} {flags}");
    }
}

#[test]
fn flags_override_a_target_and_a_format_limits_both() {
    let dir = scratch();
    dir.write("mine.toml", "version = 1\n[curves]\ndegree = 4\n");
    let degree = |flags: &str| {
        let report = dir.run(&format!("convert bow.curves {flags} --report -")).succeeds().json();
        report["after"]["degree"].as_u64().unwrap()
    };
    assert_eq!(degree("-o o.dxf"), 5);
    assert_eq!(degree("-o o.dxf --target mine.toml"), 4);
    assert_eq!(degree("-o o.dxf --target LibreCAD"), 3);
    assert_eq!(degree("-o o.dxf --target librecad -d 5"), 5);
    assert_eq!(degree("-o o.svg -d 5"), 3);
    dir.run("convert bow.curves -o o.svg -d 5").says("svg holds curves up to degree 3");
    dir.run("convert bow.curves -o o.svg --target librecad").says("librecad reads dxf, not svg");
    dir.run("convert bow.curves -o - --target librecad").succeeds().prints("ENTITIES");
}

#[test]
fn the_first_curve_that_fails_is_named_for_any_number_of_threads() {
    let dir = scratch();
    let mut all = vec!["(0,0), (1,1), (2,0), (3,1), (4,0)"; 40];
    all[17..].fill("(0,0), (1,90), (2,0), (3,90), (4,0)");
    dir.write("in.curves", curves("", &all));
    for jobs in [1, 4] {
        dir.run(&format!("convert in.curves -o o.curves -d 3 --box -9,-9,9,9 -j {jobs}"))
            .exits(3)
            .says("in.curves: curve 'c18'");
    }
}

#[test]
fn closing_a_gap_counts_toward_the_proven_distance() {
    let dir = scratch();
    dir.write("in.curves", curves("mm", &["(0,0), (5,0)", "(5,0.2), (9,3)", "(0,0), (5,0)"]));
    let report = dir.run("convert in.curves -o o.dxf --join 0.3 --report -").succeeds().json();
    assert_eq!((&report["after"]["curves"], &report["duplicates"]), (&1.into(), &1.into()));
    // A curve that crosses the gap of 0.2 is, somewhere, about half of it from both lines.
    let proven = report["distance"].as_f64().unwrap();
    assert!(0.099 <= proven && proven <= report["tolerance"].as_f64().unwrap());
    dir.run("convert in.curves -o o.dxf --join 0.3 -t 0.01").exits(3).says("smaller --join");
    let apart = dir.run("convert in.curves -o o.dxf --target laser --join off --report -").json();
    assert_eq!(apart["after"]["curves"], 3);
}
