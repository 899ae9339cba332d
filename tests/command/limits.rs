//! Past a limit the refusal is quick and needs little memory.
#![cfg(target_os = "linux")]

use crate::common::{Run, Scratch};
use crate::formats::formats;
use crate::input::gzip;
use crate::{curves, scratch, svg};

fn convert(dir: &Scratch, arguments: &str) -> Run {
    let run = dir.run_capped(400, 20, &format!("convert {arguments} -o out.curves"));
    assert!(!dir.path("out.curves").exists());
    run
}

#[test]
fn a_file_past_the_size_limit_is_not_read() {
    let dir = scratch();
    std::fs::File::create(dir.path("sparse.dxf")).unwrap().set_len(3 << 30).unwrap();
    convert(&dir, "sparse.dxf").exits(1).says("more than 1073741824 bytes");
}

#[test]
fn gzip_past_the_size_limit_is_not_kept() {
    let dir = scratch();
    dir.write("large.svgz", gzip(&vec![b' '; 4 << 20]).repeat(1000));
    convert(&dir, "large.svgz").exits(1).says("after decompression");
}

#[test]
fn degree_and_nesting_are_limited() {
    let dir = scratch();
    let points: Vec<String> = (0..66).map(|i| format!("({i},{})", i % 3)).collect();
    dir.write("degree.curves", curves("", &[&points.join(",")]));
    convert(&dir, "degree.curves").exits(1).says("64");
    dir.write("deep.svg", svg(&"<g>".repeat(200_000)));
    convert(&dir, "deep.svg").exits(1).says("more than 256");
    dir.write("deep.curves", curves("", &[&"(".repeat(200_000)]));
    convert(&dir, "deep.curves").exits(1).says("256");
}

#[test]
fn every_cad_format_holds_the_highest_degree_and_no_more() {
    let dir = scratch();
    let points: Vec<String> = (0..65).map(|i| format!("({i},{})", i % 3)).collect();
    dir.write("high.curves", curves("mm", &[&points.join(",")]));
    let degrees = [("dxf", " 71\r\n64"), ("step", "'c1',64"), ("igs", "126,64,64")];
    for (format, old) in degrees.into_iter().filter(|case| formats().any(|built| built == case.0)) {
        let name = format!("high.{format}");
        dir.run(&format!("convert high.curves -o {name} --degree 64")).succeeds();
        let back = dir.run(&format!("convert {name} -o - --to curves")).succeeds().text();
        assert!(back.contains(&points.join(",")), "{format}: {back}");
        dir.write(&name, dir.text(&name).replace(old, &format!("{}65", &old[..old.len() - 2])));
        convert(&dir, &name).exits(1).says("the degree is 65, outside the limit");
    }
}

#[test]
fn expansion_is_limited() {
    let dir = scratch();
    let (mut entities, mut groups) = ("<!ENTITY e0 'ten bytes.'>".to_owned(), String::new());
    for level in 1..12 {
        entities += &format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10));
        groups += &format!(
            "<g id='g{level}'>{}</g>",
            format!("<use href='#g{}'/>", level - 1).repeat(10)
        );
    }
    dir.write("entities.svg", format!("<!DOCTYPE svg [{entities}]>{}", svg("<path id='&e11;'/>")));
    convert(&dir, "entities.svg").exits(1).says("more than 67108864");
    dir.write("uses.svg", svg(&format!("<path id='g0' d='M0 0L1 1'/>{groups}")));
    convert(&dir, "uses.svg").exits(1).says("more than 20000000");
}

#[test]
fn a_tolerance_that_needs_too_many_segments_is_refused() {
    // Each of 98 parabolas sags by 25, and so needs √(25 / 4e-8) = 25,000 lines at the least.
    let points: Vec<String> = (0..100).map(|i| format!("({},{})", 100 * i, i % 2 * 100)).collect();
    let knots: Vec<String> = (0..103).map(|knot| knot.to_string()).collect();
    let spline = format!("BSPLINE('wave', 2, ({}), ({}), $)", points.join(","), knots.join(","));
    let dir = scratch();
    dir.write("wave.curves", format!("CURVES-1; #1 = {spline}; END;"));
    convert(&dir, "wave.curves --degree 1 --tolerance 2e-8")
        .exits(3)
        .says("curve 'wave': the fit needs more than 1000000 segments");
}
