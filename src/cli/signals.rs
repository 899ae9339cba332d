//! Ctrl-C, and a request to end, wait for output that is being put in its place.

/// A failure leaves the signals as they were, which ends the process all the same.
#[cfg(unix)]
pub fn end_cleanly() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    let _ = std::thread::Builder::new().spawn(|| {
        if let Some(signal) =
            Signals::new([SIGINT, SIGTERM]).ok().and_then(|mut s| s.forever().next())
        {
            curveport::io::stop_saving();
            // A shell stops its script only if the command died of the signal.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
pub fn end_cleanly() {}
