//! A progress bar that appears only on a terminal, and only once the work has proved long.

use std::io::IsTerminal;
use std::sync::Once;
use std::time::Duration;

use curveport::{Progress, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::console;

const PATIENCE: Duration = Duration::from_millis(400);

/// Runs `work` under a bar that counts `things`, and clears it.
pub fn shown<T>(things: &'static str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let is_wanted = !console::is_quiet() && std::io::stderr().is_terminal();
    let template = || ProgressStyle::with_template("{bar:32} {human_pos} of {human_len} {msg}");
    let Some(Ok(style)) = is_wanted.then(template) else { return work() };
    let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::hidden());
    let bar = bar.with_style(style).with_message(things);
    let (own, shown) = (bar.clone(), Once::new());
    let progress = Progress::new(move |done, total| {
        if !shown.is_completed() && own.elapsed() > PATIENCE {
            shown.call_once(|| own.set_draw_target(ProgressDrawTarget::stderr()));
        }
        own.set_length(total as u64);
        own.set_position(done as u64);
    });
    let outcome = progress.watch(work);
    bar.finish_and_clear();
    outcome
}
