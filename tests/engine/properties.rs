//! What must hold for every fit, checked against the oracle.

use curveport::{BoxRule, Continuity, Fitted, Path, Point, Segment, fit};

use crate::cases::{Case, case};
use crate::oracle::{Sampled, Span, control_points, heading, spans};

type Check = Result<(), String>;

fn require(holds: bool, fault: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(fault()) }
}

pub fn check(case: &Case) -> Check {
    let fitted = fit(&case.path, &case.options).map_err(|error| format!("refused: {error}"))?;
    let source = Sampled::of(&case.path);
    check_distance(case, &fitted, &source)?;
    let noise = noise(&source);
    let polynomial =
        |segment: &Segment| segment.beziers().iter().all(|piece| piece.weights().is_none());
    let low = |segment: &Segment| segment.degree() <= case.options.degree && polynomial(segment);
    require(fitted.path.segments().iter().all(low), || "a curve is above the degree".into())?;
    check_ends(case, &fitted, noise)?;
    check_box(case, &fitted, &source, noise)?;
    if case.smooth { check_joins(case, &fitted.path, noise) } else { Ok(()) }
}

fn noise(source: &Sampled) -> f64 {
    1e-14 * source.points().map(Point::length).fold(0.0, f64::max)
}

fn check_distance(case: &Case, fitted: &Fitted, source: &Sampled) -> Check {
    let (result, noise) = (Sampled::of(&fitted.path), noise(source));
    require(fitted.distance <= case.options.tolerance, || {
        format!("the bound is {}", fitted.distance)
    })?;
    for (from, to) in [(source, &result), (&result, source)] {
        let stray = from.stray_from(to, fitted.distance + noise);
        require(stray.is_none(), || format!("{stray:?} is beyond the bound {}", fitted.distance))?;
    }
    Ok(())
}

fn all_points(path: &Path) -> Vec<Point> {
    path.segments().iter().flat_map(control_points).collect()
}

fn check_ends(case: &Case, fitted: &Fitted, noise: f64) -> Check {
    let (mut before, mut after) = (all_points(&case.path), all_points(&fitted.path));
    let keeps_tangents = case.options.degree > 1 && case.options.continuity != Continuity::C0;
    // A seam that is smooth to a thousandth can only become smoother if its tangents meet.
    let asks_more =
        matches!(case.options.continuity, Continuity::C1 | Continuity::G2 | Continuity::C2);
    let seam = heading(before.iter().copied()).zip(heading(before.iter().rev().copied()));
    let kink = seam
        .filter(|_| asks_more && before.first() == before.last())
        .map(|(out, back)| (out + back).length());
    let evening = kink.filter(|&kink| kink < 1e-3).unwrap_or(0.0);
    for _ in 0..if before.is_empty() { 0 } else { 2 } {
        require(before[0] == after[0], || "an end moved".into())?;
        if let (true, Some(was)) = (keeps_tangents, heading(before.iter().copied())) {
            let now = heading(after.iter().copied()).unwrap_or_default();
            let leg = after
                .iter()
                .map(|point| point.distance(after[0]))
                .find(|&leg| leg > 0.0)
                .unwrap_or(1.0);
            let slack =
                if case.options.separate_curves { 2e-4 } else { 1e-6 } + evening + noise / leg;
            require(was.distance(now) <= slack, || {
                format!("an end tangent turned by {:e}", was.distance(now))
            })?;
        }
        before.reverse();
        after.reverse();
    }
    Ok(())
}

fn check_box(case: &Case, fitted: &Fitted, source: &Sampled, noise: f64) -> Check {
    let (corners, slack): (Vec<Point>, f64) = match case.options.box_rule {
        Some(BoxRule::Hull) if case.kind != "arc" => (all_points(&case.path), noise),
        Some(BoxRule::Tight) => {
            let bounds = case.path.bounds();
            let inside = |point: Point| {
                (0..3)
                    .all(|a| point[a] >= bounds.min[a] - noise && point[a] <= bounds.max[a] + noise)
            };
            require(source.points().all(inside), || {
                "the tight box misses part of the curve".into()
            })?;
            (vec![bounds.min, bounds.max], noise)
        }
        _ => return Ok(()),
    };
    let inside = |point: &Point| {
        (0..3).all(|a| {
            corners.iter().any(|c| c[a] <= point[a] + slack)
                && corners.iter().any(|c| c[a] >= point[a] - slack)
        })
    };
    let outside = all_points(&fitted.path).into_iter().find(|point| !inside(point));
    require(outside.is_none(), || format!("{outside:?} is outside the box"))
}

/// The first two derivatives at one end of a polynomial span, from differences of de Boor points.
fn derivatives(span: &Span, side: usize) -> [Point; 2] {
    let Span::Spline(control, knots) = span else { unreachable!() };
    let (mut control, mut knots) = (control.clone(), knots.clone());
    [(); 2].map(|()| {
        let degree = control.len() - 1;
        if degree == 0 {
            return Point::ZERO;
        }
        let slope = |i: usize| {
            (control[i + 1].0 - control[i].0) * (degree as f64 / (knots[i + degree] - knots[i]))
        };
        control = (0..degree).map(|i| (slope(i), 1.0)).collect();
        knots = knots[1..knots.len() - 1].to_vec();
        if degree == 1 {
            control[0].0
        } else {
            Span::Spline(control.clone(), knots.clone()).at(side as f64)
        }
    })
}

fn check_joins(case: &Case, fitted: &Path, noise: f64) -> Check {
    use Continuity::{C0, C1, C2, G2, Keep};
    let (options, spans) = (&case.options, spans(fitted));
    if options.degree == 1 || options.continuity == C0 {
        return Ok(());
    }
    let one_parameter = matches!(fitted.segments(), [Segment::Spline(_)]);
    let asked = match options.continuity {
        Keep if case.smooth_loop && options.degree > 2 => C2,
        Keep if case.smooth_loop => C1,
        asked => asked,
    };
    for i in 0..spans.len() - usize::from(!case.smooth_loop) {
        let pair = [&spans[i], &spans[(i + 1) % spans.len()]];
        let [[v0, a0], [v1, a1]] = [derivatives(pair[0], 1), derivatives(pair[1], 0)];
        let shortest = pair
            .map(|span| span.at(0.0).distance(span.at(1.0)))
            .into_iter()
            .fold(f64::INFINITY, f64::min);
        let slack = if options.separate_curves { 3e-4 } else { 1e-6 } + 100.0 * noise / shortest;
        let (t0, t1) = (v0 / v0.length(), v1 / v1.length());
        require(t0.distance(t1) <= slack, || {
            format!("join {i} has a kink of {:e}", t0.distance(t1))
        })?;
        let bend = |v: Point, a: Point| (a - v * (a.dot(v) / v.dot(v))) / v.dot(v);
        let agree =
            |a: Point, b: Point, floor: f64| a.distance(b) <= 10.0 * slack * (a.length() + floor);
        if matches!(asked, G2 | C2) {
            require(agree(bend(v0, a0), bend(v1, a1), shortest.recip()), || {
                format!("join {i} is not G2")
            })?;
        }
        if one_parameter && matches!(asked, C1 | C2) {
            require(agree(v0, v1, 0.0), || format!("join {i} is not C1"))?;
            require(asked == C1 || agree(a0, a1, v0.dot(v0) / shortest), || {
                format!("join {i} is not C2")
            })?;
        }
    }
    Ok(())
}

/// `CURVEPORT_SWEEP=1000000` runs the long sweep.
#[test]
fn random_and_degenerate_curves_keep_every_promise() {
    let count: u64 = std::env::var("CURVEPORT_SWEEP").map_or(3000, |count| count.parse().unwrap());
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let fault = |seed: u64| {
        let case = case(seed);
        check(&case).err().map(|fault| format!("seed {seed} ({}): {fault}", case.kind))
    };
    let faults: Vec<String> = std::thread::scope(|scope| {
        let share = |first: usize| {
            scope.spawn(move || {
                (first as u64..count).step_by(threads).filter_map(fault).collect::<Vec<_>>()
            })
        };
        let workers: Vec<_> = (0..threads).map(share).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{} of {count} failed:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn a_range_of_a_few_rounding_errors_is_fitted_truly_or_refused() {
    let mut outcomes = [0, 0];
    for seed in 0..300 {
        let case = case(seed);
        let step = f64::EPSILON * (1 << (seed % 10)) as f64;
        let partition = (0..=case.path.segments().len()).map(|i| 1.0 + step * i as f64).collect();
        let fitted = fit(&case.path.clone().with_partition(partition).unwrap(), &case.options);
        outcomes[usize::from(fitted.is_ok())] += 1;
        let Ok(fitted) = fitted else { continue };
        assert_eq!(check_distance(&case, &fitted, &Sampled::of(&case.path)), Ok(()), "seed {seed}");
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}
