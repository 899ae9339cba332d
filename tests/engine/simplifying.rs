//! Simplifying: what was drawn comes back, and every promise holds on untidy input.

use std::f64::consts::{PI, TAU};

use curveport::{Arc, Bezier, BoxRule, Continuity, Effort, FitOptions, Path, Point, Segment, fit};
use fastrand::Rng;

use crate::cases::case;
use crate::oracle::{Sampled, control_points, spans};

fn polyline(points: &[Point]) -> Path {
    Path::new(points.windows(2).map(|edge| Segment::Line(edge[0], edge[1])))
}

fn polygon(points: &[Point]) -> Path {
    polyline(points).closed()
}

/// The `facets + 1` vertices of an arc about `center`.
fn faceted(center: (f64, f64), radius: f64, from: f64, sweep: f64, facets: usize) -> Vec<Point> {
    let angle = |i: usize| from + sweep * i as f64 / facets as f64;
    let vertex = |angle: f64| Point::from(center) + Point::xy(angle.cos(), angle.sin()) * radius;
    (0..=facets).map(angle).map(vertex).collect()
}

fn regular(radius: f64, sides: usize) -> Path {
    polygon(&faceted((20.0, 30.0), radius, 0.0, TAU, sides)[..sides])
}

/// A plate of 60 by 40 whose corners have a radius of 5.
fn rounded_plate() -> Vec<Point> {
    let centers = [(55.0, 35.0), (5.0, 35.0), (5.0, 5.0), (55.0, 5.0)];
    let corner = |i: usize| faceted(centers[i], 5.0, PI / 2.0 * i as f64, PI / 2.0, 12);
    (0..4).flat_map(corner).map(|point| rounded(point, 1e4)).collect()
}

fn rounded(point: Point, scale: f64) -> Point {
    let round = |value: f64| (value * scale).round() / scale;
    Point::new(round(point.x), round(point.y), round(point.z))
}

fn curves(degree: usize, tolerance: f64) -> FitOptions {
    let mut options = FitOptions::new(degree, tolerance);
    (options.simplify, options.separate_curves) = (true, true);
    options
}

fn arcs(tolerance: f64) -> FitOptions {
    let mut options = curves(1, tolerance);
    options.arcs = true;
    options
}

fn point_count(path: &Path) -> usize {
    let own = |segment: &Segment| control_points(segment).len().checked_sub(1).unwrap_or(2);
    path.segments().iter().map(own).sum()
}

/// The turn at the start of each span, in degrees. That of the first is at the seam.
fn turns(path: &Path) -> Vec<f64> {
    let spans = spans(path);
    let turn = |i: usize| {
        let (before, after) = (&spans[(i + spans.len() - 1) % spans.len()], &spans[i]);
        let [a, b] = [before.at(1.0) - before.at(1.0 - 1e-6), after.at(1e-6) - after.at(0.0)];
        (a.dot(b) / (a.length() * b.length())).min(1.0).acos().to_degrees()
    };
    (0..spans.len()).map(turn).collect()
}

/// The result, once the oracle has found in it what must always hold.
pub fn checked(source: &Path, options: &FitOptions) -> Result<Path, String> {
    let fitted = fit(source, options).map_err(|error| format!("refused: {error}"))?;
    let (before, after) = (Sampled::of(source), Sampled::of(&fitted.path));
    let noise = 1e-13 * before.points().map(Point::length).fold(0.0, f64::max);
    let reach = fitted.distance + noise;
    let ends = |path: &Path| {
        [path.segments()[0].start(), path.segments()[path.segments().len() - 1].end()]
    };
    let (old, new, segments) = (ends(source), ends(&fitted.path), fitted.path.segments());
    let meet = |a: Point, b: Point| a.distance(b) <= noise + 1e-6 * options.tolerance;
    let is_lines = source.segments().iter().all(|segment| segment.degree() == 1);
    let is_in_hull = |point: &Point| {
        let hull = source.bounds();
        (0..3).all(|axis| (hull.min[axis] - noise..=hull.max[axis] + noise).contains(&point[axis]))
    };
    let faults = [
        (fitted.distance > options.tolerance, "the bound is above the tolerance"),
        (before.stray_from(&after, reach).is_some(), "the source is beyond the bound"),
        (after.stray_from(&before, reach).is_some(), "the result is beyond the bound"),
        (!segments.windows(2).all(|pair| meet(pair[0].end(), pair[1].start())), "it has a gap"),
        (meet(old[0], old[1]) && !meet(new[0], new[1]), "it came open"),
        (!(meet(old[0], old[1]) || meet(old[0], new[0]) && meet(old[1], new[1])), "an end moved"),
        (source.is_closed() != fitted.path.is_closed(), "it lost its closed mark"),
        (
            is_lines
                && options.continuity == Continuity::Keep
                && point_count(&fitted.path) > point_count(source),
            "it gained points",
        ),
        (
            is_lines
                && options.box_rule.is_some()
                && !segments.iter().flat_map(control_points).all(|p| is_in_hull(&p)),
            "it left the box",
        ),
        (
            segments
                .iter()
                .any(|own| !matches!(own, Segment::Arc(_)) && own.degree() > options.degree),
            "it is above the degree",
        ),
    ];
    faults.iter().find(|fault| fault.0).map_or(Ok(fitted.path.clone()), |fault| Err(fault.1.into()))
}

fn simplified(source: &Path, options: &FitOptions) -> Path {
    checked(source, options).unwrap()
}

fn arcs_of(path: &Path) -> Vec<Arc> {
    let arc = |segment: &Segment| if let Segment::Arc(arc) = segment { Some(*arc) } else { None };
    path.segments().iter().filter_map(arc).collect()
}

/// A drawing made untidy, with options to simplify it by.
pub fn untidy(seed: u64) -> (Path, FitOptions) {
    let (mut rng, case) = (Rng::with_seed(!seed), case(seed));
    let mut options = case.options;
    (options.simplify, options.degree) = (true, options.degree.min(5));
    if rng.u8(..3) == 0 {
        (options.degree, options.arcs, options.continuity) = (1, true, Continuity::Keep);
    }
    options.corner_angle = (rng.u8(..8) == 0).then(|| 90.0 * rng.f64());
    let size = case.path.bounds().diagonal();
    if size == 0.0 || rng.u8(..5) == 0 {
        return (case.path, options);
    }
    let spans = spans(&case.path);
    let steps = rng.usize(4..150).div_ceil(spans.len());
    let along = |span: &'_ crate::oracle::Span| {
        (0..=steps).map(|i| span.at(i as f64 / steps as f64)).collect::<Vec<_>>()
    };
    let clean: Vec<Point> = match rng.u8(..5) {
        0 => rounded_plate().into_iter().map(|point| point * (size / 70.0)).collect(),
        _ => spans.iter().flat_map(along).collect(),
    };
    options.tolerance = size * 10f64.powf(-0.5 - 3.0 * rng.f64());
    let noise = options.tolerance * [0.0, 0.0, 0.1, 0.5, 1.5][rng.usize(..5)];
    let mut points: Vec<Point> = Vec::new();
    for point in clean {
        let mut nudge = |size: f64| Point::xy(rng.f64() - 0.5, rng.f64() - 0.5) * size;
        let (point, spike) = (point + nudge(noise), nudge(20.0 * options.tolerance));
        match (rng.u8(..60), points.last().copied()) {
            (0, _) => points.extend([point, point]),
            (1, _) => points.extend([point, point + spike, point]),
            (2, Some(last)) => points.extend([point, last, point]),
            _ => points.push(point),
        }
    }
    (if rng.bool() { polygon(&points) } else { polyline(&points) }, options)
}

/// `CURVEPORT_SWEEP=1000000` runs the long sweep.
#[test]
fn untidy_drawings_keep_every_promise() {
    let count: u64 = std::env::var("CURVEPORT_SWEEP").map_or(200, |count| count.parse().unwrap());
    let fault = |seed: u64| {
        let (path, options) = untidy(seed);
        checked(&path, &options).err().map(|fault| format!("seed {seed}: {fault}"))
    };
    assert_eq!((0..count).filter_map(fault).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_faceted_hole_becomes_the_circle_that_was_meant() {
    let points: Vec<Point> =
        faceted((20.0, 30.0), 4.1, 0.3, -TAU, 50)[..50].iter().map(|&p| rounded(p, 1e4)).collect();
    let result = simplified(&polygon(&points), &arcs(0.01));
    let [Segment::Arc(circle)] = result.segments() else { panic!("{result:?}") };
    assert_eq!(
        (circle.center, circle.u.length(), circle.sweep),
        (Point::xy(20.0, 30.0), 4.1, -TAU)
    );
}

#[test]
fn a_hole_too_coarse_for_its_own_radius_gets_one_between() {
    // The facets sag by 5·(1 − cos 7.5°) = 0.0428.
    let radius = arcs_of(&simplified(&regular(5.0, 24), &arcs(0.03)))[0].u.length();
    assert!((radius - (5.0 - 0.0428 / 2.0)).abs() < 1e-4, "{radius}");
    assert_eq!(simplified(&regular(5.0, 24), &arcs(0.02)), regular(5.0, 24));
}

#[test]
fn a_hexagon_stays_unless_the_corner_angle_frees_it() {
    let (nut, mut options) = (regular(3.2, 6), arcs(0.5));
    assert_eq!(simplified(&nut, &options), nut);
    options.corner_angle = Some(70.0);
    assert_eq!(simplified(&nut, &options).segments().len(), 1);
}

#[test]
fn turns_above_the_corner_angle_stay() {
    let (hole, mut options) = (regular(2.0, 24), arcs(0.05));
    assert_eq!(simplified(&hole, &options).segments().len(), 1);
    options.corner_angle = Some(10.0);
    assert_eq!(simplified(&hole, &options), hole);
}

#[test]
fn faceted_fillets_become_tangent_arcs_between_level_lines() {
    for effort in [Effort::Compact, Effort::Fast] {
        let mut options = arcs(0.02);
        options.effort = effort;
        let plate = simplified(&polygon(&rounded_plate()), &options);
        assert_eq!((plate.segments().len(), arcs_of(&plate).len()), (8, 4));
        assert!(arcs_of(&plate).iter().all(|arc| (arc.u.length() - 5.0).abs() < 1e-8));
        assert!(turns(&plate).iter().all(|&turn| turn < 0.01));
        let is_level = |own: &Segment| own.start().x == own.end().x || own.start().y == own.end().y;
        assert_eq!(plate.segments().iter().filter(|own| is_level(own)).count(), 4);
    }
}

#[test]
fn a_circle_of_rounded_cubics_is_four_however_it_was_rounded() {
    let (step, handle) = (TAU / 64.0, 4.0 / 3.0 * (TAU / 256.0).tan());
    for scale in [1e2, 1e3, 1e6] {
        let at = |i: usize, along: f64| {
            let (sin, cos) = (step * (i % 64) as f64).sin_cos();
            rounded(Point::xy(cos - along * sin, sin + along * cos) * 50.0, scale)
        };
        let cubic = |i: usize| {
            Bezier::new([at(i, 0.0), at(i, handle), at(i + 1, -handle), at(i + 1, 0.0)]).unwrap()
        };
        let circle = simplified(&Path::new((0..64).map(cubic)).closed(), &curves(3, 0.03));
        assert_eq!(circle.segments().len(), 4, "{scale}");
        assert!(turns(&circle).iter().all(|&turn| turn < 0.05));
    }
}

/// A square of 100 with a point at each unit, each up to 0.2 out of place in X and Y.
pub fn jittered_square(seed: u64) -> Path {
    let mut rng = Rng::with_seed(seed);
    let point = |i: usize| {
        let along = (i % 100) as f64;
        let exact =
            [(along, 0.0), (100.0, along), (100.0 - along, 100.0), (0.0, 100.0 - along)][i / 100];
        Point::from(exact) + Point::xy(rng.f64() - 0.5, rng.f64() - 0.5) * 0.4
    };
    polygon(&(0..400).map(point).collect::<Vec<_>>())
}

#[test]
fn a_jittered_square_becomes_four_level_and_upright_lines() {
    let square = simplified(&jittered_square(1), &curves(3, 0.4));
    assert_eq!(point_count(&square), 4);
    assert!(turns(&square).iter().all(|turn| (turn - 90.0).abs() < 1e-3), "{square:?}");
}

/// The outline of the pixels whose centres are in an ellipse.
pub fn traced_ellipse(a: f64, b: f64) -> Path {
    let side = |y: i32| (a * (1.0 - ((f64::from(y) + 0.5) / b).powi(2)).sqrt()).round();
    let step = |y: i32| [Point::xy(side(y), y.into()), Point::xy(side(y), (y + 1).into())];
    let right: Vec<Point> = (-b as i32..b as i32).flat_map(step).collect();
    polygon(&right.iter().copied().chain(right.iter().map(|&point| -point)).collect::<Vec<_>>())
}

#[test]
fn a_staircase_of_pixels_becomes_smooth() {
    assert_eq!(simplified(&traced_ellipse(60.0, 60.0), &arcs(1.0)).segments().len(), 1);
    let ellipse = simplified(&traced_ellipse(120.0, 60.0), &curves(3, 1.0));
    assert!(
        ellipse.segments().len() <= 8 && turns(&ellipse).iter().all(|&turn| turn < 0.05),
        "{ellipse:?}"
    );
}

#[test]
fn a_shallow_corner_between_curves_stays_in_place() {
    // Two arcs of radius 20 that meet at 20°.
    let (from, rise) = (10f64.to_radians(), 20.0 * 10f64.to_radians().sin());
    let mut points = faceted((0.0, rise), 20.0, -1.2, 1.2 - from, 200);
    let corner = points[200];
    points.extend(&faceted((0.0, -rise), 20.0, from, 1.2 - from, 200)[1..]);
    let result = simplified(&polyline(&points), &curves(3, 0.02));
    assert_eq!((result.segments().len(), result.segments()[0].end()), (2, corner));
}

#[test]
fn small_and_thin_contours_keep_their_area() {
    let strip = polygon(&[(0.0, 0.0), (9.0, 0.0), (9.0, 0.05), (0.0, 0.05)].map(Point::from));
    assert_eq!(simplified(&strip, &curves(3, 0.5)), strip);
    let dot = simplified(&regular(0.1, 40), &curves(1, 0.5));
    assert!(dot.segments().len() >= 4 && dot.bounds().diagonal() > 0.2, "{dot:?}");
}

#[test]
fn lines_use_the_tolerance_on_both_sides() {
    // Chords of a circle of 100 that sag by 0.05 number π / acos(1 − 0.05/100) = 99.3.
    let count = simplified(&regular(100.0, 5000), &curves(1, 0.05)).segments().len();
    assert!((70..=76).contains(&count), "{count}");
}

#[test]
fn a_helix_becomes_one_spline_in_its_box() {
    let at = |i: i32| {
        Point::new((0.05 * f64::from(i)).cos(), (0.05 * f64::from(i)).sin(), 0.01 * f64::from(i))
            * 20.0
    };
    let mut options = curves(3, 0.05);
    (options.separate_curves, options.continuity, options.box_rule) =
        (false, Continuity::C2, Some(BoxRule::Hull));
    let result = simplified(&polyline(&(0..200).map(at).collect::<Vec<_>>()), &options);
    let [Segment::Spline(spline)] = result.segments() else { panic!("{result:?}") };
    let inner = &spline.knots()[3..spline.points().len() + 1];
    assert!(spline.points().len() < 50 && inner.is_sorted_by(|a, b| a < b));
}

#[test]
fn a_faired_curve_that_leaves_the_box_is_given_up() {
    // With no fit to find, the search would halve its spans until the memory ran out.
    let points = [
        (0.0, 0.0),
        (0.9928086358538663, -0.11971220728891936),
        (0.650658984702968, -1.0593576809742442),
        (1.0470761936388904, -0.14128720630497726),
        (1.3403132790377534, 0.8147525479661408),
        (1.4873888326096156, 1.8038778087605107),
        (1.4849998544973333, 2.8038749551482285),
        (1.3331999959989769, 3.7922862070873586),
    ];
    let (path, mut options) = (polyline(&points.map(Point::from)), curves(4, 0.0178));
    (options.continuity, options.box_rule) = (Continuity::C1, Some(BoxRule::Hull));
    let fitted = fit(&path, &options).unwrap().path;
    assert_eq!(Sampled::of(&path).stray_from(&Sampled::of(&fitted), 0.0178), None);
    assert!(fitted.segments().len() <= 7);
}
