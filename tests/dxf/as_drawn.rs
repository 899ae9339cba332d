//! Hidden layers, dashes, dimensions and leaders. `tests/interop` checks text against ezdxf.

use crate::{document, groups, model, numbers, piped, values};

const LINE: &str = "10 0|20 0|11 9|21 0";
/// Forces a new file.
const ANEW: &str = "--units cm";

#[test]
fn what_is_not_seen_is_dropped_and_counted_on_request() {
    let layers = "0 LAYER|2 Off|62 -3|0 LAYER|2 Frozen|70 1";
    let block = "0 BLOCK|2 B|0 CIRCLE|8 0|10 0|20 0|40 1|0 CIRCLE|8 On|10 0|20 0|40 2|0 ENDBLK";
    // A layer that is off hides only what a block has on layer 0; a frozen one hides it all.
    let entities = format!(
        "0 INSERT|8 Off|2 B|0 INSERT|8 Frozen|2 B|0 TEXT|8 Off|1 a|0 LINE|60 1|{LINE}|0 LINE|{LINE}"
    );
    let source = document(layers, block, &entities);
    let run = piped(&source, "--hidden drop").succeeds().says("off or frozen").says("invisible");
    assert_eq!(
        (values(&run.text(), 0), values(&run.text(), 40)),
        (vec!["CIRCLE", "LINE"], vec!["2"])
    );
    assert!(!run.stderr.contains("TEXT"));
    assert_eq!(piped(&source, "--hidden keep").text(), source);
    assert_eq!(values(&piped(&source, ANEW).text(), 0).len(), 6);
}

#[test]
fn what_is_on_a_layer_that_is_not_taken_is_no_loss() {
    let source = model(&format!("0 LINE|8 Cut|{LINE}|0 TEXT|8 Notes|1 a|0 LINE|8 Axes|6 X|{LINE}"));
    piped(&source, "--exclude-layer notes --exclude-layer axes --strict").succeeds();
    piped(&source, "--exclude-layer axes --strict").exits(3).says("TEXT");
}

#[test]
fn a_solid_linetype_is_no_loss_and_an_unknown_one_is() {
    let source = |name| document("0 LTYPE|2 Plain|73 0", "", &format!("0 LINE|6 {name}|{LINE}"));
    piped(&source("PLAIN"), "--to curves --strict").succeeds();
    piped(&source("Other"), "--to curves --strict").exits(3).says("linetype");
}

#[test]
fn dashes_are_scaled_inherited_and_written() {
    let tables = "0 LTYPE|2 Centre|49 10|49 -2|49 0|49 -2|0 LAYER|2 Axes|6 CENTRE";
    let source = document(tables, "", &format!("0 LINE|8 Axes|48 2|{LINE}|0 LINE|{LINE}"));
    let source = source.replace("$INSUNITS", "$LTSCALE\n40\n5\n9\n$INSUNITS");
    let text = piped(&source, &format!("{ANEW} --strict")).succeeds().text();
    let lengths = groups(&text).into_iter().filter(|group| group.0 == 49).map(|group| group.1);
    assert_eq!(lengths.collect::<Vec<_>>(), ["10", "-2", "0", "-2"]);
    assert_eq!(values(&text, 6), ["DASHES_1"]);
    for flags in ["--to curves", "--target laser", "--target laser --join off"] {
        piped(&source, flags).succeeds().says("linetype");
    }
}

#[test]
fn a_dimension_is_its_block_without_the_points_that_it_measures() {
    let arrow = "0 SOLID|10 0|20 0|11 3|21 0.5|12 3|22 -0.5|13 3|23 -0.5";
    let block = format!("0 BLOCK|2 *D1|0 LINE|{LINE}|{arrow}|0 POINT|10 0|20 0|0 ENDBLK");
    let source = document("", &block, "0 DIMENSION|2 *D1|12 100|22 0|0 DIMENSION|2 *D2");
    let run = piped(&source, "--dimensions outline").succeeds().says("DIMENSION");
    assert_eq!(values(&run.text(), 0), ["LINE", "LWPOLYLINE"]);
    assert_eq!(numbers(&run.text(), 10), [100.0, 100.0, 103.0, 103.0]);
    assert!(!run.stderr.contains("POINT"));
    piped(&source, "--to curves").exits(1).says("DIMENSION (2)");
}

#[test]
fn a_leader_has_the_arrowhead_of_its_style_or_of_its_override() {
    let leader = "0 LEADER|3 Iso|10 0|20 0|10 30|20 0|10 40|20 10";
    let own = "1001 ACAD|1000 DSTYLE|1002 {|1070 41|1040 6|1002 }";
    for (entity, length) in [(leader.to_owned(), 6.0), (format!("{leader}|{own}"), 12.0)] {
        let source = document("0 DIMSTYLE|2 ISO|40 2|41 3", "", &entity);
        let text = piped(&source, "--dimensions outline").succeeds().text();
        assert_eq!(numbers(&text, 10), [0.0, 30.0, 40.0, 0.0, length, length]);
        assert_eq!(numbers(&text, 20)[4..], [length / 6.0, -length / 6.0]);
    }
}

#[test]
fn a_hatch_without_a_boundary_is_lost_geometry() {
    let source = model(&format!("0 LINE|{LINE}|0 HATCH|91 0"));
    piped(&source, "--hatch outline --strict --allow style").exits(3).says("without a boundary");
}

#[cfg(all(feature = "svg-text", feature = "fonts"))]
mod text {
    use super::*;
    use crate::common::{Run, Scratch, fixture};

    fn outlined(source: &str, flags: &str) -> Run {
        let line = format!("convert - -o - --to dxf --text outline --font font.otf {flags}");
        let scratch = Scratch::new();
        scratch.write("font.otf", std::fs::read(fixture("fonts/Pebble-Light.otf")).unwrap());
        scratch.pipe(&line, source)
    }

    #[test]
    fn a_missing_font_and_a_missing_character_are_named() {
        let source =
            document("0 STYLE|2 S|3 romans.shx", "", "0 TEXT|7 s|10 0|20 0|40 5|1 lo\\U+4E2D");
        outlined(&source, "").succeeds().says("the font 'romans.shx' is missing").says("U+4E2D");
        outlined(&source, "--strict --allow style").exits(3).says("U+4E2D");
    }

    #[test]
    fn each_copy_of_an_array_has_the_visible_attributes() {
        let attributes = "0 ATTRIB|10 1|20 0|40 5|1 l|0 ATTRIB|10 1|20 9|40 5|1 l|70 1|0 SEQEND";
        let insert =
            |columns| format!("0 INSERT|2 B|70 {columns}|71 {columns}|44 100|45 100|{attributes}");
        let source =
            |columns| document("", "0 BLOCK|2 B|0 ATTDEF|2 TAG|0 ENDBLK", &insert(columns));
        let xs = |columns| numbers(&outlined(&source(columns), "--target polyline").text(), 10);
        let (one, four) = (xs(1), xs(2));
        assert!(!one.is_empty() && four.len() == 4 * one.len());
        assert!((four[one.len()] - one[0] - 100.0).abs() < 1e-9);
        outlined(&source(2500), "").exits(1).says("more than 20000000 segments");
    }
}
