//! The fit of one surface, judged by dense sampling of the definition.

use curveport::{
    Bounds, BoxRule, Continuity, Effort, ErrorKind, FitOptions, FittedSurface, Point, fit_surface,
};

use crate::oracle::{Net, clamped, dome, largest, revolved, table};

/// Fits, and checks the degree and that the sampled distance is within the proven one.
fn checked(net: &Net, options: &FitOptions) -> (Net, FittedSurface) {
    let fitted = fit_surface(&net.surface().unwrap(), options).unwrap();
    let result = Net::of(&fitted.surface);
    assert!(result.degrees.iter().all(|&d| d <= options.degree) && result.weights.is_none());
    let sampled = largest(47, |s, t| net.at(s, t).distance(result.at(s, t)));
    let rounding = 1e-13 * net.rows[0][0].length().max(1.0);
    assert!(sampled <= fitted.distance + rounding, "{sampled} > {}", fitted.distance);
    assert!(fitted.distance <= options.tolerance);
    (result, fitted)
}

fn hemisphere() -> Net {
    revolved(&[(10.0, 0.0), (10.0, 10.0), (0.0, 10.0)], &[1.0, 0.5_f64.sqrt(), 1.0])
}

#[test]
fn the_bound_is_close_to_the_distance_and_corners_stay() {
    let (result, fitted) = checked(&dome(), &FitOptions::new(3, 0.01));
    let sampled = largest(150, |s, t| dome().at(s, t).distance(result.at(s, t)));
    assert!(fitted.distance <= 1.02 * sampled, "{} for {sampled}", fitted.distance);
    for (s, t) in [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)] {
        assert_eq!(result.at(s, t), dome().at(s, t));
    }
}

#[test]
fn normals_turn_by_no_more_than_half_a_degree_and_as_reported() {
    let (result, fitted) = checked(&dome(), &FitOptions::new(3, 0.03));
    let turn = |s, t| dome().normal(s, t, 1e-7).distance(result.normal(s, t, 1e-7));
    let sampled = largest(60, |s, t| turn(s * 0.999_999, t * 0.999_999));
    assert!(fitted.angle <= 0.5_f64.to_radians());
    assert!((sampled / fitted.angle - 1.0).abs() < 0.15, "{sampled} and {}", fitted.angle);
}

#[test]
fn an_elevated_surface_is_lowered_exactly() {
    // The Bernstein coefficients of s, of s² and of s³ at degree 5.
    let power = |i: usize, n: usize| {
        (0..n).map(|k| (i as f64 - k as f64) / (5 - k) as f64).product::<f64>()
    };
    let point = |i, j| Point::new(power(i, 1), power(j, 1), power(i, 3) * power(j, 2));
    let (result, fitted) = checked(&Net::bezier(table([6, 6], point)), &FitOptions::new(3, 0.1));
    assert_eq!((result.degrees, fitted.surface.counts()), ([3, 2], [4, 3]));
    assert!(fitted.distance < 1e-12);
}

#[test]
fn an_accepted_surface_stays() {
    let surface = dome().surface().unwrap();
    assert_eq!(fit_surface(&surface, &FitOptions::new(5, 0.1)).unwrap().surface, surface);
}

#[test]
fn a_hemisphere_keeps_its_pole_and_its_smooth_seam() {
    let (result, _) = checked(&hemisphere(), &FitOptions::new(3, 0.001));
    assert!(largest(40, |s, t| (result.at(s, t).length() - 10.0).abs()) <= 0.001);
    assert!(result.rows.iter().all(|row| row[row.len() - 1] == Point::new(0.0, 0.0, 10.0)));
    assert!(result.rows.iter().all(|row| row[row.len() - 2].z == 10.0), "the top is level");
    assert_eq!(result.rows[0], result.rows[result.rows.len() - 1]);
    for t in [0.1, 0.5, 0.8] {
        assert!(result.normal(0.0, t, 1e-7).distance(result.normal(1.0, t, -1e-7)) < 1e-5);
    }
}

#[test]
fn a_periodic_surface_stays_closed() {
    let point = |i: usize, j: usize| {
        let (angle, radius) =
            (std::f64::consts::TAU * (i % 7) as f64 / 7.0, 5.0 + (i % 7 % 3) as f64);
        Point::new(radius * angle.cos(), radius * angle.sin(), 4.0 * j as f64)
    };
    let knots = [(0..18).map(f64::from).collect(), clamped(1, &[])];
    let tube = Net { degrees: [5, 1], knots, rows: table([12, 2], point), weights: None };
    let (result, _) = checked(&tube, &FitOptions::new(3, 0.001));
    assert_eq!(result.rows[0], result.rows[result.rows.len() - 1]);
    assert_eq!(result.rows[0].len(), 2, "a ruled surface stays ruled");
    assert!(result.normal(0.0, 0.5, 1e-8).distance(result.normal(1.0, 0.5, -1e-8)) < 1e-5);
}

#[test]
fn weights_count_between_borders_that_are_polynomial() {
    // Both borders are single points, so only the weights make the rulings differ.
    let rows = table([2, 4], |i, _| Point::new(i as f64, 2.0 * i as f64, 0.0));
    let weights = Some(vec![vec![0.8, 1.4, 0.7, 1.6], vec![1.5, 0.7, 1.2, 0.9]]);
    let (_, fitted) = checked(&Net { weights, ..Net::bezier(rows) }, &FitOptions::new(3, 0.01));
    assert!(fitted.surface.points().len() < 100);
    assert_eq!(fitted.angle, 0.0, "a surface without area has no normal");
}

#[test]
fn a_crease_stays_sharp() {
    let height = |i: usize| [0., 1., 0., 2., 5., 2., 0., 1., 0.][i];
    let rows = table([9, 2], |i, j| Point::new(i as f64, 5.0 * j as f64, height(i)));
    let roof = Net {
        degrees: [4, 1],
        knots: [clamped(4, &[0.5; 4]), clamped(1, &[])],
        rows,
        weights: None,
    };
    let (result, _) = checked(&roof, &FitOptions::new(3, 0.01));
    assert!(result.at(0.5, 0.5).distance(Point::new(4.0, 2.5, 5.0)) < 1e-6);
    for step in [1e-7, -1e-7] {
        assert!(result.normal(0.5, 0.5, step).distance(roof.normal(0.5, 0.5, step)) < 1e-4);
    }
}

#[test]
fn c2_leaves_only_simple_knots_and_g1_keeps_the_normals_at_the_border() {
    let mut options = FitOptions::new(3, 0.01);
    options.continuity = Continuity::C2;
    let knots = checked(&hemisphere(), &options).0.knots[0].clone();
    assert!(knots[3..knots.len() - 3].windows(2).all(|pair| pair[0] < pair[1]), "{knots:?}");

    options.continuity = Continuity::G1;
    let flat = |i: usize, j: usize| Point::new(2.0 * i as f64, 2.0 * j as f64, 0.0);
    let mut tangent = dome();
    tangent.rows[1] = (0..6).map(|j| flat(1, j)).collect();
    let (result, _) = checked(&tangent, &options);
    assert!(result.rows[..2].iter().flatten().all(|point| point.z == 0.0));

    (options.degree, options.continuity) = (1, Continuity::G1);
    assert!(fit_surface(&dome().surface().unwrap(), &options).is_err());
}

#[test]
fn control_points_stay_in_the_box() {
    let top = largest(200, |s, t| dome().at(s, t).z);
    let highest = |net: &Net| net.rows.iter().flatten().map(|point| point.z).fold(0.0, f64::max);
    let mut options = FitOptions::new(3, 0.01);
    assert!(highest(&checked(&dome(), &options).0) > top + 0.01);
    options.box_rule = Some(BoxRule::Tight);
    assert!(highest(&checked(&dome(), &options).0) <= top + 1e-4);

    options.box_rule = Some(BoxRule::Given(Bounds::xy(0.0, 0.0, 5.0, 10.0)));
    let error = fit_surface(&dome().surface().unwrap(), &options).unwrap_err();
    assert!(error.kind() == ErrorKind::Constraint && error.cause().contains("leaves the box"));
}

#[test]
fn broken_nets_are_refused_with_the_cause() {
    let cause = |change: fn(&mut Net)| {
        let mut net = hemisphere();
        change(&mut net);
        net.surface().unwrap_err().cause().to_owned()
    };
    assert_eq!(cause(|net| net.rows[4].truncate(2)), "row 5 has 2 control points, not 3");
    assert!(cause(|net| net.knots[0][4] = 0.1).starts_with("in u, the knots fall"));
    assert!(cause(|net| net.knots[1].push(1.0)).starts_with("in v, 3 control points"));
    assert!(cause(|net| net.weights.as_mut().unwrap()[2][1] = -1.0).contains("weight"));
    assert!(cause(|net| net.rows[1][1].z = f64::NAN).contains("NaN"));
    assert!(cause(|net| net.rows.clear()).contains("no control points"));
}

/// Any degrees, uneven and repeated knots, weights, poles, seams, and places far from the origin.
fn random_net(random: &mut fastrand::Rng) -> Net {
    let degrees = [random.usize(1..=7), random.usize(1..=5)];
    let knots = degrees.map(|degree| {
        let mut inner = Vec::new();
        for _ in 0..random.usize(0..4) {
            let knot = 0.02 + 0.96 * random.f64();
            inner.extend(vec![knot; if random.bool() { 1 } else { random.usize(1..=degree) }]);
        }
        inner.sort_by(f64::total_cmp);
        clamped(degree, &inner)
    });
    let shape = [0, 1].map(|axis| knots[axis].len() - degrees[axis] - 1);
    let (far, rough) = (10_f64.powi(random.i32(-1..5)), random.f64().powi(2));
    let mut rows = table(shape, |i, j| {
        let noise = Point::new(random.f64(), random.f64(), 2.0 * random.f64()) * rough;
        Point::new(i as f64 + far, j as f64, 0.0) + noise
    });
    match random.usize(0..6) {
        0 => rows[0] = vec![rows[0][0]; shape[1]],
        1 => rows[shape[0] - 1] = rows[0].clone(),
        _ => {}
    }
    let weights = (random.usize(0..3) == 0).then(|| table(shape, |_, _| 0.7 + random.f64()));
    Net { degrees, knots, rows, weights }
}

#[test]
fn random_surfaces_are_within_their_proven_distance() {
    for seed in crate::seeds(10) {
        println!("seed {seed}");
        let random = &mut fastrand::Rng::with_seed(seed);
        let net = random_net(random);
        let degree = [1, 2, 3, 3, 3, 4][random.usize(0..6)];
        let finest = if degree < 3 { 1.0 } else { 2.0 };
        let mut options = FitOptions::new(degree, 0.1 / 10_f64.powf(finest * random.f64()));
        let choices = [Continuity::C0, Continuity::Keep, Continuity::G1, Continuity::C2];
        options.continuity = choices[random.usize(0..=degree.min(3))];
        options.effort = if random.usize(0..4) == 0 { Effort::Fast } else { Effort::Compact };
        options.box_rule = (random.usize(0..5) == 0).then_some(BoxRule::Hull);
        checked(&net, &options);
    }
}
