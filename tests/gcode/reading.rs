//! Programs from elsewhere, against geometry worked out on paper.

use std::f64::consts::PI;

use curveport::{Drawing, Input, InputOptions, Segment, Unit};

use crate::common::{Scratch, fixture};

fn read(program: impl AsRef<[u8]>) -> curveport::Result<Drawing> {
    let mut options = InputOptions::default();
    options.format = Some("gcode".into());
    Drawing::read(&Input::from_bytes(program.as_ref())?, &options)
}

/// Asserts each path's length, then its box.
#[track_caller]
fn assert_cuts(drawing: &Drawing, expected: &[[f64; 5]]) {
    let length = |segment: &Segment| match segment {
        Segment::Arc(arc) => arc.u.length() * arc.sweep.abs(),
        line => line.start().distance(line.end()),
    };
    let found = drawing.shapes.iter().flat_map(|shape| &shape.paths).map(|path| {
        let (bounds, length) = (path.bounds(), path.segments().iter().map(length).sum());
        [length, bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]
    });
    let found: Vec<_> = found.collect();
    let near = found.as_flattened().iter().zip(expected.as_flattened());
    assert!(
        found.len() == expected.len() && near.clone().all(|(a, b)| (a - b).abs() < 1e-9),
        "{found:?}"
    );
}

#[test]
fn a_routers_program_is_seen_from_above() {
    let drawing = read(std::fs::read(fixture("gcode/router.ngc")).unwrap()).unwrap();
    assert_cuts(&drawing, &[[4.0 + PI, 0.5, 0.0, 3.5, 1.0]]);
    assert!(drawing.unit == Some(Unit::Inch) && drawing.shapes[0].paths[0].is_closed());
    let run = Scratch::new().run(&format!("convert {} -o o.curves", fixture("gcode/router.ngc")));
    run.succeeds().says("move along Z (4)");
}

#[test]
fn a_laser_cuts_only_while_it_has_power_however_the_file_was_saved() {
    let text = std::fs::read_to_string(fixture("gcode/laser.gcode")).unwrap();
    let wide: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved = [text.replace('\n', "\r\n") + "\x1a", text.replace('\n', "\r"), text.clone()];
    for bytes in saved.map(String::into_bytes).into_iter().chain([wide]) {
        let dashes = [[5., 10., 10., 15., 10.], [5., 17., 10., 22., 10.]];
        assert_cuts(&read(&bytes).unwrap(), &[dashes[0], dashes[1], [4. * PI, 18., 18., 22., 22.]]);
        Scratch::new().pipe("inspect -", bytes).succeeds().prints("gcode");
    }
}

#[test]
fn every_way_to_give_an_arc() {
    let (minor, major) = ([PI / 2.0, 0.0, 0.0, 1.0, 1.0], [1.5 * PI, -1.0, 0.0, 1.0, 2.0]);
    for (arc, expected) in [
        ("G3 X1 Y1 J1", minor),
        ("G3 X1 Y1 R1", minor),
        ("G90.1 G3 X1 Y1 I0 J1", minor),
        ("G2 X1 Y1 J1", major),
        ("G2 X1 Y1 R-1", major),
        ("G3 X1 Y1 J1 P2", [2.5 * PI, -1.0, 0.0, 1.0, 2.0]),
        ("G20 G3 X1 Y1 J1", minor.map(|inches| inches * 25.4)),
    ] {
        assert_cuts(&read(format!("G21 G0 X0 Y0\n{arc}")).unwrap(), &[expected]);
    }
}

#[test]
fn an_arc_that_a_controller_refuses_is_named() {
    let dir = Scratch::new();
    let half_circle = |end: f64| format!("G21 G0 X0 Y0\nG2 X{end} Y0 I1\n");
    assert!(
        !dir.pipe("convert - -o o.curves", half_circle(2.004)).succeeds().stderr.contains("33")
    );
    dir.pipe("convert - -o o.curves", half_circle(2.01)).succeeds().says("error 33");
    dir.pipe("inspect -", half_circle(2.5)).exits(1).says(":2:1: the arc starts 1.0000");
}

#[test]
fn what_is_not_modelled_is_an_error_with_its_line() {
    for (line, message) in [
        ("G81 X1 Y1 Z-1 R1", "a canned cycle (G81)"),
        ("G92 X0 Y0", "an offset (G92)"),
        ("G55", "an offset (G55)"),
        ("G10 L2 P1 X5", "an offset (G10)"),
        ("G41 D1", "cutter compensation"),
        ("G68 R45", "(G68)"),
        ("#1 = 5", "a parameter"),
        ("G1 X[1+2]", "an expression"),
        ("o100 sub", "a subroutine"),
        ("M98 P100", "a subprogram"),
        ("G1 X1 A90", "the A axis"),
        ("G18 G2 X1 Z1 I1", "outside the XY plane"),
        ("G1 X1,5", "comma"),
        ("G1 X1 X2", "two X words"),
        ("G1 X", "found 'X'"),
        ("G2 X9 R1", "cannot reach"),
        ("G2 X9", "either I and J, or R"),
        (&format!("G1 X1{}", "0".repeat(40)), "1e40"),
    ] {
        let error = read(format!("G21\nG0 X0 Y0\n{line}\n")).unwrap_err();
        assert!(error.cause().contains(message), "{line}: {error}");
        assert_eq!(error.position().unwrap().0, 3, "{line}");
    }
    assert!(read("G28\nG1 X1 Y1").unwrap_err().cause().contains("where G28"));
}
