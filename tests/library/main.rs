//! The library as another crate uses it, and the layout that keeps it so.
#![cfg(all(feature = "cli", feature = "svg-text", feature = "dxf", feature = "fonts"))]

// The command compiles outside the library only while it uses nothing but the public API.
#[allow(dead_code)]
#[path = "../../src/cli/mod.rs"]
mod cli;

mod layout;
mod memory;
mod messages;
mod options;
mod pipeline;
mod progress;

use curveport::Input;

const BRACKET: &[u8] = include_bytes!("../../fixtures/library/bracket.dxf");
const ART: &[u8] = include_bytes!("../../fixtures/art.svg");

fn input(bytes: &[u8]) -> Input<'_> {
    Input::from_bytes(bytes).unwrap()
}

fn options(json: &str) -> curveport::ConvertOptions {
    serde_json::from_str(json).unwrap()
}

/// Every file below a folder of the project, by its path from there.
fn files_in(folder: &str) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let (mut files, mut pending) = (Vec::new(), vec![root.clone()]);
    while let Some(path) = pending.pop() {
        match path.read_dir() {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => files
                .push((path.strip_prefix(&root).unwrap().into(), std::fs::read(&path).unwrap())),
        }
    }
    files
}

/// The outlines of an SVG as usvg reads them, in pixels.
fn as_usvg_reads(svg: &[u8]) -> Vec<kurbo::BezPath> {
    fn collect(group: &usvg::Group, paths: &mut Vec<kurbo::BezPath>) {
        use usvg::tiny_skia_path::PathSegment::*;
        let at = |point: usvg::tiny_skia_path::Point| (f64::from(point.x), f64::from(point.y));
        for node in group.children() {
            match node {
                usvg::Node::Group(inner) => collect(inner, paths),
                usvg::Node::Path(path) => {
                    let mut own = kurbo::BezPath::new();
                    for segment in
                        path.data().clone().transform(path.abs_transform()).unwrap().segments()
                    {
                        match segment {
                            MoveTo(to) => own.move_to(at(to)),
                            LineTo(to) => own.line_to(at(to)),
                            QuadTo(a, to) => own.quad_to(at(a), at(to)),
                            CubicTo(a, b, to) => own.curve_to(at(a), at(b), at(to)),
                            Close => own.close_path(),
                        }
                    }
                    paths.push(own);
                }
                _ => {}
            }
        }
    }
    let mut paths = Vec::new();
    collect(
        usvg::Tree::from_data(svg, &Default::default(), &Default::default()).unwrap().root(),
        &mut paths,
    );
    paths
}
