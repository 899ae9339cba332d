use std::f64::consts::TAU;

use super::*;
use crate::geometry::{Arc, Segment};

fn line(from: (f64, f64), to: (f64, f64)) -> Path {
    Segment::Line(from.into(), to.into()).into()
}

fn circle(radius: f64, start: f64) -> Path {
    Arc::circular(Point::xy(3.0, 4.0), radius, start, TAU).into()
}

fn random_curve(random: &mut fastrand::Rng) -> Bezier {
    let count = random.usize(2..8);
    let points: Vec<Point> =
        (0..count).map(|_| Point::new(random.f64(), random.f64(), random.f64() / 4.0)).collect();
    let weights = random.bool().then(|| (0..count).map(|_| 0.5 + random.f64()).collect());
    Bezier::from_parts(points, weights)
}

#[track_caller]
fn assert_distance(a: &[Path], b: &[Path], expected: f64) {
    for Distance { lower, upper, .. } in [distance(a, b, None), distance(b, a, None)] {
        assert!(lower <= expected && expected <= upper, "{expected} is not in {lower}..{upper}");
        assert!(upper - lower <= 2e-4 * expected + 1e-8, "{lower}..{upper} is wide");
    }
}

#[test]
fn known_distances() {
    assert_distance(&[circle(2.0, 0.0)], &[circle(2.5, 0.7)], 0.5);
    assert_distance(&[circle(2.0, 0.0)], &[circle(2.0, 0.7).reversed()], 0.0);
    assert_distance(&[circle(2.0, 0.0)], &[line((3.0, 4.0), (3.0, 4.0))], 2.0);
    let parabola = Bezier::new([(0.0, 0.0), (0.3, 0.5), (2.0, 0.0)]).unwrap();
    assert_distance(&[parabola.into()], &[line((0.0, 0.0), (2.0, 0.0))], 0.25);
    let broken = [line((0.0, 0.0), (1.0, 0.0)), line((1.5, 0.0), (7.0, 0.0))];
    assert_distance(&broken, &[line((7.0, 0.0), (0.0, 0.0))], 0.25);
    let halting = Bezier::new([(0.0, 0.0), (0.0, 0.0), (5.0, 1.0), (5.0, 1.0)]).unwrap();
    assert_distance(&[halting.into()], &[line((0.0, 0.0), (5.0, 1.0))], 0.0);
}

#[test]
fn names_the_farthest_point() {
    let found = distance(&[line((0.0, 0.0), (1.0, 0.0))], &[line((0.0, 0.0), (4.0, 0.0))], None);
    assert_eq!(found.at, Point::xy(4.0, 0.0));
}

#[test]
fn empty_sets() {
    assert_eq!(distance(&[], &[], None).upper, 0.0);
    assert_eq!(distance(&[], &[circle(1.0, 0.0)], None).lower, f64::INFINITY);
    assert!(Tree::new([]).nearest(Point::ZERO).is_none());
}

#[test]
fn decides_a_goal_that_is_very_near_the_distance() {
    let (a, b) = ([circle(2.0, 0.0)], [line((1.0, 4.0), (5.0, 4.0))]);
    assert!(distance(&a, &b, Some(2.0 + 1e-8)).upper <= 2.0 + 1e-8);
    assert!(distance(&a, &b, Some(2.0 - 1e-8)).lower > 2.0 - 1e-8);
    let tie = distance(&a, &b, Some(2.0));
    assert!(tie.lower <= 2.0 && 2.0 <= tie.upper);
}

#[test]
fn order_direction_and_splitting_do_not_matter() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let curves: Vec<Bezier> = (0..5).map(|_| random_curve(&mut random)).collect();
        let mut parts: Vec<Path> = Vec::new();
        for curve in &curves {
            let cut = random.f64();
            parts.extend([curve.part(0.0, cut).reversed().into(), curve.part(cut, 1.0).into()]);
        }
        random.shuffle(&mut parts);
        assert_distance(&curves.into_iter().map(Path::from).collect::<Vec<_>>(), &parts, 0.0);
    }
}

#[test]
fn agrees_with_dense_samples() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..20 {
        let sets = [0; 2].map(|_| [0; 2].map(|_| random_curve(&mut random)));
        let [a, b] = sets.each_ref().map(|set| {
            let along = |curve: &Bezier| -> Vec<Point> {
                (0..=400).map(|i| curve.point_at(f64::from(i) / 400.0)).collect()
            };
            set.iter().flat_map(along).collect::<Vec<_>>()
        });
        let gap = |p: Point, set: &[Point]| set.iter().map(|q| q.distance(p)).fold(9.0, f64::min);
        let one_way = |a: &[Point], b: &[Point]| a.iter().map(|&p| gap(p, b)).fold(0.0, f64::max);
        let sampled = one_way(&a, &b).max(one_way(&b, &a));
        let [first, second] = sets.map(|set| set.map(Path::from));
        let Distance { lower, upper, .. } = distance(&first, &second, None);
        assert!(lower <= upper && upper <= lower * 1.0002, "{lower}..{upper}");
        assert!((sampled - lower).abs() < 4e-3, "{sampled} against {lower}");
        let foot = Tree::new(&second).nearest(a[100]).unwrap();
        assert!(foot.distance <= gap(a[100], &b) * 1.0002);
        assert!(foot.distance >= gap(a[100], &b) - 1e-2);
    }
}

#[test]
fn a_circle_and_a_polygon_of_many_sides() {
    let sides = 5000;
    let corner = |i: i32| {
        Point::xy(3.0, 4.0) + {
            let (sin, cos) = (TAU * f64::from(i) / f64::from(sides)).sin_cos();
            Point::xy(cos, sin)
        }
    };
    let polygon = Path::new((0..sides).map(|i| Segment::Line(corner(i), corner(i + 1))));
    assert_distance(&[polygon], &[circle(1.0, 0.1)], 1.0 - (TAU / 2.0 / f64::from(sides)).cos());
}

#[test]
fn a_curve_that_retraces_itself_lies_on_its_line() {
    // y = 40.3 − 9t + 30t² − 16t³ turns back at t = (15 − √117) / 24.
    let points = [40.3, 37.3, 44.3, 45.3].map(|y| (50.0, y));
    let there = Bezier::new(points).unwrap();
    let lowest = there.point_at((15.0 - 117f64.sqrt()) / 24.0).y;
    let lines = [line((50.0, 40.3), (50.0, lowest)), line((50.0, lowest), (50.0, 45.3))];
    let (far, moved) = (line((0.0, 0.0), (9.0, 0.0)), line((0.0, 0.01), (9.0, 0.01)));
    assert_distance(&[there.into(), far], &[&lines[..], &[moved]].concat(), 0.01);
}

#[test]
fn curves_along_one_line_are_as_far_apart_as_their_ends() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..100 {
        // Whole numbers make the curves pass through each other's ends.
        let [a, b] = [0; 2].map(|_| {
            let inner = [0; 2].map(|_| f64::from(random.i32(-4..9)));
            Bezier::new([0.0, inner[0], inner[1], 4.0].map(|x| (x, 0.0))).unwrap()
        });
        let [own, other] = [&a, &b].map(|curve| {
            let xs = (0..=20_000).map(|i| curve.point_at(f64::from(i) / 20_000.0).x);
            xs.fold((0.0, 0.0), |(low, high), x| (x.min(low), x.max(high)))
        });
        let expected = (own.0 - other.0).abs().max((own.1 - other.1).abs());
        let found = distance(&[a.into()], &[b.into()], None);
        assert!((found.upper - expected).abs() <= 2e-4 * expected + 1e-6, "{found:?}, {expected}");
    }
}

#[test]
fn a_shell_holds_its_curve() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let curves = [0; 2].map(|_| random_curve(&mut random));
        let [own, other] = curves.each_ref().map(volumes::Shell::around);
        for t in (0..=50).map(|i| f64::from(i) / 50.0) {
            assert!(own.gap(curves[0].point_at(t)) <= 0.0);
            assert!(own.union(other).gap(curves[1].point_at(t)) <= 0.0);
        }
    }
}

/// Counted in tree nodes, so the load on the machine does not matter.
#[test]
fn work_on_concentric_circles_grows_about_as_their_number() {
    let work = |count: i32, shuffled: bool| {
        let rings = |more: f64| (0..count).map(move |i| circle(1.0 + f64::from(i) + more, 0.0));
        let mut second: Vec<Path> = rings(0.1).collect();
        if shuffled {
            fastrand::Rng::with_seed(5).shuffle(&mut second);
        }
        let trees = [Tree::new(&rings(0.0).collect::<Vec<_>>()), Tree::new(&second)];
        let mut solver = Solver::new(&trees, None);
        let found = solver.solve();
        assert!(found.lower <= 0.1 && 0.1 <= found.upper && found.upper < 0.1001, "{found:?}");
        solver.work
    };
    for shuffled in [false, true] {
        let (few, many) = (work(100, shuffled), work(1600, shuffled));
        assert!(many < 24 * few, "{few} grew to {many}");
    }
}
