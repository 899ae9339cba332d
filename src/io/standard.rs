//! Standard input and output, which the path `-` stands for.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use crate::convert::Input;
use crate::error::{Error, Result};
use crate::formats::Written;
use crate::formats::spool::Content;

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file, a folder, or standard input.
pub fn open(path: &Path) -> Result<Input<'static>> {
    if is_standard(path) {
        return super::documents::from_stream(io::stdin().lock(), 0, "standard input".into());
    }
    Input::open(path)
}

/// A reader that has seen enough is no failure.
pub fn print(content: &dyn Content) -> Result<()> {
    let mut out = io::stdout().lock();
    match content.write_to(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io(Path::new("standard output"), "write it", &error))
        }
        _ => Ok(()),
    }
}

pub fn print_document(written: &Written) -> Result<()> {
    let refusal = match written {
        Written::File(bytes) if !(io::stdout().is_terminal() && bytes.contains(&0)) => {
            return print(bytes);
        }
        Written::Long(text) => return print(text),
        Written::File(_) => "the output is binary, and standard output is a terminal",
        Written::Folder(_) | Written::Several(_) => "a folder cannot go to standard output",
    };
    Err(Error::usage(refusal).with_remedy("give its path with `output`"))
}
