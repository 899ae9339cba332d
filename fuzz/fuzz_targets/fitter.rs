//! Any curve is fitted, with splines or arcs, and another measurement agrees with the proof.
//!
//! Coordinates are small whole numbers, so that points coincide, line up and form cusps.
#![no_main]

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/engine/oracle.rs"]
mod oracle;

use curveport::{
    ArcRule, Bezier, BoxRule, CompareOptions, Continuity, ConvertOptions, Effort, FitOptions,
    Input, Path, Point, Segment, convert, fit,
};
use oracle::Sampled;

fn options([degree, digits, continuity, flags]: [u8; 4]) -> FitOptions {
    use Continuity::{C0, C1, C2, G1, G2, Keep};
    let degree = 1 + usize::from(degree % 5);
    let mut options = FitOptions::new(degree, 10f64.powf(1.0 - f64::from(digits) / 80.0));
    let possible = &[Keep, C0, G1, C1, G2, C2][..2 * degree.min(3)];
    options.continuity = possible[usize::from(continuity) % possible.len()];
    options.box_rule =
        [None, None, Some(BoxRule::Hull), Some(BoxRule::Tight)][usize::from(flags & 3)];
    options.effort = if flags & 4 == 0 { Effort::Compact } else { Effort::Fast };
    options.separate_curves = flags & 8 != 0;
    options.simplify = flags & 64 != 0;
    options
}

/// Each point is four bytes: x, y, z, and a byte for its weight and whether it ends a curve.
fn path(bytes: &[u8], flat: bool) -> Path {
    let (mut curves, mut points, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    for &[x, y, z, flags] in bytes.as_chunks().0.iter().take(16) {
        let point = Point::new(x.into(), y.into(), if flat { 0.0 } else { z.into() });
        points.push(point);
        weights.push([1.0, 1.0, 1.0, 1.0, 1.0, 0.5, 0.03, 20.0][usize::from(flags & 7)]);
        if flags >= 192 && points.len() > 1 {
            curves.extend(Bezier::rational(points, weights));
            (points, weights) = (vec![point], vec![1.0]);
        }
    }
    curves.extend(Bezier::rational(points, weights));
    Path::new(curves)
}

/// Each byte is a step from the last vertex: of no length, as small as noise, or back
/// along an edge before. A spike goes out and returns.
fn polyline(bytes: &[u8]) -> Path {
    let (mut points, mut heading) = (vec![Point::ZERO], 0.0_f64);
    for &byte in bytes.iter().take(400) {
        let (last, size) = (points[points.len() - 1], f64::from(byte & 31) - 16.0);
        heading += if byte >> 5 == 0 { size / 5.0 } else { size / 100.0 };
        let ahead = Point::xy(heading.cos(), heading.sin());
        match byte >> 5 {
            1 => points.push(last),
            2 => points.push(last + Point::xy(ahead.y, -ahead.x) * (size / 64.0)),
            3 => points.push(points[points.len().saturating_sub(2)]),
            4 => points.extend([last + ahead * size, last]),
            _ => points.push(last + ahead),
        }
    }
    let path = Path::new(points.windows(2).map(|edge| Segment::Line(edge[0], edge[1])));
    if bytes.len().is_multiple_of(2) { path.closed() } else { path }
}

/// The path as a .curves file. Arcs are reached only through a conversion.
fn document(path: &Path) -> String {
    let mut text = "CURVES-1;".to_owned();
    let mut members = Vec::new();
    for (curve, id) in path.beziers().iter().zip(2..) {
        let points = curve.points().iter().map(|point| (point.x, point.y, point.z));
        let (points, weights) = (points.collect::<Vec<_>>(), curve.weights());
        let weights = weights.map_or("$".to_owned(), |weights| format!("{weights:?}"));
        text += &format!("#{id} = BEZIER('', {points:?}, {weights});");
        members.push(format!("#{id}"));
    }
    text += &format!("#1 = COMPOSITE('', ({})); END;", members.join(","));
    text.replace('[', "(").replace(']', ")")
}

fn check_arcs(path: &Path, like: &FitOptions) {
    let mut options = ConvertOptions::default();
    (options.degree, options.arcs) = (Some(1), Some(ArcRule::Circular));
    (options.tolerance, options.effort) = (Some(like.tolerance.into()), like.effort);
    options.continuity = (like.continuity == Continuity::C0).then_some(Continuity::C0);
    options.box_rule = like.box_rule;
    let text = document(path);
    let input = Input::from_bytes(text.as_bytes()).unwrap();
    let output = convert(&input, "dxf", &options)
        .unwrap_or_else(|error| panic!("{error}: {text} {options:?}"));
    let written = Input::from_bytes(output.bytes().unwrap()).unwrap();
    curveport_fuzz::check_distance(&input, &written, &CompareOptions::default(), &output, &options);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&head, rest)) = bytes.split_first_chunk::<4>() else { return };
    let mut options = options(head);
    let is_polyline = options.simplify && head[3] & 128 != 0;
    let path = if is_polyline { polyline(rest) } else { path(rest, head[3] & 16 == 0) };
    if options.simplify && head[3] & 32 != 0 {
        (options.degree, options.arcs, options.continuity) = (1, true, Continuity::Keep);
    } else if head[3] & 32 != 0 && path.bounds().max != path.bounds().min && rest.len() >= 8 {
        return check_arcs(&path, &options);
    }
    let fitted =
        fit(&path, &options).unwrap_or_else(|error| panic!("{error}: {path:?} {options:?}"));
    assert!(fitted.distance <= options.tolerance);
    let (source, result) = (Sampled::of(&path), Sampled::of(&fitted.path));
    // The measurement rounds too, the more so where weights are far apart.
    let reach = fitted.distance + 1e-9;
    assert_eq!(
        source.stray_from(&result, reach).or(result.stray_from(&source, reach)),
        None,
        "{path:?} {options:?}"
    );
});
