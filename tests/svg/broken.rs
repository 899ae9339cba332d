//! Files as people save them, broken files, and the limits.

use std::fmt::Write;

use curveport::ConvertOptions;

use crate::{WAVE, assert_warns, attempt, between, converted, fixture, options, page};

#[test]
fn every_way_of_saving_gives_the_same_curves_and_is_kept() {
    let clean = page(&format!("\n<!-- é -->\n<path id=\"é\" d=\"{WAVE}\"/>\n"));
    let utf16 = |text: &str| text.encode_utf16().collect::<Vec<u16>>().into_iter();
    let latin = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let ways: [Save; 11] = [
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(&format!("\u{feff}{text}")).flat_map(u16::to_le_bytes).collect(),
        &|text| utf16(text).flat_map(u16::to_be_bytes).collect(),
        &latin,
        &|text| latin(&format!("<?xml version='1.0' encoding='ISO-8859-15'?>{text}")),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| format!("\n\n{text}\r\n\x1a").into(),
        &|text| text.replace(" xmlns=\"http://www.w3.org/2000/svg\"", "").into(),
        &|text| {
            text.replace("<svg xmlns", "<v:svg xmlns:v")
                .replace("<p", "<v:p")
                .replace("</", "</v:")
                .into()
        },
        &|text| {
            text.replace("<svg", "<SVG").replace("svg>", "SVG>").replace("height", "HEIGHT").into()
        },
    ];
    let options = options(2, 0.1);
    let [curves, rewritten] = ["curves", "svg"].map(|to| converted(&clean, to, &options).0);
    for way in ways {
        let bytes = |to| attempt(way(&clean), to, &options).unwrap().bytes().unwrap().to_vec();
        assert_eq!(bytes("curves"), curves.as_bytes());
        assert_eq!(bytes("svg"), way(&rewritten));
    }
}

#[test]
fn broken_xml_is_refused_with_its_place() {
    let cases = [
        ("<svg>\n<g>\n<path d='M0 0", (3, 1), "cut short"),
        ("<svg>\n <g>\n<path d='M0 0h1'/>", (2, 2), "never closed"),
        ("<svg>\n<g></path></svg>", (2, 4), "expected </g>"),
        ("<svg>\n<path d=M0/></svg>", (2, 1), "name=\"value\""),
        ("<svg>\n<circle r='1'/='2'/></svg>", (2, 1), "name=\"value\""),
        ("<svg>\n<circle r='1' \"a\"='2'/></svg>", (2, 1), "name=\"value\""),
        ("<svg width='9' height='1e308' viewBox='0 0 9 9'/>", (1, 1), "size of the page"),
        ("<svg/>\n<svg/>", (2, 1), "follows the end"),
        (
            "<!DOCTYPE svg [<!ENTITY a '&b;'><!ENTITY b '&a;'>]>\n<svg>&a;</svg>",
            (2, 6),
            "contains itself",
        ),
        (
            "<svg>\n<path d='M0 0h1' transform='scale(1e20)scale(1e20)'/></svg>",
            (2, 1),
            "`skip_invalid`",
        ),
    ];
    for (source, position, words) in cases {
        let error = attempt(source, "curves", &ConvertOptions::default()).expect_err(source);
        assert!(error.position() == Some(position) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_stroke_width_that_overflows_is_left_out() {
    let source = page("<path d='M0 0h5' stroke='red' stroke-width='1e308' transform='scale(9)'/>");
    let mut options = ConvertOptions::default();
    options.units = Some(curveport::Unit::Inch);
    let (text, report) = converted(&source, "svg", &options);
    assert!(!between(&text, "stroke=\"#ff0000\"", "/>").contains("stroke-width"), "{text}");
    assert!(report.to_string().contains("stroke width that is out of range (1)"), "{report}");
}

#[test]
fn path_data_is_kept_up_to_its_error() {
    let (text, report) = converted(&fixture("path-error"), "svg", &options(2, 0.1));
    assert_warns(&report, "line 2, column 3: path: the path data has an error at '150 60 170 x");
    let data = between(&text, " d=\"", "\"");
    assert!(crate::lines::data_distance("M10 100C50 20 90 180 130 100", data, 0.101).is_finite());
    for tail in ["L NaN 1", "L1e999 0", "A1 1 0 2 0 5 5", "L5", "é"] {
        let source = page(&format!(r#"<path d="M0 0H9{tail}"/>"#));
        let (text, report) = converted(&source, "svg", &options(2, 0.1));
        assert_eq!((text, report.before.segments), (source, 1));
        assert_warns(&report, "kept up to there");
    }
}

#[test]
fn faults_that_browsers_pass_over_are_named() {
    let cases = [
        (r#"<line x2="1,5"/>"#, "'1,5' has a decimal comma"),
        (r#"<g transform="spin(3)"/>"#, "transform 'spin(3)'"),
        (r##"<use href="#absent"/>"##, "'#absent' is not in the file"),
        (r##"<g id="a"><use href="#a"/></g>"##, "leads back here"),
        ("<style>@import 'other.css';</style>", "another file"),
        ("<style>:has(g) { display: none }</style>", "selector ':has(g)' is not understood"),
        (r#"<g style="rotate: 90"/>"#, "declaration 'rotate: 90'"),
        ("&outside;", "entity"),
    ];
    for (body, words) in cases {
        let source = page(&format!(r#"<path d="{WAVE}"/>{body}"#));
        let source = format!("<!DOCTYPE svg [<!ENTITY outside SYSTEM 'other.xml'>]>{source}");
        assert_warns(&converted(&source, "curves", &ConvertOptions::default()).1, words);
    }
}

#[test]
fn strict_refuses_geometry_that_a_fault_has_cost() {
    let mut options = ConvertOptions::default();
    options.strict = true;
    let lost = [
        r#"<path d="M10 10H40 L NaN 3 L70 40"/>"#,
        r#"<polygon points="0 0 9 0 9 9 5"/>"#,
        r#"<circle r="10,25"/>"#,
        r#"<rect width="-9" height="9"/>"#,
        r#"<path d="M0 0H9" transform="scale(2px)"/>"#,
        r#"<svg viewBox="0 0 9"><path d="M0 0H9"/></svg>"#,
        "&parts;",
    ];
    let harmless = [r#"<circle r="0"/>"#, r#"<path d=""/>"#, r#"<g stroke-width="thin"/>"#];
    for (body, is_lost) in lost.map(|b| (b, true)).into_iter().chain(harmless.map(|b| (b, false))) {
        let source =
            format!(r#"<svg viewBox="0 0 9 9" fill="none"><path d="{WAVE}"/>{body}</svg>"#);
        for to in ["svg", "curves"] {
            assert_eq!(attempt(&source, to, &options).is_err(), is_lost, "{body} to {to}");
        }
    }
}

#[test]
fn a_curve_out_of_range_can_be_skipped() {
    let source = page(&format!(r#"<path d="M0 0C1e99 0 1 1 2 0"/><path d="{WAVE}"/>"#));
    let mut options = options(2, 0.1);
    assert!(attempt(&source, "svg", &options).is_err());
    options.input.skip_invalid = true;
    for to in ["svg", "curves"] {
        let (_, report) = converted(&source, to, &options);
        assert_eq!((report.skipped().len(), report.refitted), (1, 1));
    }
}

#[test]
fn nesting_up_to_the_limit_fits_on_a_threads_stack() {
    let deep = format!(r#"{}<path d="{WAVE}"/>{}"#, "<g>".repeat(254), "</g>".repeat(254));
    let masks = (0..250).map(|i| format!(r#"<mask id="m{i}"><g mask="url(#m{})"/></mask>"#, i + 1));
    let masks = format!(r#"<path d="{WAVE}" mask="url(#m0)"/>{}"#, masks.collect::<String>());
    let clip = |i| {
        format!(
            r#"<clipPath id="c{i}"><rect width="9" height="9" clip-path="url(#c{})"/></clipPath>"#,
            i + 1
        )
    };
    let clips = format!(
        r#"<path d="M1 1H5" stroke="red" clip-path="url(#c0)"/>{}"#,
        (0..250).map(clip).collect::<String>()
    );
    assert_eq!(converted(&page(&clips), "curves", &options(2, 0.1)).1.after.segments, 1);
    for body in [deep, masks] {
        assert_eq!(converted(&page(&body), "svg", &options(2, 0.1)).1.refitted, 1);
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "cli"))]
fn files_that_multiply_are_refused_quickly() {
    let (mut entities, mut uses) =
        ("<!ENTITY e0 ''>".to_owned(), r#"<path id="u0" d="M0 0h1"/>"#.to_owned());
    for level in 1..30 {
        let below = level - 1;
        write!(entities, "<!ENTITY e{level} '{}'>", format!("&e{below};").repeat(10)).unwrap();
        write!(
            uses,
            r#"<g id="u{level}">{}</g>"#,
            format!(r##"<use href="#u{below}"/>"##).repeat(10)
        )
        .unwrap();
    }
    let chain = (0..999).map(|i| format!(r##"<use id="u{i}" href="#u{}"/>"##, i + 1));
    let cases = [
        (format!("<!DOCTYPE svg [{entities}]><svg>&e29;</svg>"), "entities"),
        (format!("<!DOCTYPE svg [{entities}]><svg id='&e29;'/>"), "entities"),
        (page(&uses), "expanding references"),
        (page(&chain.collect::<String>()), "levels"),
        (page(&"<g>".repeat(100_000)), "levels"),
    ];
    let scratch = crate::common::Scratch::new();
    for (source, words) in cases {
        scratch.write("in.svg", source);
        for output in ["out.svg", "out.curves"] {
            scratch
                .run_capped(512, 10, &format!("convert in.svg -o {output}"))
                .exits(1)
                .says(words);
        }
    }
}

#[test]
fn damaged_files_give_an_error_or_a_result() {
    let mut random = fastrand::Rng::with_seed(4);
    let names =
        ["entities", "css-cascade", "path-relative", "pattern", "markers", "symbol", "shapes"];
    let mut options = options(1, 5.0);
    options.tolerance = "2%".parse().ok();
    let mut refused = 0;
    for round in 0..2000 {
        let mut bytes = fixture(names[round % names.len()]).into_bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            bytes[at] = *random.choice(b"<>&;\"'/\\*{}()#%-.e09 \xc3").unwrap();
        }
        match attempt(&bytes, ["svg", "curves"][round % 2], &options) {
            Ok(output) if round % 2 == 0 => {
                let again = attempt(output.bytes().unwrap(), "svg", &options);
                assert!(again.is_ok(), "{}", String::from_utf8_lossy(&bytes));
            }
            Ok(_) => {}
            Err(_) => refused += 1,
        }
    }
    assert!((200..1800).contains(&refused), "{refused}");
}

#[test]
fn a_needle_far_longer_than_its_tolerance_costs_no_more_than_cutting_it_evenly() {
    let needle = page(r#"<path d="M0 0C9e11 40 40-30 60 10"/>"#);
    let (_, report) = converted(&needle, "svg", &options(2, 2.0));
    // Equal spans of a cubic with the third difference d are within 4d/27n³ of it.
    let even = (4.0 * 2.7e12 / (27.0 * 0.9 * 2.0_f64)).cbrt();
    assert!(report.after.segments as f64 <= even + 2.0 && report.distance <= 2.0, "{report}");
}
