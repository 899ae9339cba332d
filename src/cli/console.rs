//! Standard input, output and error. Text from files reaches the terminal only as printable text.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::styling::{AnsiColor, Style};

use curveport::{Error, Result, Spelling, Summary, printable};

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const RED: Style = AnsiColor::Red.on_default().bold();
const YELLOW: Style = AnsiColor::Yellow.on_default();

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Writes a result to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    curveport::io::write("-", bytes.as_ref())
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    message(&format!("{}\n", printable(text)));
}

/// Writes text that is already printable to standard error. A failure has nowhere to be told.
pub fn message(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Styles text for one stream, if that is a terminal whose user wants colour.
#[derive(Clone, Copy)]
pub struct Paint(bool);

impl Paint {
    pub fn on(stream: &impl IsTerminal) -> Self {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let capable = match std::env::var_os("TERM") {
            Some(terminal) => terminal != "dumb",
            // Of Windows' own consoles, only Windows Terminal is sure to read escapes.
            None => std::env::var_os("WT_SESSION").is_some(),
        };
        Self(capable && !refused && stream.is_terminal())
    }

    fn text(self, style: Style, text: &str) -> String {
        let text = printable(text);
        if self.0 { format!("{style}{text}{style:#}") } else { text.into_owned() }
    }

    /// A title, then labelled figures, then labelled things that need attention.
    pub fn block(self, Summary { title, figures, notes, .. }: &Summary) -> String {
        let mut block = self.text(BOLD, title) + "\n";
        for (rows, style) in [(figures, DIM), (notes, YELLOW)] {
            for (label, text) in rows {
                let label = self.text(style, &format!("{label:<10}"));
                block += &format!("  {label} {}\n", printable(text));
            }
        }
        block
    }
}

/// Tells what was done. Under `--quiet` only losses and warnings are told.
pub fn summarise(summary: Summary) {
    show(&if is_quiet() { summary.notes_only() } else { summary });
}

/// Writes a summary to standard error, unless it has no rows.
pub fn show(summary: &Summary) {
    if !summary.is_empty() {
        message(&Paint::on(&io::stderr()).block(summary));
    }
}

/// Tells of a failure: place and cause, the line at fault, and the remedy.
pub fn error(error: &Error) {
    let error = &error.clone().spelled(Spelling::Command);
    let paint = Paint::on(&io::stderr());
    let mut text = format!("{} {}\n", paint.text(RED, "error:"), printable(&format!("{error:#}")));
    if let Some((number, shown, column)) = source_line(error) {
        let gutter = |number: &str| paint.text(DIM, &format!("{number:>7} |"));
        text += &format!("{} {shown}\n", gutter(&number.to_string()));
        text += &format!("{} {:column$}{}\n", gutter(""), "", paint.text(RED, "^"));
    }
    if let Some(remedy) = error.remedy() {
        text += &format!("{} {}\n", paint.text(BOLD, " help:"), printable(remedy));
    }
    message(&text);
}

/// The number of the line at fault, the part of it around the fault, and the fault's offset there.
fn source_line(error: &Error) -> Option<(usize, String, usize)> {
    /// Characters shown on each side. A minified file is one line.
    const REACH: usize = 44;
    let (number, column) = error.position()?;
    let line = curveport::io::source_line(error)?;
    let hidden = if column < 2 * REACH { 0 } else { column - REACH };
    let plain = |c: char| match c {
        '\t' => ' ',
        _ if printable(c.encode_utf8(&mut [0; 4])).len() > c.len_utf8() => '\u{fffd}',
        _ => c,
    };
    let shown: String = line.chars().skip(hidden).take(2 * REACH).map(plain).collect();
    Some((number, shown, column.saturating_sub(1 + hidden)))
}
