use std::f64::consts::{PI, TAU};

use super::*;
use crate::drawing::Color;
use crate::geometry::{Arc, Bezier, Point, Segment};
use crate::measure::hausdorff;

fn line(from: (f64, f64), to: (f64, f64)) -> Path {
    Segment::Line(from.into(), to.into()).into()
}

fn polygon(corners: &[(f64, f64)]) -> Path {
    Path::new(corners.windows(2).map(|ends| Segment::Line(ends[0].into(), ends[1].into()))).closed()
}

fn drawing(paths: impl IntoIterator<Item = Path>) -> Drawing {
    Drawing { shapes: paths.into_iter().map(Shape::of).collect(), ..Drawing::default() }
}

/// Joins, and checks that the paths are connected and the distance is honest.
#[track_caller]
fn joined(mut drawing: Drawing, gap: f64) -> (Vec<Path>, Joined) {
    let before: Vec<Path> = drawing.paths().cloned().collect();
    let report = join(&mut drawing, gap);
    let after: Vec<Path> = drawing.paths().cloned().collect();
    assert!(hausdorff::distance(&before, &after, None).lower <= report.distance);
    assert!(report.distance <= 2.0 * gap + 1e-9);
    assert_eq!(before.len(), after.len() + report.paths + report.duplicates);
    for path in &after {
        assert!(
            path.segments.windows(2).all(|pair| pair[0].end().distance(pair[1].start()) < 1e-12)
        );
        assert!(!path.closed || path.returns_to_start());
    }
    (after, report)
}

#[test]
fn chains_in_any_order_and_direction() {
    let sides = [line((1., 0.), (1., 1.)), line((0., 1.), (0., 0.)), line((1., 0.), (0., 0.))];
    let (paths, report) = joined(drawing(sides), 0.0);
    let starts: Vec<Point> = paths[0].segments.iter().map(Segment::start).collect();
    assert_eq!(starts, [Point::Y, Point::ZERO, Point::X]);
    assert!(!paths[0].closed && report.paths == 2 && report.distance == 0.0);
}

#[test]
fn a_small_gap_moves_a_line_and_a_wide_one_is_bridged() {
    let arc = || Path::from(Arc::circular(Point::ZERO, 1.0, 0.0, PI));
    let (paths, _) = joined(drawing([arc(), line((-0.999, 0.), (1., 0.))]), 0.01);
    assert!(paths[0].closed && paths[0].segments.len() == 2);
    assert_eq!(paths[0].segments[0], arc().segments[0]);
    let (paths, report) = joined(drawing([arc(), line((-0.8, 0.), (1., 0.))]), 0.3);
    assert!(paths[0].closed && paths[0].segments.len() == 3);
    assert!((report.distance - 0.1).abs() < 1e-12);
    assert_eq!(
        joined(drawing([line((0., 0.), (1., 0.)), line((1.2, 0.), (2., 0.))]), 0.1).0.len(),
        2
    );
}

#[test]
fn segments_shorter_than_the_gap_keep_their_order() {
    let step = |i: i32| line((f64::from(i), 0.0), (f64::from(i + 1), 0.0));
    let (paths, report) = joined(drawing([3, 0, 4, 2, 1].map(step)), 3.5);
    assert_eq!(paths, [Path::new((0..5).flat_map(|i| step(i).segments))]);
    assert_eq!(report.distance, 0.0);
}

#[test]
fn layers_and_colours_stay_apart() {
    let mut two = drawing([line((0., 0.), (1., 0.)), line((1., 0.), (0., 0.))]);
    two.shapes[1].style.stroke = Some(Color(255, 0, 0));
    assert_eq!(joined(two.clone(), 0.1).0.len(), 2);
    two.shapes[0].style = two.shapes[1].style.clone();
    two.shapes[0].layer = Some(0);
    assert_eq!(joined(two, 0.1).0.len(), 2);
}

#[test]
fn duplicates_go_but_contours_stay_whole() {
    let circle = |start| Path::from(Arc::circular(Point::xy(5.0, 5.0), 0.7, start, TAU));
    let arc = Path::from(Arc::circular(Point::xy(9.0, 0.1), 0.3, 0.2, 1.1));
    let paths = [
        line((1., 1.), (1., 0.)),
        polygon(&[(0., 0.), (1., 0.), (1., 1.), (0., 1.)]),
        polygon(&[(1., 1.), (1., 0.), (0., 0.), (0., 1.)]),
        polygon(&[(1., 0.), (2., 0.), (2., 1.), (1., 1.)]),
        circle(0.0),
        circle(1.0).reversed(),
        arc.reversed(),
        arc,
    ];
    let (paths, report) = joined(drawing(paths), 0.0);
    assert_eq!(report.duplicates, 4);
    assert_eq!(paths.iter().map(|path| path.segments.len()).collect::<Vec<_>>(), [4, 4, 1, 1]);
}

#[test]
fn equal_control_points_with_other_weights_are_no_duplicate() {
    let conic = |weight| Bezier::rational([(0., 0.), (1., 1.), (2., 0.)], vec![1.0, weight, 1.0]);
    let conics = [0.5, 2.0].map(|weight| Path::from(conic(weight).unwrap()));
    assert_eq!(joined(drawing(conics), 0.0).1.duplicates, 0);
}

#[test]
fn shuffled_rings_with_gaps_close() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut paths = Vec::new();
    for (ring, side) in (0..20).flat_map(|ring| (0..6).map(move |side| (ring, side))) {
        let center = Point::xy(f64::from(ring) * 3.0 + random.f64() * 1e-3, random.f64() * 1e-3);
        let arc = Arc::circular(center, 1.0, f64::from(side) * PI / 3.0, PI / 3.0);
        let path: Path = match random.u8(..4) {
            0 => Segment::Line(arc.start(), arc.end()).into(),
            1 => arc.to_spline().into(),
            _ => arc.into(),
        };
        paths.push(if random.bool() { path.reversed() } else { path });
    }
    random.shuffle(&mut paths);
    let (rings, _) = joined(drawing(paths), 2e-3);
    assert_eq!(rings.len(), 20);
    assert!(rings.iter().all(|ring| ring.closed && ring.segments.len() == 6));
}
