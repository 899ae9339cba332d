//! What a cutter needs of a picture: closed fills, no invisible frames, and the size that was meant.

use curveport::{ConvertOptions, Drawing, Hidden, Input, InputOptions, Join, Unit, WarningKind};

use crate::{converted, page};

#[test]
fn a_filled_subpath_is_closed_where_contours_are_joined() {
    let mut joining = ConvertOptions::default();
    joining.join = Join::Within(0.001.into());
    let cases = [
        (r#"<path d="M10 10H50V30H10"/>"#, 3, 4),
        (r#"<polyline points="10 10 50 10 50 30" stroke="red"/>"#, 2, 3),
        (r#"<path d="M10 10H50V30H10" fill="none" stroke="red"/>"#, 3, 3),
        (r#"<path d="M10 10H50V30H10" fill-opacity="0" stroke="red"/>"#, 3, 3),
        (r#"<path d="M10 10L50 30" stroke="red"/>"#, 1, 1),
    ];
    for (body, drawn, cut) in cases {
        let count = |options| converted(&page(body), "curves", options).1.after.segments;
        assert_eq!((count(&ConvertOptions::default()), count(&joining)), (drawn, cut), "{body}");
    }
}

#[test]
fn unpainted_shapes_are_dropped_on_request_and_counted() {
    let mut dropping = ConvertOptions::default();
    dropping.input.hidden = Some(Hidden::Drop);
    let unpainted =
        [r#"fill="none""#, r#"opacity="0""#, r#"fill="transparent""#, r#"fill-opacity="0%""#];
    let painted = [
        r#"fill="white""#,
        r#"fill="none" stroke="red" stroke-width="0""#,
        r#"fill="none" style="stroke: var(--ink)""#,
    ];
    for (paint, count) in unpainted.map(|p| (p, 1)).into_iter().chain(painted.map(|p| (p, 0))) {
        let source =
            page(&format!(r#"<path d="M0 0H9V9"/><g {paint}><rect width="9" height="9"/></g>"#));
        let (_, report) = converted(&source, "curves", &dropping);
        let dropped = report.left_out().find(|(what, _)| *what == "unpainted shape");
        assert_eq!(
            (dropped.map_or(0, |(_, n)| n), report.after.segments),
            (count, 6 - 4 * count),
            "{paint}"
        );
        assert_eq!(converted(&source, "curves", &ConvertOptions::default()).1.after.segments, 6);
    }
}

/// Files whose line is an inch long in the program that made them, with that program's resolution.
const INCHES: &[(&str, Option<f64>)] = &[
    (
        r#"<!-- Generator: Adobe Illustrator 27 --><svg viewBox="0 0 72 72"><path d="M0 0H72"/></svg>"#,
        Some(72.0),
    ),
    (
        r#"<svg id="Layer_1" data-name="Layer 1" width="72" height="9"><path d="M0 0H72"/></svg>"#,
        Some(72.0),
    ),
    (
        r#"<svg inkscape:version="0.48.4 r9939" width="90" height="90"><path d="M0 0H90"/></svg>"#,
        Some(90.0),
    ),
    (
        r#"<svg inkscape:version="0.91" width="210mm" height="297mm"><path d="M0 0H90"/></svg>"#,
        Some(90.0),
    ),
    (
        r#"<svg inkscape:version="0.91" width="1in" viewBox="0 0 90 90"><path d="M0 0H90"/></svg>"#,
        None,
    ),
    (
        r#"<!-- Adobe Illustrator --><svg width="1in" viewBox="0 0 72 72"><path d="M0 0H72"/></svg>"#,
        None,
    ),
    (r#"<svg inkscape:version="1.2" sodipodi:version="0.32"><path d="M0 0H96"/></svg>"#, None),
    (r#"<svg width="96" height="96"><path d="M0 0H96"/></svg>"#, None),
];

#[test]
fn another_resolution_is_named_and_applied_only_on_request() {
    for &(source, dpi) in INCHES {
        let inches = |dpi| {
            let mut options = InputOptions::default();
            options.dpi = dpi;
            let drawing =
                Drawing::read(&Input::from_bytes(source.as_bytes()).unwrap(), &options).unwrap();
            assert_eq!(drawing.unit, Some(Unit::Pixel));
            drawing.bounds().diagonal() / 96.0
        };
        assert!((inches(None) - dpi.map_or(1.0, |dpi| dpi / 96.0)).abs() < 1e-12, "{source}");
        assert!(
            (inches(dpi.or(source.contains("1in").then_some(72.0))) - 1.0).abs() < 1e-12,
            "{source}"
        );
        let (_, report) = converted(source, "curves", &ConvertOptions::default());
        let advice =
            report.typed_warnings().find(|warning| warning.kind == WarningKind::SizeDoubtful);
        let remedy = advice.and_then(|warning| warning.remedy.clone());
        assert_eq!(remedy, dpi.map(|dpi| format!("set `dpi={dpi}` for that size")), "{source}");
    }
}
