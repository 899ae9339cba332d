//! Clip paths and viewports: what is left of a line, worked out by hand, and how they are written.

use curveport::{ConvertOptions, Unit};

use crate::{converted, lines, page};

const LINE: &str = r#"<path d="M0 50H100" fill="none" stroke="red"/>"#;

/// Each drawing, with the stretches of x over which the line `@` is seen.
const SEEN: &[(&str, &[[f64; 2]])] = &[
    (
        r#"<clipPath id="c"><circle cx="50" cy="50" r="20"/></clipPath><g clip-path="url(#c)">@</g>"#,
        &[[30.0, 70.0]],
    ),
    (
        r#"<clipPath id="c"><rect x="10" width="10" height="99"/><path d="M40 0h5v99h-5"/>
        <rect width="99" height="99" display="none"/><g><rect width="99" height="99"/></g></clipPath>
        <g clip-path="url(#c)" transform="translate(5)"><g>@</g></g>"#,
        &[[15.0, 25.0], [45.0, 50.0]],
    ),
    (
        r#"<clipPath id="c" clip-rule="evenodd"><path d="M10 0h80v99h-80zM20 9h60v80h-60z"/></clipPath>
        <g clip-path="url(#c)">@</g>"#,
        &[[10.0, 20.0], [80.0, 90.0]],
    ),
    (
        r##"<defs><rect id="r" width="60" height="99"/></defs>
        <clipPath id="a" transform="translate(30)"><use href="#r"/></clipPath>
        <clipPath id="c" clip-path="url(#a)"><use href="#r"/></clipPath><g clip-path="url(#c)">@</g>"##,
        &[[30.0, 60.0]],
    ),
    (
        r#"<clipPath id="a"><rect x="30" width="99" height="99"/></clipPath>
        <clipPath id="c"><rect width="60" height="99" clip-path="url(#a)"/></clipPath>
        <g clip-path="url(#c)">@</g>"#,
        &[[30.0, 60.0]],
    ),
    (
        r#"<clipPath id="c" clipPathUnits="objectBoundingBox"><rect x=".25" width=".5" height="1"/></clipPath>
        <g clip-path="url(#c)">@<path d="M0 0V99" stroke="red"/></g>"#,
        &[[25.0, 75.0]],
    ),
    (r#"<svg x="10" width="40" height="100" viewBox="20 0 40 100">@</svg>"#, &[[10.0, 50.0]]),
    (r##"<symbol id="s">@</symbol><use href="#s" width="30"/>"##, &[[0.0, 30.0]]),
    (r#"<svg width="40" overflow="visible">@</svg>"#, &[[0.0, 100.0]]),
    (
        r#"<clipPath id="c"/><g clip-path="url(#c)">@</g><g clip-path="url(#x)">@</g>"#,
        &[[0.0, 100.0]],
    ),
];

#[track_caller]
fn assert_seen(source: &str, expected: &[[f64; 2]]) {
    let (found, report) = lines::read(source.as_bytes(), 0.001).unwrap();
    let mut found: Vec<_> = found.iter().map(|line| [line.p0.x, line.p1.x]).collect();
    found.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    assert!(
        found.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() <= 0.001),
        "{found:?} in {source}"
    );
    assert!(report.left_out().all(|(what, _)| what != "clip"), "{report}");
}

#[test]
fn what_is_clipped_away_is_not_converted() {
    SEEN.iter().for_each(|(body, seen)| assert_seen(&page(&body.replace('@', LINE)), seen));
}

#[test]
fn a_new_svg_holds_each_clip_once() {
    let mut options = ConvertOptions::default();
    options.units = Some(Unit::Point);
    for (body, seen) in SEEN {
        assert_seen(&converted(&page(&body.replace('@', LINE)), "svg", &options).0, seen);
    }
    let (text, _) = converted(&page(&SEEN[0].0.replace('@', &LINE.repeat(3))), "svg", &options);
    assert_eq!(
        ["<clipPath", "clip-path=", "H75"].map(|part| text.matches(part).count()),
        [1, 1, 3],
        "{text}"
    );
    assert!(matches!(lines::tree(text.as_bytes()).unwrap().clip_paths(), [_]));
}
