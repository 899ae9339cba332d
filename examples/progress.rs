//! Converts with options from JSON, shows progress, and tells the kinds of loss apart.

use curveport::{ConvertOptions, Input, Options, Progress, convert, io};

const ART: &[u8] = include_bytes!("../fixtures/art.svg");

fn main() -> curveport::Result<()> {
    let options = ConvertOptions::from_json(r#"{"degree": 2, "tolerance": "0.05mm"}"#, &io::read)?;
    // Another thread could stop the work with `cancel` on a clone.
    let progress = Progress::new(|done, total| eprintln!("{done} of {total} curves"));
    let output = progress.watch(|| convert(&Input::from_bytes(ART)?, "dxf", &options))?;

    for loss in output.report.losses() {
        let class = if loss.kind.is_style() { "styling" } else { "geometry" };
        println!("lost {class}: {} ({}, code {})", loss.what, loss.count, loss.kind.code());
    }
    Ok(())
}
