//! Flattened and rounded curves to cubics, beside kurbo's `simplify_bezpath` and paper.js's `simplify`.
//!
//! Neither peer keeps its tolerance, so each curve is fitted at the distance that the peer truly
//! reached on it. Run with `cargo bench --bench simplify`, after `npm install paper` in a folder whose
//! `node_modules` is on `NODE_PATH`.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use curveport::{Bezier, Effort, FitOptions, Path, Segment, fit};
use kurbo::simplify::{SimplifyOptions, simplify_bezpath};
use kurbo::{BezPath, CubicBez, Line, ParamCurve, ParamCurveNearest, PathEl, Point, Vec2};

const CURVES: usize = 20;
const TOLERANCE: f64 = 0.05;
const ROUNDS: usize = 5;

/// Cubics for each curve, and the least seconds for all of them.
type Outcome = (Vec<Vec<CubicBez>>, f64);

/// Points about `step` apart on a winding curve 300 long, rounded to `decimals`. It has no corners,
/// since paper.js knows of none.
fn polyline(random: &mut fastrand::Rng, step: f64, decimals: i32) -> Vec<Point> {
    let waves: Vec<[f64; 3]> = (0..4)
        .map(|_| [1.2 * random.f64(), 0.02 + 0.1 * random.f64(), 7.0 * random.f64()])
        .collect();
    let (mut at, scale) = (Point::ZERO, 10f64.powi(decimals));
    let next = |i: usize| {
        let heading =
            waves.iter().map(|[size, rate, phase]| size * (rate * step * i as f64 + phase).sin());
        at += Vec2::from_angle(heading.sum()) * step;
        Point::new((at.x * scale).round() / scale, (at.y * scale).round() / scale)
    };
    (0..(300.0 / step) as usize).map(next).collect()
}

fn quickest<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let timed = |_| {
        let start = Instant::now();
        (work(), start.elapsed().as_secs_f64())
    };
    (0..ROUNDS).map(timed).min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are rounds")
}

fn with_kurbo(curves: &[Vec<Point>]) -> Option<Outcome> {
    // By default each turn above 0.001 is a corner, which leaves a polyline as it is.
    let options = SimplifyOptions::default().angle_thresh(1.0);
    let simplified = |points: &Vec<Point>| {
        let lines = points[1..].iter().copied().map(PathEl::LineTo);
        let path: BezPath = simplify_bezpath(
            [PathEl::MoveTo(points[0])].into_iter().chain(lines),
            TOLERANCE,
            &options,
        );
        path.segments().map(|segment| segment.to_cubic()).collect()
    };
    Some(quickest(|| curves.iter().map(simplified).collect()))
}

fn with_paper(curves: &[Vec<Point>]) -> Option<Outcome> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/simplify-paper.cjs");
    let mut node = Command::new("node");
    node.args([script, &TOLERANCE.to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut node = node.spawn().ok()?;
    let line = |points: &Vec<Point>| {
        points.iter().map(|p| format!("{} {} ", p.x, p.y)).collect::<String>()
    };
    let text = curves.iter().map(line).collect::<Vec<_>>().join("\n");
    node.stdin.take()?.write_all(text.as_bytes()).ok()?;
    let text = String::from_utf8(node.wait_with_output().ok()?.stdout).ok()?;
    let numbers =
        |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<f64>>();
    let cubic = |n: &[f64]| CubicBez::new((n[0], n[1]), (n[2], n[3]), (n[4], n[5]), (n[6], n[7]));
    let mut lines = text.lines().map(numbers);
    let seconds = *lines.next()?.first()?;
    Some((lines.map(|line| line.chunks(8).map(cubic).collect()).collect(), seconds))
}

/// The Hausdorff distance, from samples and kurbo's nearest points.
fn distance(points: &[Point], cubics: &[CubicBez]) -> f64 {
    let edges: Vec<Line> = points.windows(2).map(|edge| Line::new(edge[0], edge[1])).collect();
    let least = |squares: &mut dyn Iterator<Item = f64>| squares.fold(f64::INFINITY, f64::min);
    let to_cubics = |point: Point| {
        let is_near = |cubic: &&CubicBez| {
            cubic.eval(0.5).distance(point) <= 2.0 * cubic.p0.distance(cubic.p3) + 1.0
        };
        least(
            &mut cubics.iter().filter(is_near).map(|cubic| cubic.nearest(point, 1e-5).distance_sq),
        )
    };
    let to_edges =
        |point: Point| least(&mut edges.iter().map(|edge| edge.nearest(point, 0.0).distance_sq));
    let on_edges = edges.iter().flat_map(|edge| [edge.p0, edge.eval(0.5)]);
    let on_cubics =
        cubics.iter().flat_map(|cubic| (0..16).map(|i| cubic.eval(f64::from(i) / 16.0)));
    on_edges.map(to_cubics).chain(on_cubics.map(to_edges)).fold(0.0, f64::max).sqrt()
}

fn compare(name: &str, peer: &str, curves: &[Vec<Point>], (theirs, peer_seconds): Outcome) {
    let job = |(points, cubics): (&Vec<Point>, &Vec<CubicBez>)| {
        let line = |edge: &[Point]| {
            Segment::Line((edge[0].x, edge[0].y).into(), (edge[1].x, edge[1].y).into())
        };
        let mut options = FitOptions::new(3, distance(points, cubics));
        (options.simplify, options.separate_curves) = (true, true);
        (Path::new(points.windows(2).map(line)), options)
    };
    let mut jobs: Vec<(Path, FitOptions)> = curves.iter().zip(&theirs).map(job).collect();
    let mean = jobs.iter().map(|job| job.1.tolerance).sum::<f64>() / jobs.len() as f64;
    print!("| {name} | {peer} | {mean:.3} |");
    for effort in [Effort::Compact, Effort::Fast] {
        jobs.iter_mut().for_each(|job| job.1.effort = effort);
        let one = |(path, options): &(Path, FitOptions)| {
            fit(path, options).expect("the tolerance is in reach").path
        };
        let (ours, seconds) = quickest(|| jobs.iter().map(one).collect::<Vec<_>>());
        let count = ours.iter().flat_map(Path::beziers).collect::<Vec<Bezier>>().len();
        let peer_count: usize = theirs.iter().map(Vec::len).sum();
        print!(" {:.2} | {:.2} |", count as f64 / peer_count as f64, seconds / peer_seconds);
    }
    println!();
}

fn main() {
    println!(
        "| input | peer | its mean distance | `compact`: cubics | time | `fast`: cubics | time |"
    );
    println!("|---|---|---|---|---|---|---|");
    let mut random = fastrand::Rng::with_seed(1);
    for (name, step, decimals) in [("faceted", 0.8, 4), ("dense and rounded", 0.2, 2)] {
        let curves: Vec<_> = (0..CURVES).map(|_| polyline(&mut random, step, decimals)).collect();
        for (peer, outcome) in [("kurbo", with_kurbo(&curves)), ("paper.js", with_paper(&curves))] {
            match outcome {
                Some(outcome) => compare(name, peer, &curves, outcome),
                None => eprintln!("{peer} could not be run"),
            }
        }
    }
}
