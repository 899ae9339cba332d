//! SVG to SVG: which bytes change, the tolerance under every use, and the warnings.

use curveport::ArcRule;

use crate::{WAVE, assert_warns, between, converted, fixture, lines, options, page};

#[test]
fn only_refused_segments_change() {
    let before = "<?xml version='1.0'?>\r\n<!-- C 1 2 -->\r\n<svg width = '99' >\r\n\t<rect rx='2' \
                  width='9' height='9'/><path class='a'\r\n d=' M 10.0,10.0 L 20,20 a 5,5 0 0 0 9,0";
    let after = " l 1.50,0 Z M 1,1 h 2 ' />&#160;</svg >";
    let (text, _) =
        converted(&format!("{before} c 9,9 20,-9 30,0{after}"), "svg", &options(2, 0.1));
    let new = text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)).expect(&text);
    assert!(new.starts_with(['q', 'Q']) && new.contains(['t', 'T']), "{new}");
}

#[test]
fn what_the_target_accepts_is_untouched() {
    for name in ["path-relative", "shapes", "entities", "css-cascade", "inkscape-layers", "text"] {
        assert_eq!(converted(&fixture(name), "svg", &options(3, 0.1)).0, fixture(name));
    }
    assert_eq!(converted(&fixture("shapes"), "svg", &options(2, 0.1)).0, fixture("shapes"));
}

#[test]
fn an_attribute_that_touches_a_dropped_one_keeps_clear_of_the_name() {
    let (text, _) = converted(&page("<circle r='9'fill='red'/>"), "svg", &options(1, 0.1));
    assert!(text.contains("<path fill='red' d="), "{text}");
}

/// Each drawing shows the path `@` magnified at most this much.
const PLACES: &[(f64, &str)] = &[
    (30.0, r#"<g transform="scale(3)"><g transform="rotate(40) scale(1 10)">@</g></g>"#),
    (40.0, r##"<g id="a">@</g><use href="#a" transform="scale(40)"/><use href="#a"/>"##),
    (20.0, r##"<symbol id="a" viewBox="0 0 10 10">@</symbol><use href="#a"/>"##),
    (20.0, r#"<symbol viewBox="0 0 10 10">@</symbol>"#),
    (25.0, r#"<svg width="100" height="100" viewBox="0 0 4 4">@</svg>"#),
    (30.0, r#"<g display="none" transform="scale(30)">@</g>"#),
    (30.0, r#"<switch><g/><g transform="scale(30)">@</g></switch>"#),
    (1.0, r#"<defs>@</defs>"#),
    (30.0, r#"<g style="scale: 3"><g style="-webkit-transform: scale(10)">@</g></g>"#),
    (30.0, r#"<style>path { scale: 30 } @layer a { #wave { scale: 1 } }</style>@"#),
    (1.0, r#"<style media="print">path { scale: .01 }</style>@"#),
    (30.0, r#"<mask id="a">@</mask><g transform="scale(30)" style="mask-image: URL(#a)"/>"#),
    (30.0, r#"<clipPath id="a" style="scale: 30">@</clipPath><g clip-path="url(#a)"/>"#),
    (30.0, r#"<pattern id="a" style="scale: 30">@</pattern><circle r="9" fill="url(#a)"/>"#),
    (1.0, r#"<x:note xmlns:x="urn:x">@</x:note>"#),
    (
        30.0,
        r#"<clipPath id="a" transform="scale(3)">@</clipPath>
        <g transform="scale(10)" clip-path="url(#a)"/>"#,
    ),
    (
        80.0,
        r#"<clipPath id="a" clipPathUnits="objectBoundingBox">@</clipPath>
        <g style="clip-path:url('#a')"><rect width="20" height="5" transform="scale(4)"/></g>"#,
    ),
    (
        30.0,
        r#"<clipPath id="a">@</clipPath><clipPath id="b" clip-path="url(#a)"/>
        <g transform="scale(30)" clip-path="url(#b)"/>"#,
    ),
    (
        60.0,
        r#"<mask id="a" maskContentUnits="objectBoundingBox">@</mask>
        <circle r="1" mask="url(#a)"/><circle r="30" mask="url(#a)"/>"#,
    ),
    (
        50.0,
        r##"<pattern id="a" viewBox="0 0 2 2" width=".5" height=".5">@</pattern>
        <pattern id="b" href="#a" patternTransform="scale(2)"/>
        <g fill="url(#b)"><rect width="100" height="100"/></g>"##,
    ),
    (
        48.0,
        r#"<marker id="a" viewBox="0 0 1 1" markerWidth="4" markerHeight="4">@</marker>
        <g stroke-width="6" style="marker:url(#a)"><line x2="9" transform="scale(2)"/></g>"#,
    ),
    (
        30.0,
        r##"<defs><g id="a">@</g></defs><filter id="f"><feImage href="#a"/></filter>
        <g transform="scale(30)" filter="url(#f)"/>"##,
    ),
    (
        30.0,
        r##"<defs>@</defs><text transform="scale(30)"><textPath href="#wave">a</textPath></text>"##,
    ),
];

#[track_caller]
fn assert_fitted_for(data: &str, scale: f64, case: &str) {
    assert!(!data.contains(['C', 'c', 'S', 's']), "{case}");
    let gap = lines::data_distance(WAVE, data, 0.1 / scale * 1.01) * scale;
    // Much closer than asked would mean that the scale was overrated.
    assert!((0.02..=0.101).contains(&gap), "{gap} in {case}");
}

#[test]
fn the_tolerance_holds_at_the_largest_use() {
    for (scale, body) in PLACES {
        let source = page(&body.replace('@', &format!(r#"<path id="wave" d="{WAVE}"/>"#)));
        let (text, _) = converted(&source, "svg", &options(2, 0.1));
        let data = between(&text, r#""wave" d=""#, "\"");
        assert_fitted_for(data, *scale, body);
        assert_eq!(text.replace(data, WAVE), source);
    }
}

#[test]
fn a_doubt_reaches_all_that_it_may_scale_and_nothing_else() {
    let bodies = [
        r##"<defs>@</defs><use href="#wave" style="zoom: 9"/>"##,
        r#"<clipPath id="a">@</clipPath><g clip-path="url(#a)" style="scale: var(--s)"/>"#,
        r#"<mask id="a">@</mask><g transform="scale(9)" style="mask: url(#x), url(#a)"/>"#,
        r#"<pattern id="a">@</pattern><circle r="9" style="--p: url(#a); fill: var(--p)"/>"#,
        r#"<style>g:hover { mask: url(#a) }</style><mask id="a">@</mask><g/>"#,
        r#"<marker id="a">@</marker><line x2="9" marker-end="url(#a)" stroke-width="calc(9px)"/>"#,
        r#"<svg width="calc(9px)" viewBox="0 0 1 1">@</svg>"#,
        r#"<mask id="a" maskContentUnits="objectBoundingBox">@</mask>
        <g mask="url(#a)"><circle r="1" style="zoom: 9"/></g>"#,
    ];
    for body in bodies {
        let body = body.replace('@', &format!(r#"<path id="wave" d="{WAVE}"/>"#));
        let source = page(&format!(r#"{body}<path id="free" d="{WAVE}"/>"#));
        let (text, report) = converted(&source, "svg", &options(2, 0.1));
        assert_eq!(between(&text, r#""wave" d=""#, "\""), WAVE, "{body}");
        assert_fitted_for(between(&text, r#""free" d=""#, "\""), 1.0, &body);
        assert_eq!(report.unconverted().count(), 1, "{body}");
        assert_warns(&report, "is not understood");
    }
}

#[test]
fn the_styles_that_editors_write_raise_no_doubt() {
    let style = "color:#000;font-variant-east-asian:normal;line-height:normal;font-size:medium;\
        -inkscape-font-specification:Sans;text-orientation:mixed;shape-margin:0;inline-size:0;\
        display:inline;overflow:visible;isolation:auto;mix-blend-mode:normal;solid-opacity:1;\
        vector-effect:none;fill:rgb(1 2 3);stroke-width:1px;marker:none;paint-order:stroke;\
        enable-background:new 0 0 9 9;block-progression:tb;-webkit-user-select:none;clip-rule:nonzero";
    let source = format!(
        r#"<svg viewBox="0 0 9 9" style="max-width:9em;{}"><style>a:hover, :x {{ fill: red }}
        @media (min-width: 9px) {{ * {{ opacity: .5 }} }}</style><path style="{style}" d="{WAVE}"/></svg>"#,
        "background:#fff;position:absolute"
    );
    let (_, report) = converted(&source, "svg", &options(2, 0.1));
    assert_eq!((report.refitted, report.warnings().count()), (1, 0), "{report}");
}

#[test]
fn data_is_found_in_css_and_references() {
    let cases = [
        (r#"<style>g &gt; * { d: path("@") }</style><g transform="scale(9)"><path/></g>"#, 9.0),
        (r#"<style>:hover { d: path("@") }</style><g transform="scale(9)"/>"#, 9.0),
        (r#"<path transform="scale(9)" style="d:path(&quot;@&quot;)"/>"#, 9.0),
        (r#"<circle r="1"><animateMotion path="@"/></circle>"#, 1.0),
        (r#"<font><font-face units-per-em="2"/><glyph d="@"/></font>"#, 8.0),
    ];
    for (body, scale) in cases {
        let source = page(body);
        let (before, after) = source.split_once('@').unwrap();
        let (text, _) = converted(&source.replace('@', WAVE), "svg", &options(2, 0.1));
        let data = text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
        assert_fitted_for(data.expect(&text), scale, body);
    }
    let broken_up = page(r#"<path d="M0 0&#10;C2-6 8 6 10 0" fill="red"/>"#);
    let (text, _) = converted(&broken_up, "svg", &options(2, 0.1));
    assert_fitted_for(between(&text, " d=\"", "\" fill=\"red\"/>"), 1.0, &text);
    let (text, _) = converted(&fixture("entities"), "svg", &options(2, 0.1));
    assert_fitted_for(between(&text, "<path d='", "'"), 12.0, &text);
}

#[test]
fn usvg_draws_every_fixture_within_the_tolerance() {
    let mut no_arcs = options(3, 0.2);
    no_arcs.arcs = Some(ArcRule::None);
    for entry in std::fs::read_dir(crate::FIXTURES).unwrap() {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        // There the root's user units are not pixels; markers turn with the ends of a polyline.
        if ["mm\" viewBox", "xMaxYMid", "<marker"].iter().any(|mark| source.contains(mark)) {
            continue;
        }
        for options in [&options(1, 0.2), &options(2, 0.2), &no_arcs] {
            let (text, report) = converted(&source, "svg", options);
            let [old, new] = [&source, &text].map(|text| {
                lines::flatten(&lines::drawn(&lines::tree(text.as_bytes()).expect(text)), 0.002)
            });
            // usvg's own arcs are up to 0.03 off at this size.
            assert!(lines::distance(&old, &new, 0.235).is_finite(), "{text}");
            assert!(report.unconverted().count() == 0 || source.contains("var("), "{report}");
            assert_eq!(converted(&text, "svg", options).0, text, "a second pass has nothing to do");
        }
    }
}

#[test]
fn a_shape_that_becomes_a_path_keeps_its_style_and_children() {
    let source = page(
        r#"<style>circle { fill: red }</style><circle id='a' r="9" style="stroke:blue"><title>t</title></circle >"#,
    );
    let (text, _) = converted(&source, "svg", &options(1, 0.1));
    assert!(text.contains(r#"<path id='a' style="fill: red;stroke:blue" d="M9 0"#), "{text}");
    assert!(text.ends_with(r#"Z"><title>t</title></path ></svg>"#), "{text}");
}

#[test]
fn what_new_vertices_change_is_warned_of() {
    let cases = [
        (r#"<marker id="m"/><path marker-mid="url(#m)" d="@"/>"#, "mid markers"),
        (
            r#"<path d="@"><animate attributeName="d" to="M0 0C1 1 2 1 3 0"/></path>"#,
            "animated path",
        ),
        (r#"<path d="@" stroke="red" stroke-dasharray="1 2"/>"#, "dashes"),
        (r#"<path d="@"><animateTransform type="scale" to="9"/></path>"#, "changes the scale"),
        (r#"<path d="@" sodipodi:type="spiral"/>"#, "Inkscape will redraw"),
    ];
    for (body, words) in cases {
        let source = page(&body.replace('@', WAVE));
        let (_, report) = converted(&source, "svg", &options(2, 0.1));
        assert_warns(&report, words);
        assert_eq!(report.unconverted().count(), usize::from(words == "animated path"));
        assert_eq!(converted(&source, "svg", &options(3, 0.1)).1.warnings().count(), 0);
    }
    assert_warns(&converted(&fixture("markers"), "svg", &options(1, 1.0)).1, "marker may turn");
    assert_eq!(converted(&fixture("markers"), "svg", &options(2, 1.0)).1.warnings().count(), 0);
}

#[test]
fn a_shape_with_no_one_path_stays_and_is_counted() {
    let bodies = [
        r#"<circle r="9"><animate attributeName="r" to="20"/></circle>"#,
        r##"<circle id="a" r="1em"/><use href="#a" font-size="40"/>"##,
    ];
    for source in bodies.map(page) {
        let (text, report) = converted(&source, "svg", &options(1, 0.1));
        assert_eq!((text, report.unconverted().count()), (source, 1));
    }
}

#[test]
fn a_selection_leaves_the_rest_and_drops_what_inkscape_would_redraw_from() {
    let mut options = options(2, 0.1);
    options.input.select = vec!["layer2".to_owned()];
    let source = fixture("inkscape-layers");
    let (text, report) = converted(&source, "svg", &options);
    let (same, changed) = text.split_once(r#"id="mark""#).unwrap();
    assert!(source.starts_with(same));
    assert!(changed.starts_with(r#" d="M10 150"#) && !changed.contains(['C', 'c']), "{changed}");
    assert_warns(&report, "became a plain path");
}

#[test]
fn geometry_far_off_the_page_does_not_coarsen_the_default_tolerance() {
    let source = page(&format!(r#"<path d="{WAVE}"/><rect x="1e6" width="9" height="9"/>"#));
    let (_, report) = converted(&source, "svg", &curveport::ConvertOptions::default());
    assert!((report.tolerance.unwrap() - 200_f64.hypot(200.0) / 1e4).abs() < 1e-12);
}
