use std::f64::consts::{PI, TAU};

use super::*;
use crate::contours::curve::{self, path_length};
use crate::drawing::Color;
use crate::geometry::{Arc, Bezier, Point, Segment};

type Xy = (f64, f64);

fn line(from: Xy, to: Xy) -> Path {
    Segment::Line(from.into(), to.into()).into()
}

fn polygon(corners: &[Xy]) -> Path {
    Path::new(corners.windows(2).map(|ends| Segment::Line(ends[0].into(), ends[1].into()))).closed()
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Path {
    polygon(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
}

fn arc(centre: Xy, radius: f64, start: f64, sweep: f64) -> Path {
    Arc::circular(centre.into(), radius, start, sweep).into()
}

fn exploded(paths: impl IntoIterator<Item = Path>) -> Vec<Path> {
    paths.into_iter().flat_map(|path| path.segments).map(Path::from).collect()
}

fn drawing(paths: impl IntoIterator<Item = Path>) -> Drawing {
    let shape = |path| Shape { paths: vec![path], ..Shape::default() };
    Drawing { shapes: paths.into_iter().map(shape).collect(), ..Drawing::default() }
}

/// The distance from a point to a segment: by formula, or by search along a curve.
fn distance_to(segment: &Segment, point: Point) -> f64 {
    if let Segment::Line(start, end) = segment {
        return point.distance_to_line(*start, *end);
    }
    let apart = |t: f64| curve::point(segment, t.clamp(0.0, 1.0)).distance(point);
    let from_seed = |mut t: f64| {
        for step in (0..40).map(|k| 0.5_f64.powi(k) / 16.0) {
            t = [t - step, t, t + step]
                .into_iter()
                .min_by(|a, b| apart(*a).total_cmp(&apart(*b)))
                .unwrap();
            t = t.clamp(0.0, 1.0);
        }
        apart(t)
    };
    (0..=8).map(|i| from_seed(f64::from(i) / 8.0)).fold(f64::INFINITY, f64::min)
}

/// Whether sampled points of `from` are all within `reach` of `to`.
fn is_within(from: &[Path], to: &[Path], reach: f64) -> bool {
    let to: Vec<_> =
        to.iter().flat_map(Path::segments).map(|own| (own.hull().grown(reach), own)).collect();
    let samples = |own| (0..=6).map(move |i| curve::point(own, f64::from(i) / 6.0));
    from.iter().flat_map(Path::segments).flat_map(samples).all(|point| {
        to.iter().any(|(hull, own)| hull.contains(point) && distance_to(own, point) <= reach)
    })
}

/// Joins, and checks that the paths are connected and the distance is honest.
#[track_caller]
fn joined_by(mut drawing: Drawing, rules: Rules) -> (Vec<Path>, Joined) {
    let before: Vec<Path> = drawing.paths().cloned().collect();
    let report = join(&mut drawing, rules);
    let after: Vec<Path> = drawing.paths().cloned().collect();
    let reach = report.distance + 1e-9;
    assert!(is_within(&after, &before, reach), "strays past {reach}");
    assert!(report.dots > 0 || is_within(&before, &after, reach), "misses by over {reach}");
    for path in &after {
        assert!(
            path.segments.windows(2).all(|pair| pair[0].end().distance(pair[1].start()) < 1e-11)
        );
        assert!(!path.closed || path.returns_to_start());
    }
    (after, report)
}

/// The segments of each closed and each open contour, fewest first, and their length.
#[track_caller]
fn census(paths: Vec<Path>, rules: Rules) -> (Vec<usize>, Vec<usize>, f64) {
    let (paths, _) = joined_by(drawing(paths), rules);
    let counts = |closed: bool| {
        let own = paths.iter().filter(|path| path.closed == closed);
        let mut counts: Vec<usize> = own.map(|path| path.segments.len()).collect();
        counts.sort_unstable();
        counts
    };
    (counts(true), counts(false), paths.iter().map(path_length).sum())
}

/// The same contours must come of any order and direction.
#[track_caller]
fn check(mut paths: Vec<Path>, rules: Rules, closed: &[usize], open: &[usize], length: f64) {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..6 {
        let found = census(paths.clone(), rules);
        assert_eq!((&found.0[..], &found.1[..]), (closed, open));
        assert!((found.2 / length - 1.0).abs() < 1e-3, "{} long", found.2);
        random.shuffle(&mut paths);
        paths.iter_mut().filter(|_| random.bool()).for_each(|path| *path = path.reversed());
    }
}

fn fine() -> Rules {
    Rules::within(0.005)
}

fn wide(gap: f64) -> Rules {
    Rules { gap, ..fine() }
}

#[test]
fn a_contour_keeps_the_direction_of_its_first_path() {
    let sides = [line((1., 0.), (1., 1.)), line((0., 1.), (0., 0.)), line((1., 0.), (0., 0.))];
    let (paths, report) = joined_by(drawing(sides), Rules::within(0.0));
    let starts: Vec<Point> = paths[0].segments.iter().map(Segment::start).collect();
    assert_eq!(starts, [Point::Y, Point::ZERO, Point::X]);
    assert!(!paths[0].closed && report.paths == 2 && report.distance == 0.0);
}

#[test]
fn stubs_and_branches_do_not_keep_a_loop_open() {
    let mut paths = exploded([rectangle(0., 0., 40., 20.)]);
    paths.extend([
        line((0., 0.), (-15., 0.)),
        line((20., 0.), (20., 5.)),
        line((40., 20.), (37., 16.)),
    ]);
    check(paths, fine(), &[4], &[1, 1, 1], 145.0);
    // One side is drawn far past the corner.
    let mut paths = exploded([rectangle(0., 0., 40., 20.)]);
    paths[0] = line((-15., 0.), (40., 0.));
    check(paths, fine(), &[4], &[1], 135.0);
}

#[test]
fn overlaps_are_drawn_once() {
    let mut paths = exploded([rectangle(0., 0., 100., 50.)]);
    paths.extend([line((0., 0.), (40., 0.)), line((30., 50.001), (60., 49.999))]);
    check(paths, fine(), &[4], &[], 300.0);
    check(vec![line((0., 0.), (6., 0.)), line((4., 0.), (9., 0.))], fine(), &[], &[2], 9.0);
    check(
        vec![arc((0., 0.), 5., 0., TAU), arc((0., 0.), 5., 1., 2.)],
        fine(),
        &[1],
        &[],
        10.0 * PI,
    );
    check(vec![arc((0., 0.), 5., 0., 4.), arc((0., 0.), 5., 3., 4.)], fine(), &[1], &[], 10.0 * PI);
    check(vec![polygon(&[(0., 0.), (7., 0.)])], fine(), &[], &[1], 7.0);

    let wave = Bezier::new([(0., 0.), (10., 20.), (20., -20.), (30., 0.)]).unwrap();
    let (part, whole) = (Path::from(wave.part(0.2, 0.7)), Path::from(wave));
    let length = path_length(&whole);
    check(vec![part, whole], fine(), &[], &[1], length);
}

#[test]
fn duplicates_go_but_contours_stay_whole() {
    let paths = vec![
        line((1., 1.), (1., 0.)),
        rectangle(0., 0., 1., 1.),
        rectangle(0.001, 0., 1., 1.),
        rectangle(1., 0., 1., 1.),
        arc((5., 5.), 0.7, 0., TAU),
        arc((5., 5.001), 0.7, 1., TAU),
        arc((9., 0.1), 0.3, 0.2, 1.1),
        arc((9., 0.1), 0.3, 1.3, -1.1),
    ];
    assert_eq!(joined_by(drawing(paths.clone()), fine()).1.duplicates, 4);
    check(paths, fine(), &[1, 4, 4], &[1], 8.33 + 1.4 * PI);
}

#[test]
fn equal_control_points_with_other_weights_are_no_duplicate() {
    let conic = |weight| Bezier::rational([(0., 0.), (1., 1.), (2., 0.)], vec![1.0, weight, 1.0]);
    let conics = [0.5, 2.0].map(|weight| Path::from(conic(weight).unwrap()));
    assert_eq!(joined_by(drawing(conics), fine()).1.duplicates, 0);
}

#[test]
fn parts_that_share_edges_all_stay_closed() {
    let cell = |i: u32| rectangle(f64::from(i % 3), f64::from(i / 3), 1., 1.);
    check(exploded((0..9).map(cell)), fine(), &[4; 9], &[], 36.0);
    check(exploded((0..9).chain(0..9).map(cell)), fine(), &[4; 9], &[], 36.0);
    check(exploded((0..9).filter(|&i| i != 4).map(cell)), fine(), &[4; 8], &[], 32.0);
    check(exploded((0..9).step_by(2).map(cell)), fine(), &[4; 5], &[], 20.0);
    check(
        exploded([rectangle(0., 0., 4., 4.), rectangle(4., 1., 2., 2.)]),
        fine(),
        &[4, 4],
        &[],
        24.0,
    );
    // Drawn once, the line between two parts is cut once.
    let mut halved = exploded([rectangle(0., 0., 4., 2.)]);
    halved.push(line((2., 0.), (2., 2.)));
    check(halved, fine(), &[4], &[1], 14.0);
}

#[test]
fn seams_between_circles_stay_open_however_often_all_is_drawn() {
    let halves = [1., 2.].into_iter().flat_map(|r| [0., PI].map(|from| arc((0., 0.), r, from, PI)));
    let once: Vec<Path> =
        halves.chain([line((1., 0.), (2., 0.)), line((-1., 0.), (-2., 0.))]).collect();
    check([once.clone(), once.clone()].concat(), fine(), &[1, 1], &[1, 1], 2.0 + 6.0 * PI);
    check(once, fine(), &[1, 1], &[1, 1], 2.0 + 6.0 * PI);
}

#[test]
fn a_polygon_in_a_circle_is_no_ring_of_slivers() {
    let arcs = (0..6).map(|i| Arc::circular(Point::ZERO, 1.0, f64::from(i) * PI / 3.0, PI / 3.0));
    let paths = arcs.flat_map(|arc| [Segment::Line(arc.start(), arc.end()), arc.into()]);
    check(paths.map(Path::from).collect(), fine(), &[1, 6], &[], 6.0 + TAU);
}

#[test]
fn overshoots_are_trimmed_and_short_sides_extended_to_the_corner() {
    for (by, rules) in
        [0.05, 0.09, -0.05].into_iter().flat_map(|by| [(by, wide(0.1)), (by, Rules::within(0.1))])
    {
        let sides = [
            line((-by, 0.), (100. + by, 0.)),
            line((100., -by), (100., 50. + by)),
            line((100. + by, 50.), (-by, 50.)),
            line((0., 50. + by), (0., -by)),
        ];
        let (paths, report) = joined_by(drawing(sides), rules);
        assert!(is_within(&paths, &[rectangle(0., 0., 100., 50.)], 1e-9) && paths.len() == 1);
        assert!(paths[0].closed && paths[0].segments.len() == 4);
        assert!((report.distance - by.abs()).abs() < 1e-9, "{by}: {report:?}");
    }
    let mut one_side = exploded([rectangle(0., 0., 40., 20.)]);
    one_side[0] = line((-0.08, 0.), (40., 0.));
    check(one_side, wide(0.1), &[4], &[], 120.0);
}

#[test]
fn a_wide_gap_in_line_is_bridged_and_spoils_no_thin_contour() {
    let halves = || vec![line((0., 0.), (1., 0.)), line((1.2, 0.), (2., 0.))];
    check(halves(), wide(0.1), &[], &[1, 1], 1.8);
    check(halves(), wide(0.2), &[], &[3], 2.0);
    assert!((joined_by(drawing(halves()), wide(0.3)).1.distance - 0.1).abs() < 1e-12);
    check(
        exploded([rectangle(0., 0., 30., 0.05)]),
        Rules { near: 0.1, ..wide(1.0) },
        &[4],
        &[],
        60.1,
    );
    check(
        vec![arc((0., 0.), 5., 0., TAU), arc((0., 0.), 5.5, 0., TAU)],
        wide(1.0),
        &[1, 1],
        &[],
        21.0 * PI,
    );
}

#[test]
fn segments_shorter_than_the_gap_keep_their_order() {
    let step = |i: i32| line((f64::from(i), 0.0), (f64::from(i + 1), 0.0));
    let (paths, report) = joined_by(drawing([3, 0, 4, 2, 1].map(step)), wide(3.5));
    assert_eq!(paths, [Path::new((0..5).flat_map(|i| step(i).segments))]);
    assert_eq!(report.distance, 0.0);
}

#[test]
fn a_doubled_outline_of_tiny_facets_is_one_contour() {
    let ring = |count: u32| {
        let angles = (0..count).map(|i| TAU * f64::from(i) / f64::from(count));
        polygon(&angles.map(|angle| (0.2 * angle.cos(), 0.2 * angle.sin())).collect::<Vec<_>>())
    };
    for paths in [vec![ring(400), ring(517)], exploded([ring(400), ring(400)])] {
        let (closed, open, length) = census(paths, fine());
        assert!(closed.len() == 1 && open.is_empty() && (length - 0.2 * TAU).abs() < 0.01);
    }
}

#[test]
fn slivers_and_dots_go() {
    let repeated = polygon(&[(0., 0.), (4., 0.), (4., 0.), (4., 1.999), (3.999, 2.), (0., 2.)]);
    check(vec![repeated.clone()], fine(), &[4], &[], 12.0);
    check(exploded([repeated]), fine(), &[4], &[], 12.0);
    let specks = [line((0., 0.), (0., 0.)), line((1., 0.), (1.001, 0.))];
    let (paths, report) = joined_by(drawing(specks.clone()), fine());
    assert_eq!((&paths[..], report.dots), (&specks[1..], 1));
}

#[test]
fn colours_close_a_loop_together_only_on_one_layer() {
    let painted = |paths: Vec<Path>, red: &[usize]| {
        let mut drawing = drawing(paths);
        red.iter().for_each(|&i| drawing.shapes[i].style.stroke = Some(Color(255, 0, 0)));
        drawing
    };
    let mut mixed = painted(exploded([rectangle(0., 0., 4., 2.)]), &[0, 2]);
    let (paths, report) = joined_by(mixed.clone(), Rules { across_colours: false, ..fine() });
    assert_eq!((paths.len(), report.kept_apart), (4, 4));
    let mut layered = mixed.clone();
    layered.shapes[0].layer = Some(0);
    assert!(joined_by(layered, fine()).0.iter().all(|path| !path.closed));
    assert_eq!(join(&mut mixed, fine()).mixed, 1);
    assert!(mixed.shapes.len() == 1 && mixed.shapes[0].style.stroke.is_some());

    let twice = exploded([rectangle(0., 0., 4., 2.), rectangle(0., 0., 4., 2.)]);
    let (paths, report) = joined_by(painted(twice, &[0, 1, 2, 3]), fine());
    assert_eq!((paths.len(), report.kept_apart, report.mixed), (2, 2, 0));
}

#[test]
fn a_fill_with_a_hole_is_left_alone_where_fills_show() {
    let mut ring = drawing([rectangle(0., 0., 4., 4.), rectangle(1., 1., 1., 1.)]);
    ring.shapes[0].paths.push(rectangle(1., 1., 1., 1.));
    ring.shapes.iter_mut().for_each(|shape| shape.style.fill = Some(Color(0, 0, 0)));
    assert_eq!(joined_by(ring.clone(), Rules { keeps_fills: true, ..fine() }).0.len(), 3);
    assert_eq!(joined_by(ring, fine()).0.len(), 2);
}

#[test]
fn shuffled_doubled_and_nudged_rings_close() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut paths = Vec::new();
        for (ring, side) in (0..4).flat_map(|ring| (0..6).map(move |side| (ring, side))) {
            let kind = random.u8(..4);
            for _ in 0..random.u8(1..4) {
                let centre =
                    Point::xy(f64::from(ring) * 3.0 + random.f64() * 2e-3, random.f64() * 2e-3);
                let arc = Arc::circular(centre, 1.0, f64::from(side) * PI / 3.0, PI / 3.0);
                let path: Path = match kind {
                    0 => Segment::Line(arc.start(), arc.end()).into(),
                    1 => arc.to_spline().into(),
                    _ => arc.into(),
                };
                paths.push(if random.bool() { path.reversed() } else { path });
            }
        }
        random.shuffle(&mut paths);
        let (rings, report) = joined_by(drawing(paths), fine());
        assert!(report.distance <= 1.5 * fine().gap, "{seed}: {report:?}");
        assert_eq!(rings.len(), 4, "{seed}");
        assert!(rings.iter().all(|ring| ring.closed && [1, 6].contains(&ring.segments.len())));
    }
}

/// Curves between the points of a coarse grid, nudged by up to the gap, meet in every way there is.
#[test]
fn any_tangle_stays_within_the_distance_and_the_limit() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let nudge = [0.0, 1e-7, 0.02, 0.1][random.usize(..4)];
        let point = |random: &mut fastrand::Rng| {
            let mut along = || f64::from(random.u8(..4)) + nudge * random.f64();
            Point::xy(along(), along())
        };
        let mut paths = Vec::new();
        for _ in 0..random.usize(1..20) {
            let [a, b, c] = [(); 3].map(|()| point(&mut random));
            let quarters = |random: &mut fastrand::Rng| f64::from(random.i8(-4..5)) * PI / 2.0;
            paths.push(match random.u8(..8) {
                0 => Arc::circular(a, 1.0, quarters(&mut random), quarters(&mut random)).into(),
                1 => Arc::new(a, Point::X * 2.0, Point::Y, 0.0, quarters(&mut random)).into(),
                2 => Bezier::polynomial([a, b + Point::xy(0.3, 0.4), c]).into(),
                3 => Path::new([Segment::Line(a, b), Segment::Line(b, c)]).closed(),
                _ => Segment::Line(a, b).into(),
            });
        }
        let rules =
            Rules { gap: [0.05, 0.3][random.usize(..2)], limit: 0.15, ..Rules::within(0.05) };
        println!("seed {seed}");
        assert!(joined_by(drawing(paths), rules).1.distance <= rules.limit);
    }
}
