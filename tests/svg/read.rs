//! The geometry, names and losses that reading finds.

use curveport::{ConvertOptions, Unit};
use kurbo::{Line, Point, Shape};

use crate::{FIXTURES, WAVE, assert_warns, attempt, between, converted, fixture, lines, page};

/// usvg draws a quarter of a circle as one cubic, which is 2.8e-4 of the radius away.
const WITH_ARCS: f64 = 3e-4;
/// Both sides are flattened to a quarter of this, which is well above the error of `f32`.
const WITHOUT_ARCS: f64 = 2e-5;

/// How the geometry of a file differs from usvg's. `None` where they cannot be compared.
fn disagreement(source: &[u8]) -> Option<Result<(), String>> {
    let theirs = lines::drawn(&lines::tree(source).ok()?);
    let bounds = theirs.bounding_box();
    let size = bounds.size().to_vec2().hypot().max(bounds.center().to_vec2().hypot()).max(1.0);
    let sag = size * WITHOUT_ARCS / 4.0;
    let ours = match lines::read(source, sag) {
        Ok((_, report)) if report.left_out().any(|(kind, _)| kind == "marker") => return None,
        // usvg gives its paths whole.
        Ok(_) if String::from_utf8_lossy(source).contains("clip-path") => return None,
        Ok((ours, _)) => ours,
        Err(error) if error.cause().contains("no curves") => Vec::new(),
        Err(error) => return Some(Err(error.to_string())),
    };
    let exact = attempt(source, "curves", &ConvertOptions::default());
    let has_arcs = exact.is_ok_and(|output| {
        let weighted = |line: &str| line.contains("BSPLINE") || line.contains(")), (");
        String::from_utf8_lossy(output.bytes().unwrap()).lines().any(weighted)
    });
    let limit = size * if has_arcs { WITH_ARCS } else { WITHOUT_ARCS };
    let gap = lines::distance(&ours, &lines::flatten(&theirs, sag), size / 100.0);
    Some(if gap <= limit { Ok(()) } else { Err(format!("{:.1e} of its size away", gap / size)) })
}

/// Set `CURVEPORT_SVG_FOLDER` to run it on other files.
#[test]
fn geometry_agrees_with_usvg() {
    let folder = std::env::var("CURVEPORT_SVG_FOLDER").unwrap_or(FIXTURES.to_owned());
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|e| e.unwrap().path()).collect();
    files.sort();
    let (mut agreed, mut faults) = (0, Vec::new());
    for file in &files {
        match disagreement(&std::fs::read(file).unwrap()) {
            Some(Ok(())) => agreed += 1,
            Some(Err(fault)) => faults.push(format!("{}: {fault}", file.display())),
            None => println!("{}: usvg refuses it, or it has markers or clips", file.display()),
        }
    }
    println!("{agreed} of {} agree", files.len());
    assert!(faults.is_empty() && 2 * agreed > files.len(), "{}", faults.join("\n"));
}

/// The one line of a page, with y down again.
#[track_caller]
fn assert_line(source: &str, from: (f64, f64), to: (f64, f64)) {
    let (found, _) = lines::read(source.as_bytes(), 0.01).unwrap();
    let [Line { p0, p1 }] = found[..] else { panic!("{found:?} in {source}") };
    let is = |point: Point, (x, y): (f64, f64)| point.distance(Point::new(x, 200.0 - y)) < 1e-9;
    assert!(is(p0, from) && is(p1, to), "{found:?} in {source}");
}

#[test]
fn arcs_are_exact() {
    let source = page(r#"<path d="M130 100A30 30 0 1 1 100 70"/>"#);
    let (found, _) = lines::read(source.as_bytes(), 1e-5).unwrap();
    let off = found.iter().map(|line| (line.p0.distance(Point::new(100.0, 100.0)) - 30.0).abs());
    assert!(off.fold(0.0, f64::max) <= 1e-5);
}

#[test]
fn lengths_have_the_sizes_that_css_gives_them() {
    let lengths = [
        ("1in", 96.0),
        ("2.54CM", 96.0),
        ("101.6Q", 96.0),
        ("6pc", 96.0),
        ("3em", 30.0),
        ("2rem", 32.0),
        ("25%", 50.0),
        ("10vw", 20.0),
        (" +1.E1 ", 10.0),
    ];
    for (length, pixels) in lengths {
        assert_line(
            &page(&format!(r#"<line font-size="10" x2="{length}"/>"#)),
            (0.0, 0.0),
            (pixels, 0.0),
        );
    }
}

#[test]
fn css_gives_transforms_and_geometry() {
    let line = |style: &str| page(&format!(r#"<path d="M10 20H30" style="{style}"/>"#));
    assert_line(&line("transform: translateX(1in) rotate(.25turn)"), (76.0, 10.0), (76.0, 30.0));
    let about_itself = "transform: scale(2); transform-box: fill-box; transform-origin: center";
    assert_line(&line(about_itself), (0.0, 20.0), (40.0, 20.0));
    assert_line(
        &line("font: 9px/1.2 a; --x: 1; d: path(&quot;M1 2 3 4&quot;)"),
        (1.0, 2.0),
        (3.0, 4.0),
    );
}

#[test]
fn a_page_becomes_millimetres_with_y_up() {
    let source =
        r#"<svg width="100mm" height="50mm" viewBox="5 5 200 100"><path d="M5 105 25 5"/></svg>"#;
    let (text, _) = converted(source, "curves", &ConvertOptions::default());
    assert!(text.contains("UNIT('mm')"), "{text}");
    let numbers = between(&text, "((", "))").replace(['(', ')'], "");
    for (found, expected) in numbers.split(',').zip([0.0, 0.0, 10.0, 50.0]) {
        assert!((found.trim().parse::<f64>().unwrap() - expected).abs() < 1e-12, "{text}");
    }
}

#[test]
fn relative_numbers_add_up_as_decimals() {
    let source = page(&format!(r#"<path d="M0 200{}"/>"#, "h.1".repeat(30)));
    assert_eq!(lines::read(source.as_bytes(), 0.01).unwrap().0[29].p1.x, 3.0);
}

fn as_new_file(source: &str) -> (String, curveport::Report) {
    let mut options = ConvertOptions::default();
    options.units = Some(Unit::Inch);
    converted(source, "svg", &options)
}

#[test]
fn the_cascade_decides_colours() {
    let (text, report) = as_new_file(&fixture("css-cascade"));
    for expected in [
        r##""first" fill="#008000""##,
        r##""second" fill="#0000ff""##,
        r##""third" fill="#ffa500""##,
    ] {
        assert!(text.contains(expected), "{text}");
    }
    assert_eq!(report.left_out().collect::<Vec<_>>(), [("hidden element", 1)]);
}

#[test]
fn layers_and_names_survive() {
    let (text, report) = as_new_file(&fixture("inkscape-layers"));
    assert!(between(&text, r#"inkscape:label="Cut""#, "</g>").contains(r#"id="outline""#));
    assert!(between(&text, "Engrave &amp; fill", "</g>").contains(r#"id="mark""#));
    assert_eq!(report.left_out().count() + report.warnings().count(), 0);
    assert!(as_new_file(&fixture("use")).0.contains(r#"id="large""#));
}

#[test]
fn what_is_not_geometry_is_counted() {
    let source = page(&format!(
        r##"<linearGradient id="g"/><clipPath id="c"><text>c</text></clipPath><mask id="k"/><marker id="m"/><pattern id="p"/>
        <text>a</text><text> </text><image href="photo.png"/><use href="other.svg#a"/>
        <path d="{WAVE}" fill="url(#g)" stroke="url(#p)" stroke-dasharray="2" marker-end="url(#m)"/>
        <g clip-path="url(#c)" mask="url(#k)" opacity=".5"><path d="{WAVE}"/></g>"##
    ));
    let kinds = [
        "clip",
        "gradient",
        "image",
        "marker",
        "mask",
        "pattern",
        "text",
        "transparency",
        "unresolved reference",
    ];
    let (_, report) = as_new_file(&source);
    assert_eq!(report.left_out().collect::<Vec<_>>(), kinds.map(|kind| (kind, 1)));
    assert_warns(&report, "another file");
}

#[test]
fn a_selection_reads_only_its_own() {
    let mut options = ConvertOptions::default();
    options.input.select = vec!["layer2".to_owned()];
    let (text, _) = converted(&fixture("inkscape-layers"), "curves", &options);
    assert!(text.contains("'mark'") && !text.contains("'outline'"), "{text}");
    options.input.select = vec!["absent".to_owned()];
    let error = attempt(fixture("use"), "curves", &options).err().unwrap();
    assert_eq!(error.cause(), "no element has the id 'absent'");
}

#[test]
fn a_background_is_counted_unless_it_is_clear() {
    let painted = ["#00f", "red", "none red"].map(|value| (value, 1));
    let clear = ["transparent", "transparent none", "initial", "rgba(0, 0, 0, 0)"].map(|v| (v, 0));
    let styles = painted.into_iter().chain(clear).map(|(v, n)| (format!("background: {v}"), n));
    for (style, count) in styles.chain([("background-color: red".to_owned(), 1)]) {
        let (_, report) = as_new_file(&format!(r#"<svg style="{style}"><path d="{WAVE}"/></svg>"#));
        assert_eq!(report.left_out().collect::<Vec<_>>(), vec![("background", 1); count]);
    }
}
