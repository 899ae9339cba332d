//! What a program says besides its moves.

use crate::common::Scratch;

/// A red hole on the layer "holes", in a plate on the layer "outline". The page's y runs down.
const PLATE: &str = "<svg xmlns:inkscape='http://www.inkscape.org/namespaces/inkscape' \
    width='40mm' height='20mm' viewBox='0 0 40 20' fill='none'>\
    <g inkscape:groupmode='layer' inkscape:label='holes'>\
    <circle cx='10' cy='10' r='2.5' stroke='red'/></g>\
    <g inkscape:groupmode='layer' inkscape:label='outline'>\
    <path d='M0 20H40V0H0Z' stroke='black'/></g></svg>";
const LINE: &str = "CURVES-1; UNIT('mm'); #1 = BEZIER('', ((0,0), (25.4,0))); END;";

fn scratch() -> Scratch {
    let dir = Scratch::new();
    dir.write("plate.svg", PLATE).write("line.curves", LINE);
    dir
}

/// The program's lines without comments, with `|` between them.
fn program(dir: &Scratch, input: &str, flags: &[&str]) -> String {
    dir.run_args(["convert", input, "-o", "o.nc"].iter().chain(flags)).succeeds();
    dir.text("o.nc").lines().filter(|line| !line.starts_with('(')).collect::<Vec<_>>().join("|")
}

const MODES: &str = "G17 G21 G40 G90 G91.1 G94";

#[test]
fn a_line_is_one_cut_between_tool_on_and_tool_off() {
    let flags = ["--feed", "300", "--power", "80"];
    let expected = format!("{MODES}|G61|M5|G0 X0 Y0|M3 S80|G1 X25.4 Y0 F300|M5|M2");
    assert_eq!(program(&scratch(), "line.curves", &flags), expected);
}

#[test]
fn a_feed_or_power_that_stands_in_is_named() {
    let dir = scratch();
    dir.run("convert line.curves -o o.nc").succeeds().says("F600").says("--feed").says("--power");
    let run = dir.run("convert line.curves -o o.nc --feed 9 --power 9").succeeds();
    assert!(!run.stderr.contains("stands in"), "{run:?}");
    dir.run("convert line.curves -o o.curves --feed 9").succeeds().says("holds no feeds");
}

#[test]
fn each_pass_goes_one_step_deeper_and_travel_is_above_the_work() {
    let flags = ["--feed", "300", "--passes", "2", "--depth", "3", "--safe-height", "4"];
    let pass = |z| format!("G0 X0 Y0|M3 S1000|G1 Z{z} F100|G1 X25.4 Y0 F300|G0 Z4|M5");
    let expected = format!("{MODES}|G61|M5|G0 Z4|{}|{}|M2", pass(-1.5), pass(-3.0));
    assert_eq!(program(&scratch(), "line.curves", &flags), expected);
}

#[test]
fn layers_and_colours_have_their_own_settings_and_the_tool_is_off_in_travel() {
    let flags = "--feed 500 --power 900 --operation color=#FF0000,power=200 \
                 --operation layer=Out*,passes=3,feed=100";
    let text = program(&scratch(), "plate.svg", &flags.split_whitespace().collect::<Vec<_>>());
    let (mut is_on, mut cuts) = (true, Vec::<(&str, &str, usize)>::new());
    for line in text.split('|') {
        match line.split(' ').next().unwrap() {
            "M3" => cuts.push((line, "", 0)),
            "G0" | "M2" => assert!(!is_on, "{text}"),
            "G1" | "G2" | "G3" => {
                let cut = cuts.last_mut().filter(|_| is_on).unwrap();
                *cut = (cut.0, line.split_once(" F").map_or(cut.1, |parts| parts.1), cut.2 + 1);
            }
            _ => {}
        }
        is_on = line.starts_with("M3") || is_on && line != "M5";
    }
    // A circle is two halves, and a closed contour goes round again without a stop.
    assert_eq!(cuts, [("M3 S200", "500", 2), ("M3 S900", "100", 12)]);
}

#[test]
fn a_profile_is_in_its_own_unit_and_options_override_it() {
    let dir = scratch();
    let profile = "version = 1\nformat = 'gcode'\nunits = 'mm'\n[gcode]\nfeed = 254\npower = 7\n\
        header = '''\nM8\nG91\n'''\nfooter = 'M9\\nM30'\ntool_on = 'M4'\n\
        operation = ['layer=absent,feed=1']";
    dir.write("shop.toml", profile);
    let modes = MODES.replace("G21", "G20");
    // The header's G91 would misplace every move, and its M code might start the tool.
    let expected =
        format!("{modes}|G61|M5|M8|G91|{modes}|M5|G0 X0 Y0|S9|M4|G1 X1 Y0 F10|M5|M9|M30");
    let flags = ["--target", "shop.toml", "--units", "in", "--power", "9"];
    assert_eq!(program(&dir, "line.curves", &flags), expected);
    dir.write("shop.toml", "version = 1\n[gcode]\nfede = 1");
    dir.run("convert line.curves -o o.nc --target shop.toml").exits(1).says("fede");
}

#[test]
fn a_name_never_leaves_its_comment() {
    let dir = scratch();
    let name = format!("MSG,a) M3 (b;&#10;G0 X9&#13;!?~%é{}", "x".repeat(300));
    dir.write(
        "named.svg",
        PLATE.replace("holes", &name).replace("<path", &format!("<path id='{name}'")),
    );
    assert_eq!(program(&dir, "named.svg", &[]), program(&dir, "plate.svg", &[]));
    program(&dir, "named.svg", &[]);
    let text = dir.text("o.nc");
    assert!(text.contains("(layer: MSG_a_ M3 _b"), "{text}");
    for comment in text.lines().filter_map(|line| line.strip_prefix('(')) {
        let inner = comment.strip_suffix(')').unwrap();
        assert!(
            inner.is_ascii()
                && inner.len() < 78
                && !inner.contains(['(', ')', ';', '!', '?', '~', '%'])
        );
    }
}

#[test]
fn settings_that_would_spoil_the_work_are_refused() {
    let dir = scratch();
    for (flags, message) in [
        ("--operation layer=hole,feed=1", "layer=holes,color=#ff0000"),
        ("--operation feed=1", "no layer and no colour"),
        ("--operation color=rouge", "#ff0000"),
        ("--operation layer=holes,speed=1", "'speed=1' is not a setting"),
        ("--tool-on G0X5", "off the drawing"),
        ("--passes 0", "0 passes"),
        ("--depth=-1", "cannot be -1"),
        ("--safe-height 3", "--depth"),
        ("--units cm", "no unit cm"),
    ] {
        dir.run(&format!("convert plate.svg -o o.nc {flags}")).exits(2).says(message);
        assert!(!dir.path("o.nc").exists());
    }
}

#[test]
fn compare_confirms_a_program_and_finds_a_changed_number() {
    let dir = scratch();
    dir.run("convert plate.svg -o o.nc -t 0.01").succeeds();
    dir.run("compare plate.svg o.nc -t 0.01").succeeds();
    dir.write("o.nc", dir.text("o.nc").replace("X40 Y20", "X43 Y24"));
    dir.run("compare plate.svg o.nc -t 0.01").exits(3).prints("at (43, 24)");
}

#[test]
fn a_hole_is_cut_before_the_outline_around_it() {
    let dir = scratch();
    let shapes = "<path d='M0 20H40V0H0Z'/><circle cx='10' cy='10' r='2.5'/>";
    dir.write(
        "a.svg",
        format!("<svg width='40mm' viewBox='0 0 40 20' stroke='red'>{shapes}</svg>"),
    );
    let text = program(&dir, "a.svg", &[]);
    assert!(text.rfind(" I").unwrap() < text.find("G1 ").unwrap(), "{text}");
}
