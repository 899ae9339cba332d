//! The inputs that files and folders stand for, and the names of their outputs.

use std::borrow::Cow;
use std::path::{Path, PathBuf, is_separator};

use super::disk::Disk;
use super::save::{Identity, identity};
use super::standard::is_standard;
use crate::convert::{FileFormat, extension};
use crate::error::{Error, Result};
use crate::formats::{FORMATS, Source, foreign};

/// One input of a batch.
#[derive(Debug)]
pub struct Entry {
    pub path: PathBuf,
    /// Below the folder that it was found in; for a file that was named, its name.
    pub relative: PathBuf,
    /// The format that its extension names.
    pub named: Option<FileFormat>,
}

impl Entry {
    /// A file that was named, and not found in a folder.
    pub fn given(path: &Path) -> Self {
        let relative = last_part(path).to_owned();
        Self { path: path.to_owned(), relative, named: FileFormat::of_path(path) }
    }

    /// `relative` with an extension of the format `to`. One that already is such stays as it is
    /// spelled.
    pub fn renamed(&self, to: FileFormat) -> Cow<'_, Path> {
        let (name, own) = (self.relative.as_path(), self.named);
        if own.is_some_and(|own| own.is(to.format) && own.gzip == to.gzip) {
            return name.into();
        }
        let is_doubled =
            own.is_some() && name.extension().is_some_and(|e| e.eq_ignore_ascii_case("gz"));
        let name = if is_doubled { name.with_extension("") } else { name.to_owned() };
        name.with_extension(to.extension()).into()
    }
}

/// What [`find`] found.
#[derive(Debug, Default)]
pub struct Tree {
    pub entries: Vec<Entry>,
    /// Files in the folders that are in no format that was asked for.
    pub passed_over: Vec<PathBuf>,
    /// Folders that could not be listed.
    pub failures: Vec<Error>,
}

/// Whether this is a folder of inputs, and not one that is a document, as a UFO is.
///
/// ```
/// assert!(curveport::io::is_batch(&std::env::temp_dir()));
/// ```
pub fn is_batch(path: &Path) -> bool {
    let source = Source { bytes: &[], path: Some(path), files: &Disk };
    !is_standard(path)
        && path.is_dir()
        && !has_folder_extension(path)
        && !FORMATS.iter().any(|format| (format.sniff)(&source))
}

fn has_folder_extension(path: &Path) -> bool {
    FileFormat::of_path(path).is_some_and(|named| named.format.is_folder)
}

/// Whether an output path is a folder to put files into: one that exists, or ends in a slash.
pub fn names_folder(path: &Path) -> bool {
    let has_slash = path.to_string_lossy().ends_with(is_separator);
    is_batch(path) || (has_slash && !has_folder_extension(path))
}

pub fn last_part(path: &Path) -> &Path {
    path.file_name().map_or(path, Path::new)
}

/// Lists the inputs in the order given, and each folder in the order of its names. In a folder it
/// takes the files of the format `only`, or of any, and leaves hidden ones and `output` alone.
pub fn find(inputs: &[PathBuf], only: Option<FileFormat>, output: Option<&Path>) -> Result<Tree> {
    let mut tree = Tree::default();
    let output = output.and_then(identity);
    for input in inputs {
        if is_standard(input) && inputs.len() > 1 {
            return Err(Error::usage("standard input cannot be one of several inputs"));
        } else if is_batch(input) {
            tree.walk(input, only, output.as_ref());
        } else {
            tree.entries.push(Entry::given(input));
        }
    }

    if tree.entries.is_empty() && tree.failures.is_empty() {
        let format =
            only.map_or("drawings or fonts".into(), |only| format!("{} files", only.format.name));
        let folders: Vec<_> = inputs.iter().map(|path| path.to_string_lossy()).collect();
        return Err(Error::input(format!("found no {format}"))
            .in_file(folders.join(", "))
            .with_remedy(
                "files in a folder are known by their extension: name others one by one",
            ));
    }
    Ok(tree)
}

impl Tree {
    fn walk(&mut self, root: &Path, only: Option<FileFormat>, output: Option<&Identity>) {
        let first = self.entries.len();
        // Links to folders are followed, and this keeps them from leading in a circle.
        let mut pending = vec![(PathBuf::new(), Vec::from_iter(identity(root)))];
        while let Some((below, ancestors)) = pending.pop() {
            let folder = root.join(&below);
            let listing = folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
            let listing = listing.unwrap_or_else(|error| {
                self.failures.push(Error::io(&folder, "list it", &error));
                Vec::new()
            });
            for item in listing {
                let name = PathBuf::from(item.file_name());
                if name.as_os_str().as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                let (path, named) = (item.path(), FileFormat::of_path(&name));
                let relative = if below.as_os_str().is_empty() { name } else { below.join(name) };
                let is_file = item.file_type().is_ok_and(|kind| kind.is_file());
                let wanted = |own: FileFormat| only.is_none_or(|o| o.is(own.format));
                if !is_file && is_batch(&path) {
                    let own = identity(&path);
                    if own
                        .as_ref()
                        .is_some_and(|own| Some(own) != output && !ancestors.contains(own))
                    {
                        pending.push((relative, ancestors.iter().cloned().chain(own).collect()));
                    }
                } else if named.is_some_and(wanted) {
                    self.entries.push(Entry { path, relative, named });
                } else {
                    self.passed_over.push(path);
                }
            }
        }
        // As paths compare, part by part, but with no parsing.
        let key = |entry: &Entry| {
            let bytes = entry.relative.as_os_str().as_encoded_bytes().iter();
            bytes.map(|&byte| if is_separator(byte.into()) { 0 } else { byte }).collect::<Vec<u8>>()
        };
        self.entries[first..].sort_by_cached_key(key);
        self.passed_over.sort();
        self.failures.sort_by(|a, b| a.file().cmp(&b.file()));
    }
}

/// Why each of these files is not read, where it is a drawing, model or font of another kind.
pub fn unread(paths: &[PathBuf]) -> impl Iterator<Item = Error> {
    paths
        .iter()
        .filter_map(|path| Some(foreign::by_extension(&extension(path))?.in_file(path.display())))
}
