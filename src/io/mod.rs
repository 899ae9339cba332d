//! The only code that touches the disk. Everything else works on bytes.
//!
//! [`Input::open`](crate::Input::open) and [`Output::save`](crate::Output::save) do for most
//! programs. The rest is what the command does: batches, reports, and `-` for standard input or
//! output. Output gets its name only once it is whole, and never replaces an input unasked.

mod batch;
mod destination;
mod disk;
pub(crate) mod documents;
pub mod inkscape;
mod report_file;
mod save;
mod spill;
mod standard;
mod tree;
mod unnamed;

pub use batch::{Batch, inspect_all};
pub use destination::Destination;
pub use documents::{compare_files, read, source_line, write};
pub use report_file::ReportFile;
pub use save::stop_saving;
pub use tree::is_batch;
