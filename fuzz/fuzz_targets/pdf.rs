//! Any bytes as PDF.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| curveport_fuzz::check_drawing(bytes, "pdf"));

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
    curveport_fuzz::mutate_text(buffer, size, most, seed)
});
