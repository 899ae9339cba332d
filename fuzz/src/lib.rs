//! What must hold for any bytes that are read as a drawing.

mod mutate;

use std::hash::{DefaultHasher, Hasher};

use curveport::{
    ArcRule, CompareOptions, ConvertOptions, Effort, Input, InspectOptions, Output, Target, Unit,
    compare, convert, inspect,
};
use fastrand::Rng;

pub use mutate::mutate_text;

const DRAWINGS: [&str; 7] = ["curves", "dxf", "step", "iges", "svg", "pdf", "gcode"];

/// Choices that follow from the bytes alone, so that a finding is a plain file and repeats.
pub fn choices(bytes: &[u8]) -> Rng {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    Rng::with_seed(hasher.finish())
}

/// Converts `bytes` with options picked at random, to their own format as often as to another.
/// An error is fine. An output must read back, and lie within the distance that was reported.
pub fn check_drawing(bytes: &[u8], format: &str) {
    let Ok(input) = Input::from_bytes(bytes) else { return };
    let mut random = choices(bytes);
    let to = if random.bool() { format } else { DRAWINGS[random.usize(..DRAWINGS.len())] };
    let options = options(&mut random, format, to);
    let Ok(output) = convert(&input, to, &options) else { return };
    let written = Input::from_bytes(output.bytes().unwrap()).unwrap();

    let mut source = InspectOptions::default();
    source.input = options.input.clone();
    // A rewrite keeps what it does not touch, so it is only as readable as its input.
    if output.report.rewritten && inspect(&input, &source).is_err() {
        return;
    }
    let mut reading = source.clone();
    reading.input.format = Some(to.to_owned());
    reading.input.skip_invalid &= output.report.rewritten;
    if let Err(error) = inspect(&written, &reading) {
        // A change of unit may take a drawing that is near the limit on coordinates past it.
        let bounds = inspect(&input, &source).ok().and_then(|found| found.bounds);
        let is_vast = bounds.is_some_and(|b| b.min.length().max(b.max.length()) > 1e24);
        assert!(is_vast, "the {to} output does not read back: {error}\n{options:?}");
        return;
    }

    // A page or a flat target may move the drawing, and an edge ends wherever a stray vertex falls.
    let is_adrift = output.report.warnings().any(|warning| warning.contains("off its curve"));
    if !["svg", "pdf"].contains(&format)
        && !["svg", "pdf", "gcode"].contains(&to)
        && options.target.is_none()
        && !is_adrift
    {
        let mut comparing = CompareOptions::default();
        (comparing.first, comparing.second) = (options.input.clone(), reading.input);
        check_distance(&input, &written, &comparing, &output, &options);
    }
}

fn options(random: &mut Rng, from: &str, to: &str) -> ConvertOptions {
    let mut options = ConvertOptions::default();
    options.input.format = Some(from.to_owned());
    options.input.skip_invalid = random.bool();
    options.input.outline_hatches = random.bool();
    options.tolerance = "1%".parse().ok();
    options.simplify = (from == "svg" && to == "svg" && random.u8(..4) == 0).then_some(true);
    options.effort = if random.u8(..4) == 0 { Effort::Compact } else { Effort::Fast };
    options.units = (random.u8(..8) == 0).then_some(Unit::Inch);
    options.degree = [None, Some(1), Some(2), Some(3)][random.usize(..4)];
    if to == "dxf" && random.bool() {
        (options.target, options.degree) = (random.choice(Target::built_in()), None);
    } else if random.u8(..8) == 0 {
        options.arcs = Some(ArcRule::Circular);
    }
    options
}

/// Checks the distance in a report against a search for the farthest point.
pub fn check_distance(
    input: &Input,
    written: &Input,
    comparing: &CompareOptions,
    output: &Output,
    options: &ConvertOptions,
) {
    let report = &output.report;
    let Some(tolerance) = report.tolerance else { return };
    assert!(report.distance <= tolerance, "{report}\n{options:?}");
    let Ok(found) = compare(input, written, comparing) else { return };
    let rounding = 1e-6 * tolerance + 1e-12 * found.at.length();
    assert!(
        found.lower <= report.distance + rounding,
        "the output is {} away at {:?}\n{report}\n{options:?}",
        found.lower,
        found.at
    );
}
