use kurbo::{CubicBez, ParamCurveExtrema, QuadBez};

use super::*;
use crate::drawing::Master;
use crate::drawing::glyph::Role;
use crate::error::ErrorKind;
use crate::fit::{Accepts, Effort, Form};
use crate::geometry::Bounds;
use crate::measure::cubic::{Cubic, sampled_distance, span};

const SPEC: Spec = Spec {
    accepts: Accepts { degree: Some(2), ..Accepts::ANYTHING },
    tolerance: 1.0,
    continuity: Continuity::Keep,
    box_rule: None,
    effort: Effort::Compact,
    form: Form::Spline,
    same_parameter: false,
    simplify: None,
};

const QUARTER: Cubic =
    [Xy::new(300., 0.), Xy::new(300., 166.), Xy::new(166., 300.), Xy::new(0., 300.)];

/// An open contour of one cubic.
fn master(cubic: &Cubic) -> Master {
    let roles = [Role::Move, Role::Off, Role::Off, Role::Cubic];
    let nodes = cubic.iter().zip(roles).map(|(&Xy { x, y }, role)| Node { x, y, role }).collect();
    Master { name: "m".into(), nodes, ends: vec![4], advance: 0.0 }
}

fn fit(masters: Vec<Master>, spec: Spec) -> Result<(Vec<Master>, f64)> {
    let (glyph, distance) = GlyphFitter::new(spec).fit(&[Glyph::new("a", masters)])?.remove(0);
    Ok((glyph.masters, distance))
}

/// The outline as one spline. A line is a quadratic between two doubled points.
fn spline(master: &Master) -> Vec<Xy> {
    let points = master.nodes.iter().map(|&node| Xy::from(node));
    match master.nodes.iter().all(|node| node.is_on_curve()) {
        true => points.flat_map(|point| [point; 2]).collect(),
        false => points.collect(),
    }
}

/// Of all sizes; a coarse one is often retracted, straight, looped or cusped.
fn random_cubic(random: &mut fastrand::Rng, fractions: bool) -> Cubic {
    let (steps, step) = [(3, 1.0), (3, 70.0), (12, 1.0), (60, 1.0), (900, 1.0)][random.usize(..5)];
    let mut value =
        || f64::from(random.u32(..steps)) * step + if fractions { random.f64() } else { 0.0 };
    [(); 4].map(|()| Xy::new(value(), value()))
}

#[test]
fn any_cubic_lands_on_the_grid_within_its_bound_and_its_box() {
    let mut random = fastrand::Rng::with_seed(3);
    let point = |p: Xy| kurbo::Point::new(p.x, p.y);
    let mut polygons = 0;
    for round in 0..600 {
        let cubic = random_cubic(&mut random, round % 3 == 0);
        let effort = [Effort::Compact, Effort::Fast][round % 2];
        let tolerance = [0.75, 1.0, 2.048][random.usize(..3)];
        let (masters, bound) =
            fit(vec![master(&cubic)], Spec { effort, tolerance, ..SPEC }).unwrap();
        let (nodes, spline) = (&masters[0].nodes, spline(&masters[0]));
        assert!(
            bound <= tolerance && sampled_distance(&cubic, &spline) <= bound + 0.01,
            "{cubic:?}"
        );
        assert!(nodes.iter().all(|node| node.x.fract() == 0.0 && node.y.fract() == 0.0));
        let ends = [spline[0], spline[spline.len() - 1]];
        assert_eq!(
            ends,
            [cubic[0], cubic[3]].map(|p| Xy::new((p.x + 0.5).floor(), (p.y + 0.5).floor()))
        );
        assert!(
            nodes.iter().all(|&node| node.is_on_curve() || !ends.contains(&node.into())),
            "{cubic:?}"
        );
        let [a, b, c, d] = cubic.map(point);
        let source = CubicBez::new(a, b, c, d).bounding_box();
        let room = source.union(source.inflate(1e-6, 1e-6).round()).inflate(1e-5, 1e-5);
        for [a, b, c] in (0..spline.len() - 2).map(|k| span(&spline, k).map(point)) {
            assert!(room.contains_rect(QuadBez::new(a, b, c).bounding_box()), "{cubic:?}");
        }
        polygons += usize::from(nodes.iter().any(|node| node.role == Role::Added));
    }
    assert!(polygons <= 6, "{polygons} curves needed the last resort");
}

#[test]
fn a_whole_shift_moves_the_result() {
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..200 {
        let tenths = |p: Xy| Xy::new((p.x * 10.0).round() / 10.0, (p.y * 10.0).round() / 10.0);
        let cubic = random_cubic(&mut random, round % 2 == 0).map(tenths);
        let shift = Xy::new(random.i32(-3000..3000).into(), random.i32(-3000..3000).into());
        let fitted = |cubic: Cubic| spline(&fit(vec![master(&cubic)], SPEC).unwrap().0[0]);
        let moved: Vec<Xy> = fitted(cubic).into_iter().map(|point| point + shift).collect();
        assert_eq!(fitted(cubic.map(|point| point + shift)), moved);
    }
}

#[test]
fn instances_between_unlike_masters_stay_within_the_bound() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..100 {
        let cubics = [(); 2].map(|()| random_cubic(&mut random, round % 4 == 0));
        let (masters, bound) = fit(cubics.iter().map(master).collect(), SPEC).unwrap();
        let roles = |master: &Master| master.nodes.iter().map(|node| node.role).collect::<Vec<_>>();
        assert_eq!(roles(&masters[0]), roles(&masters[1]));
        let share = random.f64();
        let mix = |(a, b): (Xy, Xy)| a + (b - a) * share;
        let cubic = std::array::from_fn(|i| mix((cubics[0][i], cubics[1][i])));
        let instance: Vec<Xy> =
            spline(&masters[0]).into_iter().zip(spline(&masters[1])).map(mix).collect();
        assert!(bound <= 1.0 && sampled_distance(&cubic, &instance) <= bound + 0.01, "{cubics:?}");
    }
}

#[test]
fn a_quarter_circle_takes_two_points_on_its_tangents() {
    // At equal parameter two spans are 2.7 units off, and one parabola is 18 off.
    let [_, first, last, _] = spline(&fit(vec![master(&QUARTER)], SPEC).unwrap().0[0])[..] else {
        panic!()
    };
    assert_eq!((first.x, last.y), (300.0, 300.0));
}

#[test]
fn a_collapsed_master_still_gives_quadratics() {
    let (masters, _) = fit(vec![master(&QUARTER), master(&[Xy::new(5., 5.); 4])], SPEC).unwrap();
    assert_eq!(masters[0].nodes.last().unwrap().role, Role::Quadratic);
    assert!(spline(&masters[1]).iter().all(|&point| point == Xy::new(5., 5.)));
}

#[test]
fn boxes_hold_the_off_curve_points() {
    let arch = [Xy::new(0., 0.), Xy::new(40., 200.), Xy::new(160., 200.), Xy::new(200., 0.)];
    let top = |box_rule| {
        let (masters, _) = fit(vec![master(&arch)], Spec { box_rule, ..SPEC }).unwrap();
        assert!(sampled_distance(&arch, &spline(&masters[0])) <= 1.0);
        masters[0].hull().max.y
    };
    // The arch peaks at 150.
    assert!(top(Some(BoxRule::Tight)) <= 150.0);
    assert!(top(Some(BoxRule::Given(Bounds::xy(0., 0., 200., 151.5)))) <= 151.0);
    for cut in [Bounds::xy(0., 0., 200., 140.), Bounds::xy(1., 0., 200., 200.)] {
        let error = fit(vec![master(&arch)], Spec { box_rule: Some(BoxRule::Given(cut)), ..SPEC })
            .unwrap_err();
        assert_eq!((error.kind(), error.remedy()), (ErrorKind::Constraint, Some("widen the box")));
    }
}

#[test]
fn what_the_grid_cannot_give_is_refused() {
    let halves = QUARTER.map(|point| point + Xy::new(0.5, 0.5));
    let cases = [
        (halves, Spec { tolerance: 0.7, ..SPEC }, "0.75 font units"),
        (QUARTER, Spec { tolerance: 1e-9, ..SPEC }, "0.75 font units"),
        (QUARTER, Spec { continuity: Continuity::G2, ..SPEC }, "keep, g1 or c0"),
        (QUARTER.map(|point| point * 1e20), SPEC, "far outside"),
    ];
    for (cubic, spec, text) in cases {
        let error = fit(vec![master(&cubic)], spec).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Constraint && error.to_string().contains(text),
            "{error}"
        );
    }
}
