//! `curveport compare`

use crate::common::fixture;
use crate::{curves, scratch, svg, write_ufo};

#[track_caller]
fn assert_brackets(found: &serde_json::Value, distance: f64) {
    let (lower, upper) = (found["lower"].as_f64().unwrap(), found["distance"].as_f64().unwrap());
    assert!(lower <= distance * (1.0 + 1e-12) && distance <= upper, "{lower}..{upper}");
    assert!(upper - lower <= 1e-3 * distance, "{lower}..{upper}");
}

#[test]
fn concentric_circles_are_their_radii_apart() {
    let dir = scratch();
    let circle = |radius| svg(&format!("<circle cx='50' cy='50' r='{radius}'/>"));
    dir.write("a.svg", circle(30)).write("b.svg", circle(32));
    assert_brackets(&dir.run("compare a.svg b.svg --json").succeeds().json(), 2.0);
    dir.run("compare a.svg b.svg -t 2.001").succeeds().prints("at most 2.01 px");
    dir.run("compare a.svg b.svg -t 1.999").exits(3).says("over the tolerance");
}

#[test]
fn lengths_are_in_the_second_files_own_numbers() {
    let dir = scratch();
    dir.write("in.curves", curves("in", &["(0,0), (1,0)"]));
    dir.write("mm.curves", curves("mm", &["(0,2.54), (25.4,2.54)"]));
    dir.write(
        "user.svg",
        "<svg width='1in' height='1in' viewBox='0 0 50 50'><path d='M0 45H50'/></svg>",
    );
    assert_brackets(&dir.run("compare in.curves mm.curves --json").json(), 2.54);
    assert_brackets(&dir.run("compare mm.curves in.curves --json").json(), 0.1);
    assert_brackets(&dir.run("compare in.curves user.svg --json").json(), 5.0);
    dir.run("compare in.curves mm.curves --align -t 1e-6").succeeds();
}

#[test]
fn a_curve_of_no_length_is_not_a_difference_between_formats() {
    let dir = scratch();
    for dot in ["(4,3), (4,3)", "(4,3), (4,3), (4,3)"] {
        dir.write("dot.curves", curves("mm", &["(0,0), (8,0)", dot]));
        for output in ["o.dxf", "o.step", "o.igs"] {
            dir.run(&format!("convert dot.curves -o {output}")).succeeds();
            dir.run(&format!("compare dot.curves {output} -t 1e-9")).succeeds();
            dir.run(&format!("compare {output} dot.curves -t 1e-9")).succeeds();
        }
    }
    // Where the other file really lacks the point, it is a difference.
    dir.write("line.curves", curves("mm", &["(0,0), (8,0)"]));
    dir.run("convert line.curves -o line.dxf").succeeds();
    assert_brackets(&dir.run("compare dot.curves line.dxf --json").json(), 3.0);
}

#[test]
fn a_conversion_is_within_its_tolerance_of_its_input() {
    let dir = scratch();
    dir.write("bare.curves", curves("", &["(70,50), (80,90), (90,10), (95,60), (99,50)"]));
    for input in ["bow.curves", "bare.curves", "wave.svg"] {
        for output in ["o.svg", "o.dxf", "o.curves"] {
            dir.run(&format!("convert {input} -o {output} -d 2 -t 0.01")).succeeds();
            dir.run(&format!("compare {input} {output} -t 0.01")).succeeds();
            dir.run(&format!("compare {input} {output} -t 0.0005")).exits(3);
        }
    }
}

#[test]
fn a_dot_a_retraced_line_or_a_missing_page_fails_no_sound_conversion() {
    let dir = scratch();
    for name in ["dot", "retraced", "no-page"] {
        dir.write("in.svg", std::fs::read(fixture(&format!("compare/{name}.svg"))).unwrap());
        dir.run("convert in.svg -o o.svg -d 2 -t 0.01").succeeds();
        dir.run("compare in.svg o.svg -t 0.01").succeeds();
        dir.run("compare o.svg in.svg -t 0.01").succeeds();
    }
}

#[test]
fn pictures_without_a_page_are_compared_in_their_own_numbers() {
    let dir = scratch();
    let bow = |depth| format!("<svg><path d='M0 0Q50 {depth} 100 0'/></svg>");
    dir.write("a.svg", bow(80)).write("b.svg", bow(81));
    let found = dir.run("compare a.svg b.svg --json").succeeds().json();
    assert_brackets(&found, 0.5);
    assert!((found["at"][0].as_f64().unwrap() - 50.0).abs() < 1.0, "{found}");
}

#[test]
fn only_what_a_clip_shows_is_compared() {
    let dir = scratch();
    let clip = "<clipPath id='c'><path d='M30 0H70V100H30Z'/></clipPath>";
    dir.write(
        "a.svg",
        svg(&format!("{clip}<path d='M0 50H100' stroke='red' clip-path='url(#c)'/>")),
    );
    dir.write("b.svg", svg("<path d='M30 50H72' stroke='red'/>"));
    let found = dir.run("compare a.svg b.svg --json").succeeds().json();
    assert!((found["distance"].as_f64().unwrap() - 2.0).abs() < 1e-3, "{found}");
    dir.run("compare a.svg a.svg -t 1e-9").succeeds().says("compared whole");
}

#[test]
fn a_coarse_fit_is_not_taken_for_a_moved_page() {
    let dir = scratch();
    let points = "((0,0), (26,27), (30,20), (5,0), (20,20), (16,21)), (1,8,1,8,1,1)";
    dir.write("in.curves", format!("CURVES-1; UNIT('mm'); #1 = BEZIER('', {points}); END;"));
    for tolerance in 1..=4 {
        dir.run(&format!("convert in.curves -o o.svg -d 1 -t {tolerance}")).succeeds();
        dir.run(&format!("compare in.curves o.svg -t {tolerance}")).succeeds();
    }
}

#[test]
fn it_flattens_and_labels_the_first_file_as_its_conversion_did() {
    let dir = scratch();
    dir.write("warped.curves", curves("", &["(0,0,0), (10,10,10), (30,-5,-5.2), (40,3,3)"]));
    for flags in ["", "--units in"] {
        dir.run(&format!("convert warped.curves -o o.svg -t 1 {flags}")).succeeds();
        let found = dir.run("compare warped.curves o.svg -t 1 --report -").succeeds().json();
        assert_eq!(found["within"], true);
    }
    dir.run("convert warped.curves -o o.dxf -t 1 --project xz").succeeds();
    dir.run("compare warped.curves o.dxf -t 1").exits(3).says("--project");
    dir.run("compare warped.curves o.dxf -t 1 --project xz").succeeds();
}

#[test]
fn fonts_are_compared_glyph_by_glyph() {
    let dir = scratch();
    write_ufo(&dir, "a.ufo", "arch", 400);
    write_ufo(&dir, "b.ufo", "arch", 440);
    write_ufo(&dir, "renamed.ufo", "uni2229", 400);
    // The top of the arch is at three quarters of its handles' height.
    let found = dir.run("compare a.ufo b.ufo --json").succeeds().json();
    assert_brackets(&found, 30.0);
    assert_eq!((&found["glyph"], &found["unit"]), (&"arch".into(), &"font units".into()));
    dir.run("compare a.ufo renamed.ufo -t 0.001").succeeds().says("paired in order");

    let glyph = dir.text("a.ufo/glyphs/g.glif");
    let contents = dir.text("b.ufo/glyphs/contents.plist");
    dir.write("b.ufo/glyphs/h.glif", glyph.replace("arch", "extra"));
    dir.write(
        "b.ufo/glyphs/contents.plist",
        contents.replace("<dict>", "<dict><key>extra</key><string>h.glif</string>"),
    );
    dir.run("compare a.ufo b.ufo -t 99")
        .exits(3)
        .says("only one of the fonts draws the glyph 'extra'");
}

#[test]
fn a_file_with_no_curves_has_no_distance() {
    let dir = scratch();
    dir.write("empty.svg", svg(""));
    dir.run("compare wave.svg empty.svg").exits(1).says("empty.svg: the input has no curves");
}

#[test]
fn a_fill_without_z_matches_its_outline_open_or_closed() {
    let dir = scratch();
    dir.write("in.svg", crate::svg("<path d='M10 10H40V50'/>"));
    for flags in ["", "--target laser"] {
        dir.run(&format!("convert in.svg -o o.dxf {flags}")).succeeds();
        dir.run("compare in.svg o.dxf -t 0.01mm").succeeds();
    }
    dir.write("line.svg", crate::svg("<path d='M10 10H40V50' fill='none' stroke='red'/>"));
    dir.run("compare line.svg o.dxf -t 0.01mm").exits(3);
}
