//! Puts the files that `features.fea` includes into it, so that a UFO builds wherever it is written.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits;

/// The depth that the feature file specification allows.
const MAX_DEPTH: usize = 50;
/// Includes that one font may follow, since each file can name others many times over.
const MAX_INCLUDES: usize = 10_000;

pub struct Inliner<'a> {
    /// Reads a file by its path from the folder that holds the UFO, as compilers do at any depth.
    read: &'a dyn Fn(&str) -> Option<Vec<u8>>,
    pub text: Vec<u8>,
    included: usize,
    /// The files that could not be read. Their statements stay.
    pub missing: Vec<String>,
}

impl<'a> Inliner<'a> {
    pub fn run(features: &[u8], read: &'a dyn Fn(&str) -> Option<Vec<u8>>) -> Result<Self> {
        let mut inliner = Self { read, text: Vec::new(), included: 0, missing: Vec::new() };
        inliner.append(features, 0).map(|()| inliner)
    }

    fn append(&mut self, mut rest: &[u8], depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return Err(Error::input("the feature files include each other in a circle")
                .with_remedy("remove one of the include statements"));
        }
        while let Some((statement, name)) = next_include(rest) {
            self.text.extend(&rest[..statement.start]);
            match (self.read)(&name) {
                Some(file) => {
                    self.included += 1;
                    limits::check(self.included, MAX_INCLUDES, "included feature files")?;
                    limits::check(
                        self.text.len() + file.len(),
                        limits::ENTITY_BYTES,
                        "bytes of features",
                    )?;
                    self.text.extend(format!("# Start of {}\n", name.escape_debug()).bytes());
                    self.append(file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&file), depth + 1)?;
                    self.text.extend(format!("\n# End of {}\n", name.escape_debug()).bytes());
                }
                None => {
                    self.text.extend(&rest[statement.clone()]);
                    self.missing.push(name);
                }
            }
            rest = &rest[statement.end..];
        }
        self.text.extend(rest);
        Ok(())
    }
}

/// The first `include(NAME)` outside comments and strings, and its name. A semicolon after it is
/// not part of it: it may end a statement that the file began, and alone it is allowed.
fn next_include(text: &[u8]) -> Option<(Range<usize>, String)> {
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-+*:^~!/\\@".contains(byte);
    let mut at = 0;
    loop {
        let rest = &text[at..];
        let through = |ends: &[u8]| rest[1..].iter().position(|b| ends.contains(b)).map(|i| i + 2);
        let length = match rest.first()? {
            b'#' => through(b"\r\n")?,
            b'"' => through(b"\"")?,
            _ => rest.iter().take_while(|byte| in_name(byte)).count().max(1),
        };
        if &rest[..length] == b"include"
            && let Some(inside) = rest[length..].trim_ascii_start().strip_prefix(b"(")
        {
            let name = &inside[..inside.iter().position(|&byte| byte == b')')?];
            let end = text.len() - inside.len() + name.len() + 1;
            return Some((at..end, String::from_utf8_lossy(name.trim_ascii()).into_owned()));
        }
        at += length;
    }
}
