//! Reading and writing `.curves`.

use crate::command::coordinates;
use crate::common::{Run, Scratch, fixture};

fn source(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("curves/{name}.curves"))).unwrap()
}

fn convert(bytes: impl AsRef<[u8]>, options: &str) -> Run {
    let scratch = Scratch::new();
    scratch.write("in.curves", bytes).run(&format!("convert in.curves -o - {options}"))
}

fn file(statements: &str) -> String {
    format!("CURVES-1;\n{statements}\nEND;\n")
}

#[test]
fn every_entity_is_kept_and_ball_curves_become_beziers() {
    let (source, written) =
        (source("every-entity"), convert(source("every-entity"), "").succeeds().text());
    assert!(written.starts_with(source.split("#5").next().unwrap()), "{written}");
    // Ball's cubic has its inner Bézier points two thirds of the way to its own.
    let expected = [[0., 0., 2., 2., 7., 2., 9., 0.], [0., 0., 2., -2., 7., -2., 9., 0.]].concat();
    let found = coordinates(&written)[3..].concat();
    assert!(found.len() == 16 && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14));
    assert_eq!(convert(&written, "").succeeds().text(), written);
}

#[test]
fn a_nested_composite_is_stretched_over_its_range() {
    convert(source("nested-composite"), "")
        .prints("#4 = COMPOSITE('outer', (#1,#2,#3), (0,2,3,6));");
}

#[test]
fn a_gap_splits_a_composite_and_moves_nothing() {
    let run = convert(source("gap-in-composite"), "").succeeds().says("has a gap");
    assert_eq!(coordinates(&run.text()), [[0., 0., 1., 0.], [1., 0.25, 2., 1.]]);
    assert!(!run.text().contains("COMPOSITE"));
}

#[test]
fn names_stay_text() {
    for name in ["it''s", "a; #9 = b /* c */ (d", "END;", "Maß ∂ 😀", r"two\X2\000A\X0\lines", ""]
    {
        let text = file(&format!("#1 = BEZIER('{name}', ((0,0),(1,1)));"));
        assert_eq!(convert(&text, "").succeeds().text(), text);
    }
}

#[test]
fn points_of_two_and_three_coordinates_in_one_curve_are_a_slip() {
    let mixed = file("#1 = BEZIER('', ((0,0,0), (1,1), (2,0,0)));");
    convert(mixed, "").exits(1).says("this point has 2 coordinates, and the first has 3");
}

#[test]
fn files_as_people_save_them_read_the_same() {
    let clean = file("#1 = BEZIER('é', ((0,0.5),(1,1),(0.001,2)));");
    let loose = "/* notes */ curves-1 ;\n\n#70=bezier ( 'é' , ((0.,.5,0), (1D0,+1,0), /**/ (1E-3,2,0)), $ ) ;\nend;";
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = clean.chars().map(|c| c as u8).collect();
    let texts = [loose.into(), format!("\u{feff}{clean}\x1a"), clean.replace('\n', "\r")];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, latin]) {
        assert_eq!(convert(bytes, "").succeeds().text(), clean);
    }
}

#[test]
fn a_broken_file_gives_line_column_and_cause() {
    for (statements, place, cause) in [
        ("#1 = BEZIER('a', ((0,0), (1,x)));", "2:29", "expected a number"),
        ("#1 = BEZIER('a', ((0,0), (1,NaN)));", "2:29", "not a finite number"),
        ("#1 = BEZIER('a', ((0,0), (1,5,2,5)));", "2:26", "decimal commas"),
        ("#1 = BEZIER('a', ((0,0)));", "2:1", "at least two"),
        ("#1 = BEZIER('a', ((0,0), (1,1)), (1,0));", "2:1", "must be positive"),
        ("#1 = BEZIER('a', ((0,0), (1,1)), (1));", "2:1", "1 weights for 2"),
        ("#1 = BEZIER('a');", "2:12", "expected 3 parameters"),
        ("#1 = BSPLINE('a', 1, ((0,0), (1,1)), (0,1,0,1), $);", "2:1", "knot"),
        ("#1 = BSPLINE('a', 4000000000, ((0,0), (1,1)), (0,1), $);", "2:1", "limit"),
        ("#1 = CIRCLE('a', 1);", "2:1", "not a kind of curve"),
        ("#1 = COMPOSITE('a', (#2), $);", "2:22", "#2, which is not in the file"),
        ("#1 = COMPOSITE('a', (), $);", "2:21", "at least one part"),
        ("#1 = COMPOSITE('a', (#1), $);", "2:1", "circular"),
        ("#1 = COMPOSITE('a', (#1), (1,0));", "2:27", "must rise"),
        ("UNIT('furlong');", "2:6", "not a unit"),
        ("UNIT('mm'); UNIT('in');", "2:18", "two units"),
        ("BEZIER('a', ((0,0), (1,1)));", "2:1", "a numbered curve"),
        ("END; #1 = BEZIER('a', ((0,0), (1,1)));", "2:1", "more curves after"),
    ] {
        convert(file(statements), "").exits(1).says(&format!("in.curves:{place}:")).says(cause);
    }
    convert(file(""), "").exits(1).says("no curves");
}

#[test]
fn the_sound_parts_of_a_broken_composite_can_be_kept() {
    convert(source("circular-composite"), "").exits(1).says("circular");
    let run =
        convert(source("circular-composite"), "--skip-invalid").succeeds().says("#3 COMPOSITE");
    assert_eq!(run.text(), file("#1 = BEZIER('sound', ((0,0),(1,0)));"));
}

#[cfg(target_os = "linux")]
#[test]
fn expansion_and_nesting_are_refused_before_they_cost_anything() {
    let tower = |levels: usize, members: &dyn Fn(usize) -> String| -> Vec<String> {
        let level = |i: usize| format!("#{} = COMPOSITE('', ({}), $);", i + 1, members(i));
        ["#1 = BEZIER('', ((0,0),(1,1),(0,0)));".into()]
            .into_iter()
            .chain((1..levels).map(level))
            .collect()
    };
    let deep = tower(20_000, &|i| format!("#{i}"));
    for (statements, cause) in [
        (tower(100, &|i| format!("#{i},#{i}")), "repeated parts"),
        (deep.iter().rev().cloned().collect(), "nested composites"),
        (deep, "nested composites"),
    ] {
        let scratch = Scratch::new();
        scratch.write("in.curves", file(&statements.join("\n")));
        scratch.run_capped(400, 10, "convert in.curves -o out.curves").exits(1).says(cause);
    }
}

#[cfg(feature = "svg")]
#[test]
fn arcs_stay_exact_and_colours_are_named_as_left_out() {
    let picture = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">
        <circle id="hole" cx="4" cy="4" r="3" fill="red"/></svg>"#;
    let run = Scratch::new().pipe("convert - -o - --to curves", picture).succeeds();
    run.says("colour (1)").prints("'hole'").prints("0.707106781186547");
}
