//! Nearly flat and nearly whole arcs, and numbers as careless programs write them.

use crate::{bytes_of, model, numbers, piped, text_of, values};

/// Forces a new file.
const ANEW: &str = "--join 0";

#[test]
fn a_short_arc_across_the_x_axis_is_no_circle() {
    let source = model("0 ARC|10 -1e8|20 0|40 1e8|50 359.99999|51 0.00001");
    let text = piped(&source, "--target polyline -t 0.01").succeeds().text();
    let half = 1e8 * 1e-5_f64.to_radians();
    assert_eq!(values(&text, 0), ["LINE"]);
    assert!(
        (numbers(&text, 20)[0] + half).abs() < 1e-5 && (numbers(&text, 21)[0] - half).abs() < 1e-5
    );
}

#[test]
fn angles_are_a_whole_turn_only_as_far_as_their_digits_say() {
    let kinds = |entity: &str| values(&piped(&model(entity), ANEW).succeeds().text(), 0).join(" ");
    let arc = |start, end| kinds(&format!("0 ARC|10 0|20 0|40 1e5|50 {start}|51 {end}"));
    assert_eq!([arc(0.0, 360.0), arc(30.1, 390.1), arc(360.0, 0.0)], ["CIRCLE"; 3]);
    // The gap is 0.017 long. In two halves, no reader can take it for closed or for nothing.
    assert_eq!(arc(0.0, 359.99999), "ARC ARC");
    let ellipse = |ends| kinds(&format!("0 ELLIPSE|10 0|20 0|11 1e5|21 0|40 0.5|{ends}"));
    assert_eq!(
        ["42 6.283185", "42 6.2832", "41 1.570796|42 7.853981"].map(ellipse),
        ["ELLIPSE"; 3]
    );
    assert_eq!(ellipse("42 6.28318501"), "ELLIPSE ELLIPSE");
}

#[test]
fn the_far_centre_of_a_flat_arc_closes_no_gap() {
    let source = model("0 LWPOLYLINE|10 0|20 0|42 1.2e-8|10 1000|20 0|10 1000|20 50|10 0|20 0.005");
    let text = piped(&source, "--target laser -t 0.001mm").succeeds().text();
    assert_eq!(values(&text, 70), ["0"]);
    assert!(numbers(&text, 20).contains(&0.005));
}

#[test]
fn an_arc_whose_angles_agree_to_nine_digits_is_a_line() {
    let source = model("0 ARC|10 3e7|20 0|40 3e7|50 180|51 180.0000001");
    let text = piped(&source, ANEW).succeeds().text();
    assert_eq!(values(&text, 0), ["LINE"]);
    assert!((numbers(&text, 21)[0] + 3e7 * 1e-7_f64.to_radians()).abs() < 1e-6);
}

#[test]
fn a_contour_stays_one_where_a_nearly_straight_arc_is_replaced() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut contours = Vec::new();
    for index in 0..100 {
        let corners = [(0.0, 0.0), (100.0, 0.0), (110.0, 10.0), (110.0, 60.0), (0.0, 60.0)];
        let vertices = corners.map(|(x, y)| {
            let bulge = [0.0, 0.3, 10f64.powf(-3.0 - 5.0 * random.f64())][random.usize(..3)];
            let (x, y) = (x + random.f64(), y + random.f64() + 100.0 * f64::from(index));
            format!("10 {x}|20 {y}|42 {bulge}")
        });
        contours.push(format!("0 LWPOLYLINE|90 5|70 1|{}", vertices.join("|")));
    }
    let source = model(&contours.join("|"));
    for flags in ["--target laser", "--target polyline --simplify=off", "--simplify", "--degree 1"]
    {
        let text = piped(&source, flags).succeeds().text();
        let mut kinds = values(&text, 0);
        kinds.retain(|kind| !["VERTEX", "SEQEND"].contains(kind));
        assert_eq!(kinds.len(), 100, "{flags}");
        assert_eq!(values(&text, 70).iter().filter(|&&flag| flag == "1").count(), 100, "{flags}");
    }
}

#[test]
fn filler_weights_are_ignored_unless_the_spline_is_flagged_as_rational() {
    let spline = |flags: u8, weights: &str| {
        let knots = "40 0|40 0|40 0|40 1|40 1|40 1";
        model(&format!("0 SPLINE|70 {flags}|71 2|{knots}|{weights}|10 0|20 0|10 3|20 5|10 9|20 0"))
    };
    for weights in ["41 -1|41 -1|41 -1", "41 0|41 0|41 0"] {
        piped(&spline(8, weights), "--to curves").succeeds().prints("(0,0,0,1,1,1), $)");
        assert!(values(&piped(&spline(8, weights), "--target qcad").text(), 41).is_empty());
        piped(&spline(12, weights), "--to curves").exits(1).says("a weight must be positive");
    }
    let unflagged = piped(&spline(8, "41 1|41 2|41 1"), "--to curves");
    unflagged.succeeds().prints("(1,2,1)").says("not flagged as rational");
}

#[test]
fn a_closed_flag_on_ends_that_are_apart_is_reported() {
    piped(&text_of("spline-closed-flag-on-clamped-knots"), "--to curves").says("flagged as closed");
    let sound = piped(&text_of("spline-closed-wrapped"), "--to curves").succeeds();
    assert!(!sound.stderr.contains("flagged as closed"));
}

#[test]
fn decimal_commas_are_read_and_repaired() {
    let source = model("0 LINE|8 a,5|10 0,0|20 -1,5e1|11 12,5|21 7,25");
    piped(&source, "--to curves").succeeds().prints("((0,-15),(12.5,7.25))");
    let text = piped(&source, "").succeeds().text();
    assert_eq!((values(&text, 11), values(&text, 8)), (vec!["12.5"], vec!["a,5"]));
    piped(&source.replace("12,5", "1,212.5"), "").exits(1).says("found '1,212.5'");
    assert_ne!(piped(&text_of("decimal-comma"), "").succeeds().stdout, bytes_of("decimal-comma"));
}

#[test]
fn a_curve_with_points_of_two_and_three_coordinates_is_refused() {
    let source = |points| format!("CURVES-1; #1=BEZIER('a',({points})); END;");
    piped(&source("(0,0),(1,5,2),(3,0)"), "").exits(1).says(":1:32:").says("has 3 coordinates");
    piped(&source("(0,0,0),(1,5) /* a, b */,(3,0,0)"), "").exits(1).says("has 2 coordinates");
    piped(&source("(0,0) /* a, b */,(1,5)"), "").succeeds();
}
