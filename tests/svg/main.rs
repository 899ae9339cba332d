//! SVG, against usvg, kurbo and values worked out from the specification.
#![cfg(feature = "svg")]

#[path = "../common/mod.rs"]
#[cfg(feature = "cli")]
mod common;

mod broken;
mod clips;
mod cutting;
mod lines;
mod path_data;
mod read;
mod rewrite;
mod simplify;
#[cfg(feature = "svg-text")]
mod text;
mod write;

use curveport::{ConvertOptions, Input, Output, Report, Result, convert};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/svg");
/// A cubic with an inflection, 10 units long.
const WAVE: &str = "M0 0C2-6 8 6 10 0";

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{FIXTURES}/{name}.svg")).unwrap()
}

/// A page of 200 by 200 pixels.
fn page(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200">{body}</svg>"#)
}

fn options(degree: usize, tolerance: f64) -> ConvertOptions {
    let mut options = ConvertOptions::default();
    options.degree = Some(degree);
    options.tolerance = Some(tolerance.to_string().parse().unwrap());
    options
}

fn attempt(source: impl AsRef<[u8]>, to: &str, options: &ConvertOptions) -> Result<Output> {
    convert(&Input::from_bytes(source.as_ref())?, to, options)
}

#[track_caller]
fn converted(source: &str, to: &str, options: &ConvertOptions) -> (String, Report) {
    let output = attempt(source, to, options).unwrap_or_else(|error| panic!("{error}\n{source}"));
    (String::from_utf8(output.bytes().unwrap().to_vec()).unwrap(), output.report)
}

#[track_caller]
fn assert_warns(report: &Report, words: &str) {
    let warnings: Vec<&str> = report.warnings().collect();
    assert!(warnings.iter().any(|warning| warning.contains(words)), "{words}: {warnings:?}");
}

/// The text between `before` and the next `after`.
#[track_caller]
fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    let (_, rest) = text.split_once(before).unwrap_or_else(|| panic!("no {before} in {text}"));
    rest.split_once(after).unwrap().0
}
