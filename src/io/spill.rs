//! A nameless temporary file, in which a long output waits.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use crate::error::{Error, Result};
use crate::formats::spool::{Content, Spill};

#[derive(Debug)]
struct Temporary {
    file: File,
    size: u64,
}

/// `None` where there is no folder for temporary files.
pub fn new() -> Option<Box<dyn Spill>> {
    Some(Box::new(Temporary { file: tempfile::tempfile().ok()?, size: 0 }))
}

impl Spill for Temporary {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.size += bytes.len() as u64;
        self.file.write_all(bytes).map_err(|error| {
            Error::io(&std::env::temp_dir(), "keep a long output there", &error)
                .with_remedy("free some space, or set TMPDIR to another folder")
        })
    }
}

impl Content for Temporary {
    fn size(&self) -> u64 {
        self.size
    }

    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut file = &self.file;
        file.rewind()?;
        io::copy(&mut io::BufReader::with_capacity(1 << 20, file.take(self.size)), out).map(drop)
    }
}
