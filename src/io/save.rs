//! Puts output on disk whole or not at all: it is written beside its place, then renamed.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{OnceLock, PoisonError, RwLock};

use tempfile::{NamedTempFile, TempDir};

use super::unnamed;
use crate::convert::extension;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::Written;
use crate::formats::spool::Content;

/// The most links that are followed from one path, as in Linux.
const LINKS: usize = 40;

/// Read-locked while output lies beside its place.
static SAVING: RwLock<()> = RwLock::new(());

/// Waits for the output that is being saved, and blocks all later saving for ever. A program that
/// calls this before it ends on a signal leaves no temporary file behind.
///
/// ```no_run
/// curveport::io::stop_saving();
/// std::process::exit(130);
/// ```
pub fn stop_saving() {
    std::mem::forget(SAVING.write());
}

/// Whether to wait for the disk before the old file is let go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Durability {
    /// Survives a kill and a full disk.
    Quick,
    /// Survives a power cut too: for output that replaces its own input.
    Synced,
}

/// A file or folder, and where it goes.
pub type Place<'a> = (PathBuf, &'a Written);

/// Where each part of an output goes. Several parts go into the folder `path`, unless it has the
/// extension of one of them: then that part gets this name, and the rest go beside it.
pub fn places<'a>(written: &'a Written, path: &Path) -> Result<Vec<Place<'a>>> {
    if path == Path::new("/dev/null") {
        return Ok(Vec::new());
    }
    let Written::Several(parts) = written else { return Ok(vec![(path.to_owned(), written)]) };
    let is_namesake = |(name, part): &(PathBuf, Written)| {
        matches!(part, Written::File(_)) && extension(name) == extension(path)
    };
    let namesake = parts.iter().position(is_namesake).filter(|_| !path.is_dir());
    let folder = if namesake.is_some() { parent(path) } else { path };
    let mut all = Vec::new();
    for (index, (name, part)) in parts.iter().enumerate() {
        let place = if namesake == Some(index) { path.to_owned() } else { inside(folder, name)? };
        all.extend(places(part, &place)?);
    }
    Ok(all)
}

/// Writes every part beside its place, and only then renames them.
pub fn all(places: &[Place], durability: Durability) -> Result<()> {
    crate::progress::check()?;
    let saving = SAVING.read().unwrap_or_else(PoisonError::into_inner);
    let mut staged = Vec::new();
    for (path, written) in places {
        staged.push(match written {
            Written::File(bytes) => stage_file(path, bytes, durability).map_err(failure(path))?,
            Written::Long(text) => stage_file(path, text, durability).map_err(failure(path))?,
            Written::Folder(files) => stage_folder(path, files, durability)?,
            Written::Several(_) => return Err(Error::usage("the output has no single place")),
        });
    }
    // A pipe may block for ever, and leaves nothing behind.
    let _saving = staged.iter().any(|new| !matches!(new, Staged::Stream(..))).then_some(saving);
    places.iter().zip(staged).try_for_each(|((path, _), new)| new.commit().map_err(failure(path)))
}

/// Writes one file.
pub fn file(path: &Path, bytes: &[u8]) -> Result<()> {
    all(&[(path.to_owned(), &Written::File(bytes.to_vec()))], Durability::Quick)
}

/// Inputs, which no output may replace, under whatever name.
#[derive(Debug)]
pub struct Protected {
    paths: Vec<PathBuf>,
    /// Found only if an output exists already.
    identities: OnceLock<HashSet<Identity>>,
    /// The folders that hold the inputs, found only if an output is a folder.
    folders: OnceLock<HashSet<Identity>>,
}

impl Protected {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        Self { identities: OnceLock::new(), paths, folders: OnceLock::new() }
    }

    /// Refuses an output that is an input, or a folder that holds one.
    pub fn check<'a>(&self, outputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        let identities = || self.paths.iter().filter_map(|path| identity(path)).collect();
        let folders = || {
            let inputs = self.paths.iter().filter_map(|path| path.canonicalize().ok());
            inputs
                .flat_map(|input| input.ancestors().filter_map(identity).collect::<Vec<_>>())
                .collect()
        };
        let overwrites = |output: &&Path| {
            identity(output).is_some_and(|own| {
                self.identities.get_or_init(identities).contains(&own)
                    || (output.is_dir() && self.folders.get_or_init(folders).contains(&own))
            })
        };
        outputs.into_iter().find(overwrites).map_or(Ok(()), |output| {
            Err(Error::usage("the output would replace an input")
                .in_file(output.display())
                .with_remedy("choose another output, or pass `in_place`"))
        })
    }
}

#[cfg(unix)]
pub type Identity = (u64, u64);
#[cfg(not(unix))]
pub type Identity = PathBuf;

/// What two names of one file or folder share. `None` if it does not exist, or is a device.
pub fn identity(path: &Path) -> Option<Identity> {
    let metadata = path.metadata().ok().filter(|found| found.is_file() || found.is_dir());
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        metadata.map(|found| (found.dev(), found.ino()))
    }
    #[cfg(not(unix))]
    metadata.and_then(|_| path.canonicalize().ok())
}

/// Output that is complete, and not yet in its place. Dropping it removes it.
enum Staged<'a> {
    Unchanged,
    /// For a device or pipe, which cannot be replaced.
    Stream(PathBuf, &'a dyn Content),
    File(PathBuf, NamedTempFile),
    /// A new file that has no name yet.
    Unnamed(PathBuf, File, &'a dyn Content),
    Folder(PathBuf, TempDir),
}

impl Staged<'_> {
    fn commit(self) -> io::Result<()> {
        match self {
            Self::Unchanged => Ok(()),
            Self::Stream(path, bytes) => {
                bytes.write_to(&mut File::options().append(true).open(path)?)
            }
            Self::File(path, new) => new.into_temp_path().persist(path).map_err(|e| e.error),
            Self::Unnamed(path, new, bytes) => unnamed::link(&new, &path)
                .or_else(|_| stage_named(path, None, bytes, Durability::Quick)?.commit()),
            Self::Folder(path, new) if path.exists() => swap(&path, new.path()),
            Self::Folder(path, new) => fs::rename(new.path(), path),
        }
    }
}

fn stage_file<'a>(
    path: &Path,
    bytes: &'a dyn Content,
    durability: Durability,
) -> io::Result<Staged<'a>> {
    let (path, old) = follow_links(path)?;
    match &old {
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(old) if !old.is_file() => return Ok(Staged::Stream(path, bytes)),
        Some(old) if old.len() == bytes.size() && holds(&path, bytes) => {
            return Ok(Staged::Unchanged);
        }
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        None if durability == Durability::Quick => {
            if let Ok(mut new) = beside(&path, unnamed::create) {
                bytes.write_to(&mut new)?;
                return Ok(Staged::Unnamed(path, new, bytes));
            }
        }
        _ => {}
    }
    stage_named(path, old, bytes, durability)
}

fn stage_named<'a>(
    path: PathBuf,
    old: Option<fs::Metadata>,
    bytes: &dyn Content,
    durability: Durability,
) -> io::Result<Staged<'a>> {
    // Made by hand, since the default is a file that only its owner can read.
    let mut new = beside(&path, |folder| temporary().make_in(folder, |at| File::create_new(at)))?;
    if let Some(old) = old {
        // Some file systems have no permissions to set.
        let _ = new.as_file().set_permissions(old.permissions());
    }
    fill(new.as_file_mut(), bytes, durability)?;
    Ok(Staged::File(path, new))
}

fn stage_folder<'a>(
    path: &Path,
    files: &[(PathBuf, Vec<u8>)],
    durability: Durability,
) -> Result<Staged<'a>> {
    // Without its trailing slash, a link is seen as one.
    let (place, old) = follow_links(path.components().as_path()).map_err(failure(path))?;
    if let Some(old) = &old {
        let count = if old.is_dir() { count_files(&place).map_err(failure(path))? } else { 1 };
        if count == files.len() && files.iter().all(|(name, new)| holds(&place.join(name), new)) {
            return Ok(Staged::Unchanged);
        }
        // Replacing removes all that is there, so it must be an earlier output of this kind.
        if count > 0 && !files.iter().any(|(name, _)| place.join(name).is_file()) {
            return Err(Error::new(ErrorKind::Io, "something else is there, which would be lost")
                .in_file(path.display())
                .with_remedy("choose another output, or remove it first"));
        }
    }
    let new = beside(&place, |folder| temporary().tempdir_in(folder)).map_err(failure(path))?;
    for (name, bytes) in files {
        let at = inside(new.path(), name)?;
        let written = beside(&at, |_| File::create_new(&at))
            .and_then(|mut file| fill(&mut file, bytes, durability));
        written.map_err(failure(&path.join(name)))?;
    }
    Ok(Staged::Folder(place, new))
}

/// Puts the folder `new` at `path`, in one step where the system can. What was at `path` is left
/// at `new`, or removed.
fn swap(path: &Path, new: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        // Not every file system can.
        if renameat_with(CWD, new, CWD, path, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    let old = new.with_extension("old");
    fs::rename(path, &old)?;
    if let Err(error) = fs::rename(new, path) {
        return fs::rename(&old, path).and(Err(error));
    }
    fs::remove_dir_all(old)
}

/// Names what is written beside its place.
fn temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".curveport-");
    builder
}

fn fill(file: &mut File, bytes: &dyn Content, durability: Durability) -> io::Result<()> {
    bytes.write_to(file)?;
    if durability == Durability::Synced { file.sync_all() } else { Ok(()) }
}

/// Runs `make` on the folder of `path`, which is created if it proves to be missing.
fn beside<T>(path: &Path, make: impl Fn(&Path) -> io::Result<T>) -> io::Result<T> {
    let folder = parent(path);
    match make(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder).and_then(|()| make(folder))
        }
        outcome => outcome,
    }
}

/// Where a chain of links ends, and what is there. A name for an open descriptor, such as
/// `/dev/stdout`, is not followed to its file.
fn follow_links(path: &Path) -> io::Result<(PathBuf, Option<fs::Metadata>)> {
    let mut path = path.to_owned();
    for _ in 0..LINKS {
        let is_descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd");
        match path.symlink_metadata() {
            Ok(found) if found.is_symlink() && !is_descriptor => {
                path = parent(&path).join(path.read_link()?);
            }
            Ok(found) => return Ok((path, Some(found))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok((path, None)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// Whether the file has exactly these bytes.
fn holds(path: &Path, bytes: &dyn Content) -> bool {
    /// Fails where what is written differs from the file.
    struct Comparison(File);

    impl Write for Comparison {
        fn write(&mut self, new: &[u8]) -> io::Result<usize> {
            let mut buffer = [0; 16 << 10];
            let length = new.len().min(buffer.len());
            self.0.read_exact(&mut buffer[..length])?;
            if buffer[..length] == new[..length] {
                Ok(length)
            } else {
                Err(io::ErrorKind::Other.into())
            }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let Ok(mut old) = File::open(path).map(Comparison) else { return false };
    bytes.write_to(&mut old).is_ok() && matches!(old.0.read(&mut [0]), Ok(0))
}

fn count_files(folder: &Path) -> io::Result<usize> {
    let count = |entry: io::Result<fs::DirEntry>| {
        let entry = entry?;
        if entry.file_type()?.is_dir() { count_files(&entry.path()) } else { Ok(1) }
    };
    folder.read_dir()?.map(count).sum()
}

/// `folder/name`, for a name that may come from an input and so must not lead elsewhere.
fn inside(folder: &Path, name: &Path) -> Result<PathBuf> {
    let plain = |part: Component| matches!(part, Component::Normal(_) | Component::CurDir);
    if name.file_name().is_some() && name.components().all(plain) {
        return Ok(folder.join(name));
    }
    Err(Error::input(format!("the name '{}' leads outside the output folder", name.display()))
        .with_remedy("rename or move that part of the input"))
}

/// The folder that holds `path`, which is never the empty path.
pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Explains why `path` could not be written.
pub fn failure(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| {
        Error::io(path, "write it", &error).with_remedy(match error.kind() {
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => "free some space, or choose another output",
            _ => "check the folder and its permissions, or choose another output",
        })
    }
}
