//! Arguments, messages, reports and the environment.

use std::process::Stdio;

use crate::common::{CURVEPORT, Run};
use crate::{QUINTIC, listing, scratch};

#[test]
fn a_meaningless_argument_is_a_usage_error() {
    let dir = scratch();
    let cases = [
        ("--degree 0", "from 1 to 64"),
        ("--tolerance 0", "above zero"),
        ("--tolerance -1", "not a length"),
        ("--tolerance nan", "not a length"),
        ("--tolerance 1,000", "decimal or group thousands"),
        ("--tolerance 1yd", "not a unit"),
        ("--box 1,2,3", "not a box"),
        ("--box 5,0,1,1", "least corner first"),
        ("--continuity c3", "g2"),
        ("--target catia", "librecad"),
        ("--to png", "not a format"),
        ("--report r.txt", ".json"),
        ("--jobs 0", "--jobs"),
    ];
    for (flag, remedy) in cases {
        dir.run(&format!("convert bow.curves -o o.curves {flag}")).exits(2).says(remedy);
    }
    dir.run("convert bow.curves").exits(2).says("--output");
}

#[test]
fn the_summary_goes_to_standard_error_and_quiet_keeps_only_losses() {
    let dir = scratch();
    let run = dir.run("convert bow.curves -o o.curves -d 3 -t 0.01mm").succeeds();
    let run = run.says("degree     5 -> 3").says("points     6 -> ").says("(tolerance 0.01 mm)");
    assert!(run.stdout.is_empty() && !run.stderr.contains('\x1b'));
    assert_eq!(dir.run("convert bow.curves -o o.curves -d 3 -q").succeeds().stderr, "");
    let run = dir.run("-q convert text.svg -o o.dxf").succeeds();
    assert_eq!(run.stderr, "text.svg -> o.dxf\n  left out   text (1)\n");
}

#[test]
fn a_report_has_a_schema_and_no_absolute_path() {
    let dir = scratch();
    let [input, output] = ["text.svg", "o.dxf"].map(|name| dir.path(name).display().to_string());
    dir.run_args(["convert", &input, "-o", &output, "--report", "r.json"]).succeeds();
    let report = dir.json("r.json");
    assert_eq!((&report["schema"], &report["left_out"]["text"]), (&1.into(), &1.into()));
    assert_eq!((&report["input"], &report["output"]), (&"text.svg".into(), &"o.dxf".into()));
    assert_eq!(
        report["after"],
        serde_json::json!({"curves": 1, "segments": 1, "points": 2, "degree": 1})
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let dir = scratch();
    let named = QUINTIC.replace("bow", "a\x1b[31mb\u{202e}");
    dir.write("in.curves", &named).write("bad.curves", named.replace("(0,0)", "(0,x)"));
    for line in [
        "inspect in.curves -d 2",
        "convert in.curves -o - -d 3 --box 0,0,1,1",
        "inspect bad.curves",
        "inspect no\x1b[2J",
    ] {
        let run = dir.run(line);
        let shown = run.text() + &run.stderr;
        assert!(!shown.contains(['\x1b', '\u{202e}']) && shown.contains('['), "{shown}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let dir = scratch();
    for line in ["convert bow.curves -o - -q", "inspect bow.curves", "targets", "completions bash"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = dir.command(CURVEPORT);
        let done =
            command.args(line.split(' ')).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(done.status.success() && done.stderr.is_empty(), "{line}");
    }
}

#[test]
#[cfg(feature = "step")]
fn source_date_epoch_dates_a_header() {
    let dir = scratch();
    let at = |time: &str| {
        let mut command = dir.command(CURVEPORT);
        Run::of(
            command
                .args("convert bow.curves -o - --to step".split(' '))
                .env("SOURCE_DATE_EPOCH", time),
            b"",
        )
    };
    at("1000000000").succeeds().prints("2001-09-09T01:46:40");
    at("yesterday").exits(2).says("SOURCE_DATE_EPOCH");
}

#[test]
fn every_example_in_the_help_parses() {
    let dir = crate::Scratch::new();
    for command in ["", "convert", "inspect", "compare", "targets"] {
        let help = dir.run(&format!("{command} --help")).succeeds().text();
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  curveport ")).collect();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            // Its files are missing, which is not a usage error.
            let run = dir.run(example.split('#').next().unwrap());
            assert!(matches!(run.status, Some(0 | 1)), "{example}: {}", run.stderr);
        }
    }
}

#[test]
fn completions_and_manual_pages_know_the_options() {
    let dir = scratch();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        dir.run(&format!("completions {shell}")).succeeds().prints("continuity");
    }
    dir.run("man convert").succeeds().prints(".TH curveport-convert 1").prints("tolerance");
    dir.run("man --dir pages").succeeds();
    assert!(
        ["curveport.1", "curveport-inspect.1"]
            .iter()
            .all(|page| listing(&dir, "pages").contains(&page.to_string()))
    );
}
