//! The files around a document, on disk or in memory.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};

/// Files by their paths.
pub type Named = BTreeMap<PathBuf, Vec<u8>>;

/// How a format that is a folder, or names other files, reaches them.
pub trait Files: std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe {
    fn is_file(&self, path: &Path) -> bool;
    fn is_folder(&self, path: &Path) -> bool;
    fn read(&self, path: &Path) -> Result<Vec<u8>>;
    /// Every file below a folder, by its path from there.
    fn read_folder(&self, path: &Path) -> Result<Named>;
    /// What all names of one file or folder share.
    fn canonical(&self, path: &Path) -> PathBuf;
}

/// Around a lone document in memory there is nothing.
pub static NO_FILES: Named = Named::new();

/// The keys must be [`normalised`].
impl Files for Named {
    fn is_file(&self, path: &Path) -> bool {
        self.contains_key(&normalised(path))
    }

    fn is_folder(&self, path: &Path) -> bool {
        below(self, &normalised(path)).next().is_some()
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        self.get(&normalised(path)).cloned().ok_or_else(|| {
            Error::input("this is not among the files that were given").in_file(path.display())
        })
    }

    fn read_folder(&self, path: &Path) -> Result<Named> {
        Ok(below(self, &normalised(path))
            .map(|(name, bytes)| (name.into(), bytes.into()))
            .collect())
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        normalised(path)
    }
}

fn below<'a>(files: &'a Named, folder: &Path) -> impl Iterator<Item = (&'a Path, &'a [u8])> {
    let later = files.range(folder.to_owned()..);
    let inside =
        later.map_while(move |(name, bytes)| Some((name.strip_prefix(folder).ok()?, bytes)));
    inside.filter(|file| !file.0.as_os_str().is_empty()).map(|(name, bytes)| (name, &bytes[..]))
}

/// The path without `.`, and with each `..` applied that can be.
pub fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}
