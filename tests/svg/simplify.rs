//! `simplify` in place: short data that svgtypes and kurbo find within the reported distance.

use std::f64::consts::TAU;

use curveport::{ConvertOptions, Report};
use kurbo::{ParamCurve, ParamCurveDeriv, PathSeg};

use crate::path_data::random_data;
use crate::{assert_warns, between, converted, lines, options, page};

fn simplifying(tolerance: f64) -> ConvertOptions {
    let mut options = options(3, tolerance);
    options.simplify = Some(true);
    options
}

#[track_caller]
fn simplified(data: &str, tolerance: f64) -> (String, Report) {
    let source = page(&format!(r#"<path d="{data}"/>"#));
    let (text, report) = converted(&source, "svg", &simplifying(tolerance));
    let new = between(&text, " d=\"", "\"");
    assert_eq!(text, source.replace(data, new));
    let limit = report.distance + tolerance / 100.0;
    assert!(
        report.distance <= tolerance && lines::data_distance(data, new, limit).is_finite(),
        "{data}\n{new}"
    );
    (new.to_owned(), report)
}

/// The corners of a regular polygon around (100, 100), as a list of points.
fn facets(radius: f64, count: u32) -> String {
    let corner = |i| {
        let (sin, cos) = (TAU * f64::from(i) / f64::from(count)).sin_cos();
        format!("{:.4},{:.4} ", 100.0 + radius * cos, 100.0 + radius * sin)
    };
    (0..count).map(corner).collect()
}

#[test]
fn needless_digits_go_and_level_stays_level() {
    let (data, _) = simplified(
        "M 10.0004,10.0003 L 50.0002,10.0003 L 50.0002,29.9996 L 10.0004,29.9996 Z",
        0.01,
    );
    assert_eq!(data, "M10 10H50V30H10z");
}

#[test]
fn open_ends_stay_exactly() {
    let (data, _) = simplified("M1.23456 2.34567L50.00001 9.99999 70.98765 80.87654", 0.1);
    let points = lines::parse(&data, |exact| exact);
    let ends = [points.elements()[0], points.elements()[2]].map(|own| own.end_point().unwrap());
    assert!(
        ends[0] == (1.23456, 2.34567).into()
            && ends[1].distance((70.98765, 80.87654).into()) < 1e-13,
        "{data}"
    );
}

#[test]
fn any_mix_of_commands_keeps_its_shape_and_its_subpaths() {
    let mut random = fastrand::Rng::with_seed(5);
    let (mut before, mut after) = (0, 0);
    for _ in 0..60 {
        let data = random_data(&mut random) + "l1 1";
        let (new, _) = simplified(&data, 0.2);
        assert_eq!(
            data.matches(['Z', 'z']).count(),
            new.matches(['Z', 'z']).count(),
            "{data}\n{new}"
        );
        (before, after) = (before + data.len(), after + new.len());
    }
    assert!(after * 10 < before * 9, "{after} of {before}");
}

#[test]
fn smooth_joins_bend_by_no_more_than_the_stated_angle() {
    let data = "M10.123 50.456c3.217-9.651 11.113-12.337 15.557-7.893s2.719 21.317 11.879 18.263 3.331-25.113 14.129-26.871";
    let path = lines::parse(&simplified(data, 0.1).0, |exact| exact);
    let velocities: Vec<_> = path.segments().map(|own| PathSeg::to_cubic(&own).deriv()).collect();
    assert!(velocities.len() > 1);
    for pair in velocities.windows(2) {
        let (a, b) = (pair[0].end().to_vec2(), pair[1].start().to_vec2());
        assert!(a.cross(b).atan2(a.dot(b)).abs() <= 0.021, "{path:?}");
    }
}

#[test]
fn a_faceted_polygon_becomes_a_short_path_with_its_attributes() {
    let points = facets(40.0, 180);
    let source = page(&format!(r#"<polygon id="a" points="{points}" fill="red"/>"#));
    let (text, _) = converted(&source, "svg", &simplifying(0.05));
    let data = between(&text, r#"<path id="a" fill="red" d=""#, "\"/>");
    assert!(data.len() < 100 && data.ends_with('z'), "{data}");
    assert!(lines::data_distance(&format!("M{points}Z"), data, 0.0505).is_finite(), "{data}");
}

#[test]
fn what_needs_its_vertices_and_basic_shapes_keep_their_bytes() {
    let cases = [
        (r#"<marker id="m"/><path marker-mid="url(#m)" d="M@"/>"#, Some("not simplified")),
        (r#"<path stroke="red" stroke-dasharray="1 2" d="M@"/>"#, Some("not simplified")),
        (r#"<path style="zoom: 2" d="M@"/>"#, Some("'zoom: 2' is not understood")),
        (r#"<style>path { fill: red }</style><polygon points="@"/>"#, None),
        (r#"<circle r="9.00001"/><rect x=".00001" width="9" height="9" rx="1"/>"#, None),
    ];
    for (body, words) in cases {
        let source = page(&body.replace('@', &facets(40.0, 90)));
        let (text, report) = converted(&source, "svg", &simplifying(0.1));
        assert_eq!((text, report.refitted), (source, 0));
        words.inspect(|words| assert_warns(&report, words));
    }
}

#[test]
fn a_contour_longer_than_one_piece_stays_one_closed_contour() {
    let (data, _) = simplified(&format!("M{}Z l9 9", facets(90.0, 17_000)), 0.5);
    assert_eq!(data.matches(['M', 'm', 'z']).count(), 3, "{data}");
}
