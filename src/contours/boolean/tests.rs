//! Expected values come from formulas, and from kurbo's winding numbers and lengths.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use kurbo::{BezPath, ParamCurveNearest, Shape};

use super::*;
use crate::geometry::{Arc, BSpline, Bezier, Path, Point, Segment};

const ALLOWED: f64 = 0.005;

fn polyline(corners: &[(f64, f64)]) -> Path {
    Path::new(corners.windows(2).map(|pair| Segment::Line(pair[0].into(), pair[1].into())))
}

fn rect(x: f64, y: f64, width: f64, height: f64) -> Path {
    polyline(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)]).closed()
}

fn circle(x: f64, y: f64, radius: f64) -> Path {
    Path::from(Arc::circular(Point::xy(x, y), radius, 0.0, TAU)).closed()
}

fn cubic(points: [(f64, f64); 4]) -> Segment {
    Bezier::new(points).unwrap().into()
}

/// The same curves for kurbo. A spline is sampled.
fn to_kurbo(paths: &[Path], closes: bool) -> BezPath {
    let (xy, mut out) = (|p: Point| kurbo::Point::new(p.x, p.y), BezPath::new());
    for path in paths {
        out.move_to(xy(path.segments[0].start()));
        for segment in &path.segments {
            match segment {
                Segment::Line(_, end) => out.line_to(xy(*end)),
                Segment::Bezier(curve) => match *curve.points() {
                    [_, a, b] => out.quad_to(xy(a), xy(b)),
                    [_, a, b, c] => out.curve_to(xy(a), xy(b), xy(c)),
                    _ => unreachable!(),
                },
                Segment::Arc(Arc { center, u, v, start_angle, sweep }) => {
                    let map = kurbo::Affine::new([u.x, u.y, v.x, v.y, center.x, center.y]);
                    let arc = kurbo::Arc::new((0., 0.), (1., 1.), *start_angle, *sweep, 0.0);
                    arc.append_iter(1e-9).for_each(|element| out.push(map * element));
                }
                Segment::Spline(spline) => {
                    let (from, to) = spline.domain();
                    let at = |i: i32| spline.point_at(from + (to - from) * f64::from(i) / 1000.0);
                    (1..=1000).for_each(|i| out.line_to(xy(at(i))));
                }
            }
        }
        if closes {
            out.close_path();
        }
    }
    out
}

fn length(paths: &[Path]) -> f64 {
    to_kurbo(paths, false).perimeter(1e-9)
}

fn area(paths: &[Path]) -> f64 {
    to_kurbo(paths, true).area()
}

fn distance(path: &BezPath, point: kurbo::Point) -> f64 {
    path.segments().map(|s| s.nearest(point, 1e-9).distance_sq).fold(f64::INFINITY, f64::min).sqrt()
}

fn segments(paths: &[Path]) -> Vec<usize> {
    paths.iter().map(|path| path.segments.len()).collect()
}

fn fill(path: &Path, paint: usize) -> Fill<'_> {
    Fill { paths: std::slice::from_ref(path), even_odd: false, paint }
}

fn contours(welded: Vec<Welded>) -> Vec<Vec<Path>> {
    let paths = |welded| if let Welded::Outline(paths) = welded { paths } else { Vec::new() };
    welded.into_iter().map(paths).collect()
}

fn union(paths: &[Path]) -> Vec<Path> {
    let fills: Vec<Fill> = paths.iter().map(|path| fill(path, 0)).collect();
    contours(weld(&fills, ALLOWED).unwrap().0).concat()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-5, "{value} is not {expected}");
}

#[test]
fn two_circles_become_two_arcs() {
    let paths = union(&[circle(0., 0., 10.), circle(10., 0., 10.)]);
    assert_eq!(segments(&paths), [2]);
    for segment in &paths[0].segments {
        let Segment::Arc(arc) = segment else { panic!("{segment:?}") };
        assert_eq!(arc.radius(), Some(10.0));
        assert_near(arc.sweep, 4.0 * PI / 3.0);
    }
}

#[test]
fn a_tiny_hook_at_a_tip_does_not_turn_the_picture_inside_out() {
    // The tip points every way in turn, and so also against the rays that find the outside.
    for step in 0..64 {
        let (sin, cos) = (f64::from(step) * TAU / 64.0).sin_cos();
        let turned = |(x, y): (f64, f64)| (x * cos - y * sin, x * sin + y * cos);
        let lens = Path::new([cubic([(7.37, 3.), (4., 6.), (0., 7.), (0., 7.0008)].map(turned))]);
        let square = polyline(&[(3., 2.), (6., 2.), (6., 7.), (3., 7.)].map(turned));
        let paths = [lens.closed(), square.closed()];
        let (welded, [lens, square]) = (union(&paths), [0, 1].map(|i| area(&paths[i..=i]).abs()));
        assert!((square..square + lens).contains(&area(&welded)), "{step}");
    }
}

#[test]
fn shared_and_overlapping_edges_vanish() {
    let paths = union(&[rect(0., 0., 2., 1.), rect(2., 0., 2., 1.), rect(1., 0., 2., 1.)]);
    assert_eq!((segments(&paths), area(&paths)), (vec![4], 4.0));
    let turned = Path::from(Arc::circular(Point::ZERO, 3.0, 1.0, -TAU));
    let paths = union(&[circle(0., 0., 3.), turned, circle(0., 0., 3.)]);
    assert_eq!(segments(&paths), [1]);
    assert_near(area(&paths), 9.0 * PI);
}

#[test]
fn a_gap_from_rounding_closes_and_counts() {
    let (a, b) = (rect(0., 0., 2., 1.), rect(2.0004, 0., 2., 1.));
    let (welded, moved) = weld(&[fill(&a, 0), fill(&b, 0)], ALLOWED).unwrap();
    assert_eq!(welded[1], Welded::Joined);
    assert_near(moved, 0.0004);
    assert_eq!(union(&[a, rect(2.0 + ALLOWED, 0., 2., 1.)]).len(), 2);
}

#[test]
fn tangent_circles_stay_circles() {
    let paths = union(&[circle(0., 0., 2.), circle(3., 4., 3.)]);
    assert_eq!(segments(&paths), [1, 1]);
    assert_near(area(&paths), 13.0 * PI);
    let paths = union(&[circle(3., 4., 2.), circle(0., 0., 7.), rect(-7., -7., 14., 14.)]);
    assert_eq!((segments(&paths), area(&paths)), (vec![4], 196.0));
}

#[test]
fn a_star_follows_its_fill_rule() {
    let corner = |i: i32| (f64::from(i) * 0.4 * TAU).sin_cos();
    let star = [polyline(&(0..5).map(corner).collect::<Vec<_>>())];
    let by = |even_odd| {
        contours(weld(&[Fill { paths: &star, even_odd, paint: 0 }], ALLOWED).unwrap().0).concat()
    };
    assert_eq!((segments(&by(false)), segments(&by(true))), (vec![10], vec![3; 5]));
    let inner = (0.2 * TAU).cos() / (0.1 * TAU).cos();
    assert_near(area(&by(false)), 5.0 * inner * (0.1 * TAU).sin());
}

#[test]
fn a_later_colour_cuts_an_earlier_one() {
    let [under, plate, hole] = [circle(5., 5., 1.), rect(0., 0., 10., 10.), circle(5., 5., 2.)];
    let (welded, _) = weld(&[fill(&under, 2), fill(&plate, 0), fill(&hole, 1)], ALLOWED).unwrap();
    assert_eq!(welded[0], Welded::Unseen);
    let paths = contours(welded);
    assert_near(area(&paths[1]), 100.0 - 4.0 * PI);
    assert_near(area(&paths[2]), 4.0 * PI);
}

#[test]
fn a_spline_is_cut_into_a_spline() {
    let points = [(0., 0.), (1., 4.), (3., 5.), (5., 3.), (7., 5.), (8., 0.)];
    let knots = vec![0., 0., 0., 0., 1., 3., 4., 4., 4., 4.];
    let spline = BSpline::new(3, points.map(Point::from).to_vec(), knots, None).unwrap();
    let paths = union(&[Path::from(spline.clone()), rect(6., -1., 5., 9.)]);
    let is_spline = |segment: &&Segment| matches!(segment, Segment::Spline(_));
    let [part] = paths[0].segments.iter().filter(is_spline).collect::<Vec<_>>()[..] else {
        panic!()
    };
    assert_eq!(segments(&paths), [7]);
    assert_near(part.start().x, 6.0);
    assert!(distance(&to_kurbo(&[spline.into()], false), (6.0, part.start().y).into()) < 1e-4);
}

/// Shapes on a coarse grid, so that they touch and coincide, and then shaken by up to `shake`.
fn random_path(rng: &mut Rng, shake: f64) -> Path {
    let kind = rng.u8(0..7);
    let mut number = |most: u8| f64::from(rng.u8(1..=most)) + shake * (2.0 * rng.f64() - 1.0);
    let (x, y, r) = (number(6), number(6), number(3));
    match kind {
        0 => rect(x, y, r, number(3)),
        1 => circle(x, y, r),
        2 => polyline(&[(); 5].map(|()| (number(6), number(6)))),
        3 => {
            let (u, v) = (Point::xy(r, number(2) - 1.0), Point::xy(0.0, number(3)));
            Path::from(Arc::new(Point::xy(x, y), u, v, 0.0, TAU))
        }
        4 => {
            // A circle of cubics, which runs beside a true one.
            let k = 0.5523 * r;
            Path::new([(1., 0.), (0., 1.), (-1., 0.), (0., -1.)].map(|(c, s): (f64, f64)| {
                cubic(
                    [(r, 0.), (r, k), (k, r), (0., r)]
                        .map(|(a, b)| (x + a * c - b * s, y + a * s + b * c)),
                )
            }))
        }
        5 => {
            // One curve, cut in different places.
            let curve = Bezier::new([(1., 1.), (2., 6.), (5., 7.), (6., 1.)]).unwrap();
            Path::new([curve.part(x / 14.0, 0.5), curve.part(0.5, 0.5 + y / 14.0)])
        }
        _ => Path::from(cubic([(); 4].map(|()| (number(6), number(6))))),
    }
}

fn covers(path: &BezPath, even_odd: bool, point: kurbo::Point) -> bool {
    if even_odd { path.winding(point) % 2 != 0 } else { path.winding(point) != 0 }
}

const SHAKES: [f64; 6] = [0.0, 1e-12, 1e-7, 4e-4, 2e-3, 0.4];

#[test]
fn a_weld_shows_what_was_painted() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let paths = [(); 8].map(|()| random_path(rng, SHAKES[seed as usize % 6]));
        let fills =
            paths.each_ref().map(|p| Fill { even_odd: rng.bool(), ..fill(p, rng.usize(..2)) });
        let (welded, moved) = weld(&fills, ALLOWED).unwrap_or_else(|e| panic!("{seed}: {e}"));
        let (welded, given) = (contours(welded), fills.map(|fill| to_kurbo(fill.paths, true)));
        let all: BezPath = given.iter().flatten().collect();
        for path in welded.iter().flatten() {
            let next = path.segments.iter().cycle().skip(1);
            for (a, b) in path.segments.iter().zip(next) {
                assert!(a.end().distance(b.start()) < 1e-12, "{seed}: a gap");
                let Point { x, y, .. } = a.beziers()[0].point_at(rng.f64());
                assert!(distance(&all, (x, y).into()) <= moved + 1e-6, "{seed}: off the curves");
            }
        }
        let made: Vec<BezPath> = welded.iter().map(|paths| to_kurbo(paths, true)).collect();
        for _ in 0..100 {
            let point = kurbo::Point::new(9.0 * rng.f64() - 1.0, 9.0 * rng.f64() - 1.0);
            let top = (0..8).rfind(|&i| covers(&given[i], fills[i].even_odd, point));
            let expected: Vec<_> = top.map(|i| (fills[i].paint, 1)).into_iter().collect();
            let windings = (0..8).map(|i| (fills[i].paint, made[i].winding(point)));
            let seen: Vec<_> = windings.filter(|&(_, winding)| winding != 0).collect();
            assert!(seen == expected || distance(&all, point) <= moved, "{seed}: at {point}");
        }
    }
}

#[test]
fn a_clip_leaves_what_is_inside() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let [path, border] = [(); 2].map(|()| [random_path(rng, SHAKES[seed as usize % 6])]);
        let even_odd = rng.bool();
        let region = Region::new(border.to_vec(), even_odd);
        let filled = match clip_fill(&path, false, &region, ALLOWED).unwrap().0 {
            Clipped::Whole => to_kurbo(&path, true),
            Clipped::Parts(parts) => to_kurbo(&parts, true),
        };
        let stroked = match clip_stroke(&path[0], &region, ALLOWED).unwrap().0 {
            Clipped::Whole => path.to_vec(),
            Clipped::Parts(parts) => parts.into_iter().map(|part| part.1).collect(),
        };
        let (stroked, curves) = (to_kurbo(&stroked, false), path[0].beziers());
        let (path, border) = (to_kurbo(&path, true), to_kurbo(&border, true));
        for _ in 0..50 {
            let point = kurbo::Point::new(7.0 * rng.f64(), 7.0 * rng.f64());
            let expected = covers(&path, false, point) && covers(&border, even_odd, point);
            let is_close = |point| distance(&border, point) <= ALLOWED;
            assert!(
                covers(&filled, false, point) == expected
                    || is_close(point)
                    || distance(&path, point) <= ALLOWED,
                "{seed}: fill at {point}"
            );
            let Point { x, y, .. } = curves[rng.usize(..curves.len())].point_at(rng.f64());
            let point = kurbo::Point::new(x, y);
            // kurbo's winding number is unsure at the very height of a corner.
            let expected = covers(&border, even_odd, point + (0.0, 1e-5));
            let gap = distance(&stroked, point);
            assert!(
                if expected { gap <= ALLOWED } else { gap > 1e-6 }
                    || is_close(point)
                    || curves.iter().all(|curve| curve.hull().diagonal() <= ALLOWED),
                "{seed}: stroke at {point}"
            );
        }
    }
}

#[test]
fn a_clipped_contour_is_one_line_across_its_start() {
    let region = Region::new(vec![rect(0., -5., 5., 10.)], false);
    let (Clipped::Parts(parts), _) = clip_stroke(&circle(0., 0., 2.), &region, ALLOWED).unwrap()
    else {
        panic!()
    };
    assert_eq!(parts.len(), 1);
    assert_near(length(&[parts[0].1.clone()]), TAU);
    let border = rect(0., -5., 5., 10.);
    assert_eq!(clip_stroke(&border, &region, ALLOWED).unwrap(), (Clipped::Whole, 0.0));
}

#[test]
fn dashes_have_their_lengths_on_any_curve() {
    let curve = Path::from(cubic([(0., 0.), (9., 9.), (0., 9.), (9., 0.)]));
    for path in [circle(0., 0., 3.), curve, polyline(&[(0., 0.), (5., 0.), (5., 12.5)])] {
        let (dashes, dots) = dash(&path, &[2.0, 0.5, 0.0, 0.5], 0.5).unwrap();
        let total = length(std::slice::from_ref(&path));
        // Dashes start at −0.5, 2.5 and so on, and dots lie at 2, 5 and so on.
        let expected: f64 = (0..9)
            .map(|i| {
                (3.0 * f64::from(i) + 1.5).min(total) - (3.0 * f64::from(i) - 0.5).clamp(0.0, total)
            })
            .sum();
        assert_near(length(&dashes), expected);
        assert_near(length(&dashes[1..2]), 2.0);
        assert_eq!(dots, ((total + 1.0) / 3.0) as usize);
    }
    let error = dash(&circle(0., 0., 1.), &[1e-9, 1e-9], 0.0).unwrap_err();
    assert!(error.to_string().contains("dashes"), "{error}");
}
