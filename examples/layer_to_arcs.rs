//! Reads a DXF, keeps one layer, fits it to arcs and writes SVG, all in memory.

use curveport::{ConvertOptions, Drawing, FitOptions, Input, InputOptions};

const BRACKET: &[u8] = include_bytes!("../fixtures/library/bracket.dxf");

fn main() -> curveport::Result<()> {
    let mut drawing = Drawing::read(&Input::from_bytes(BRACKET)?, &InputOptions::default())?;
    drawing.retain_layers(|layer| layer.name == "cut");
    let distance = drawing.fit(&FitOptions::arcs(0.01))?;
    let output = drawing.write("svg", &ConvertOptions::default())?;

    println!("{}", String::from_utf8_lossy(output.bytes().unwrap_or_default()));
    eprintln!("{} arcs and lines, within {distance:.4} mm", output.report.after.segments);
    Ok(())
}
