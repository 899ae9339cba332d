//! Large drawings are read twice and spill their output, and give what small ones give.

use crate::common::Scratch;

const FORMATS: [&str; 4] = ["curves", "dxf", "step", "igs"];

fn numbers(text: &str) -> Vec<f64> {
    text.split(['(', ')', ',', ' ']).filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn a_drawing_converts_the_same_whatever_its_size_in_bytes() {
    let body = r#"<g inkscape:groupmode="layer" inkscape:label="cut" transform="scale(2)">
        <path id="wave" d="M1 9C3 1 6 9 9 2" stroke="red" stroke-width="2"/></g>
        <circle cx="30" cy="8" r="4"/><text>left out</text>"#;
    let padding = format!("<!--{}-->", " ".repeat(5 << 20));
    // With no height, the page is known only after the last shape.
    for page in [r#"width="40mm" height="20mm" viewBox="0 0 80 40""#, ""] {
        let dir = Scratch::new();
        dir.write("small.svg", format!("<svg {page}>{body}</svg>"));
        dir.write("large.svg", format!("<svg {page}>{padding}{body}</svg>"));
        for (format, flags) in FORMATS.into_iter().zip(["--input-units in", "", "--units in", ""]) {
            let [small, large] = ["small", "large"].map(|name| {
                let line = format!("convert {name}.svg -o {name}.{format} --degree 2 --report -");
                dir.run(&format!("{line} --tolerance 0.01mm {flags}")).succeeds().json()
            });
            for key in ["before", "after", "left_out", "tolerance"] {
                assert!(!small[key].is_null() && small[key] == large[key], "{format}: {key}");
            }
            let [small, large] = ["small", "large"].map(|name| {
                dir.run(&format!("convert {name}.{format} -o - --to curves")).succeeds().text()
            });
            let [small, large] = [numbers(&small), numbers(&large)];
            assert!(small.len() > 20 && small.len() == large.len(), "{format}");
            assert!(small.iter().zip(&large).all(|(a, b)| (a - b).abs() <= 1e-6), "{format}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_long_output_is_the_same_with_or_without_a_temporary_file() {
    let dir = Scratch::new();
    let line = |i: usize| format!("<path id=\"{i:0150}\" d=\"M{i} 0l1 1\"/>");
    dir.write("in.svg", format!("<svg>{}</svg>", (0..30_000).map(line).collect::<String>()));
    for format in FORMATS {
        let (line, name) = (format!("convert in.svg --to {format} -o"), format!("out.{format}"));
        let held = dir.run_after("export TMPDIR=missing", &format!("{line} -")).succeeds().text();
        assert!(held.len() > 5 << 20);
        assert!(dir.run(&format!("{line} -")).succeeds().text() == held, "{format}");

        dir.run(&format!("{line} {name}")).succeeds();
        assert!(dir.text(&name) == held, "{format}");
        let changed = || dir.path(&name).metadata().unwrap().modified().unwrap();
        let before = changed();
        dir.run(&format!("{line} {name}")).succeeds();
        assert_eq!(changed(), before);
    }
}

#[test]
fn one_long_element_keeps_every_subpath_when_it_is_handed_on_in_parts() {
    let dir = Scratch::new();
    let data: String = (0..40_000).map(|i| format!("M{i} 0l1 1{:100}", "")).collect();
    dir.write("in.svg", format!("<svg><path id='map' d='{data}'/></svg>"));
    let report = dir.run("convert in.svg -o out.curves --units px --report -").succeeds().json();
    assert_eq!(report["after"]["curves"], 40_000);
    let written = dir.text("out.curves");
    let starts = written.lines().filter_map(|line| line.split_once("BEZIER('map', (("));
    let starts = starts.map(|(_, rest)| rest.split(',').next().unwrap().parse::<usize>().unwrap());
    assert!(starts.eq(0..40_000));
}

#[test]
fn a_long_element_with_a_fault_at_its_end_is_skipped_whole() {
    let dir = Scratch::new();
    let data: String = (0..40_000).map(|i| format!("M{i} 0l1 1{:100}", "")).collect();
    dir.write("in.svg", format!("<svg><path d='{data}M0 0L1e35 1'/><path d='M0 0L1 1'/></svg>"));
    let report =
        dir.run("convert in.svg -o out.curves --skip-invalid --report -").succeeds().json();
    assert_eq!(report["after"]["curves"], 1);
}
