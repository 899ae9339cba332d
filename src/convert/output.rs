//! A converted document.

use std::path::{Path, PathBuf};

use super::Report;
use crate::formats::Written;

/// A converted document, whole and not yet on disk. See [`convert`](crate::convert()).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    pub(crate) written: Written,
    /// What was done, how far the result is from the input, and what was left out.
    pub report: Report,
}

impl Output {
    /// The document; `None` for a UFO or designspace, which is many [files](Output::files).
    pub fn bytes(&self) -> Option<&[u8]> {
        match &self.written {
            Written::File(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// The files of a UFO by their paths in it, or those of a designspace by their paths from the
    /// folder that holds it. A document that is one file has the empty path. See
    /// [`Input::from_files`](crate::Input::from_files) for an example.
    pub fn files(&self) -> Vec<(PathBuf, &[u8])> {
        files(&self.written, Path::new(""))
    }
}

fn files<'a>(written: &'a Written, place: &Path) -> Vec<(PathBuf, &'a [u8])> {
    match written {
        Written::File(bytes) => vec![(place.to_owned(), bytes)],
        Written::Folder(own) => {
            own.iter().map(|(name, bytes)| (place.join(name), &bytes[..])).collect()
        }
        Written::Several(parts) => {
            parts.iter().flat_map(|(name, part)| files(part, &place.join(name))).collect()
        }
        // Only an output on its way to disk is not in memory, and no caller is handed one.
        Written::Long(_) => Vec::new(),
    }
}
