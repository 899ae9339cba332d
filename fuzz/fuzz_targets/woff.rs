//! Any bytes as WOFF or WOFF2 give an error, or a font that can be packed and read again.
#![no_main]

use curveport::{ConvertOptions, Input, InspectOptions, convert, inspect};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(input) = Input::from_bytes(bytes) else { return };
    let mut options = ConvertOptions::default();
    options.input.format = Some("woff2".to_owned());
    let to = ["ttf", "ttc", "woff", "woff2"][curveport_fuzz::choices(bytes).usize(..4)];
    let Ok(output) = convert(&input, to, &options) else { return };
    let written = Input::from_bytes(output.bytes().unwrap()).unwrap();
    // A TrueType font keeps its glyphs, so it is only as readable as it was.
    if inspect(&input, &InspectOptions::default()).is_ok() {
        inspect(&written, &InspectOptions::default()).unwrap();
    }
});
