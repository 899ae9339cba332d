//! Text that is being written, of which all but the end may wait in a temporary file.

use std::fmt::Debug;
use std::io::{self, Write};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::{WriteOptions, Written};
use crate::error::Result;

/// Bytes of text that are held before they go to the file.
const HELD: usize = 4 << 20;

/// A place outside memory in which text waits.
pub trait Spill: Content + Debug + Send + Sync + RefUnwindSafe {
    fn append(&mut self, bytes: &[u8]) -> Result<()>;
}

/// Makes a [`Spill`], if it can.
pub type NewSpill = fn() -> Option<Box<dyn Spill>>;

/// The start of one run of text.
#[derive(Debug)]
pub struct Spool {
    /// Tried once.
    new_spill: Option<NewSpill>,
    spill: Option<Box<dyn Spill>>,
}

/// A run of an output's bytes.
#[derive(Clone, Debug)]
pub enum Chunk {
    Held(Vec<u8>),
    Spilled(Arc<dyn Spill>),
}

impl Spool {
    pub fn new(options: &WriteOptions) -> Self {
        Self { new_spill: options.spill, spill: None }
    }

    /// Takes `text` over if it has grown long. With no place for it, it stays.
    pub fn relieve(&mut self, text: &mut String) -> Result<()> {
        if text.len() < HELD {
            return Ok(());
        }
        if let Some(new_spill) = self.new_spill.take() {
            self.spill = new_spill();
        }
        let Some(spill) = &mut self.spill else { return Ok(()) };
        spill.append(text.as_bytes()).map(|()| text.clear())
    }

    /// All that was taken over, and then `rest`.
    pub fn followed_by(self, rest: String) -> impl Iterator<Item = Chunk> {
        self.spill.map(|spill| Chunk::Spilled(spill.into())).into_iter().chain([rest.into()])
    }
}

impl From<String> for Chunk {
    fn from(text: String) -> Self {
        Self::Held(text.into_bytes())
    }
}

impl FromIterator<Chunk> for Written {
    fn from_iter<T: IntoIterator<Item = Chunk>>(chunks: T) -> Self {
        let mut all = Vec::new();
        for chunk in chunks {
            match (all.last_mut(), chunk) {
                // The longer one stays where it is.
                (Some(Chunk::Held(before)), Chunk::Held(mut bytes)) => {
                    if before.len() < bytes.len() {
                        bytes.splice(..0, std::mem::take(before));
                        *before = bytes;
                    } else {
                        before.append(&mut bytes);
                    }
                }
                (_, chunk) => all.push(chunk),
            }
        }
        match all.as_mut_slice() {
            [Chunk::Held(bytes)] => Self::File(std::mem::take(bytes)),
            _ => Self::Long(all),
        }
    }
}

/// The bytes of one file, wherever they are.
pub trait Content {
    fn size(&self) -> u64;

    fn write_to(&self, out: &mut dyn Write) -> io::Result<()>;
}

impl Content for &[u8] {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self)
    }
}

impl Content for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self)
    }
}

impl Content for Vec<Chunk> {
    fn size(&self) -> u64 {
        let size = |chunk: &Chunk| match chunk {
            Chunk::Held(bytes) => bytes.size(),
            Chunk::Spilled(spill) => spill.size(),
        };
        self.iter().map(size).sum()
    }

    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        self.iter().try_for_each(|chunk| match chunk {
            Chunk::Held(bytes) => out.write_all(bytes),
            Chunk::Spilled(spill) => spill.write_to(out),
        })
    }
}
