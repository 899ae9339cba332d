//! Any bytes as an OpenType font give an error, or a TrueType font or drawing that reads back.
#![no_main]

use curveport::{ConvertOptions, Input, InspectOptions, convert, inspect};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(input) = Input::from_bytes(bytes) else { return };
    let mut random = curveport_fuzz::choices(bytes);
    let mut options = ConvertOptions::default();
    options.input.format = Some("otf".to_owned());
    options.input.skip_invalid = random.bool();
    let to = ["ttf", "ttc", "woff2", "svg"][random.usize(..4)];
    if to == "svg" && random.bool() {
        options.input.string = Some("sólo A".to_owned());
        options.input.location.extend(random.bool().then(|| ("wght".to_owned(), 450.0)));
    }
    let Ok(output) = convert(&input, to, &options) else { return };

    let mut reading = InspectOptions::default();
    reading.input = options.input;
    // A TrueType font keeps its glyphs, so it is only as readable as it was.
    if inspect(&input, &reading).is_ok() {
        reading.input.format = None;
        inspect(&Input::from_bytes(output.bytes().unwrap()).unwrap(), &reading).unwrap();
    }
});
