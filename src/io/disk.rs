//! The disk, as the formats see it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::formats::files::{Files, Named};
use crate::limits;

#[derive(Debug)]
pub struct Disk;

impl Files for Disk {
    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let size = path.metadata().map_err(unreadable(path))?.len();
        limits::check(
            size.try_into().unwrap_or(usize::MAX),
            limits::FILE_BYTES,
            "bytes in one file",
        )
        .map_err(|error| error.in_file(path.display()))?;
        fs::read(path).map_err(unreadable(path))
    }

    fn read_folder(&self, root: &Path) -> Result<Named> {
        let mut folder = Folder { root, files: Named::new(), above: Vec::new(), bytes: 0 };
        folder.load(Path::new("")).map(|()| folder.files)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// A folder that is being read whole.
struct Folder<'a> {
    root: &'a Path,
    files: Named,
    /// The real paths of the folders that lead to the present one.
    above: Vec<PathBuf>,
    bytes: usize,
}

impl Folder<'_> {
    fn load(&mut self, folder: &Path) -> Result<()> {
        let place = self.root.join(folder);
        let real = place.canonicalize().map_err(unreadable(&place))?;
        if self.above.iter().any(|outer| outer.starts_with(&real)) {
            return Err(Error::input("this link leads back to a folder that holds it")
                .in_file(place.display())
                .with_remedy("remove the link"));
        }
        limits::check(self.above.len(), limits::NESTING, "levels of folders")?;
        self.above.push(real);
        for entry in fs::read_dir(&place).map_err(unreadable(&place))? {
            let entry = entry.map_err(unreadable(&place))?;
            let (path, relative) = (entry.path(), folder.join(entry.file_name()));
            let metadata = path.metadata().map_err(unreadable(&path))?;
            // An entry counts for a little, so that links cannot multiply empty ones without end.
            let size = metadata.len().max(256).try_into().unwrap_or(usize::MAX);
            self.bytes = self.bytes.saturating_add(size);
            limits::check(self.bytes, limits::FILE_BYTES, "bytes in one UFO")?;
            if metadata.is_dir() {
                self.load(&relative)?;
            } else if metadata.is_file() {
                self.files.insert(relative, fs::read(&path).map_err(unreadable(&path))?);
            } else {
                return Err(Error::input("this is neither a file nor a folder")
                    .in_file(path.display())
                    .with_remedy("remove it from the UFO"));
            }
        }
        self.above.pop();
        Ok(())
    }
}

pub fn unreadable(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |error| Error::io(path, "read it", &error)
}

/// The fonts of this computer, which are looked for once.
#[cfg(feature = "svg-text")]
pub fn installed_fonts() -> std::sync::Arc<usvg::fontdb::Database> {
    use std::sync::{Arc, LazyLock};
    use usvg::fontdb::Database;

    static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
        let mut fonts = Database::new();
        fonts.load_system_fonts();
        crate::formats::typefaces::with_generic_families(fonts)
    });
    Arc::clone(&FONTS)
}
