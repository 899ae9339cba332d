//! The extensions that make Inkscape call the command.

mod manifest;

use std::path::Path;
use std::{fs, io};

use super::save;
use crate::error::{Error, Result};

/// Puts extensions that call `program` into Inkscape's `folder` of extensions, and counts them.
///
/// ```no_run
/// let (folder, program) = ("extensions".as_ref(), "/usr/local/bin/curveport".as_ref());
/// let count = curveport::io::inkscape::install(folder, program)?;
/// assert_eq!(curveport::io::inkscape::uninstall(folder)?, count);
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// If they cannot be written, or cannot spell the program's path.
pub fn install(folder: &Path, program: &Path) -> Result<usize> {
    let Some(program) = program.to_str().filter(|path| !path.contains(char::is_control)) else {
        return Err(Error::input("an Inkscape extension cannot spell this path")
            .in_file(program.display())
            .with_remedy("move curveport to a folder with a plain UTF-8 name"));
    };
    fs::create_dir_all(folder).map_err(|error| Error::io(folder, "create it", &error))?;
    let manifests = manifest::all(program);
    for (name, text) in &manifests {
        save::file(&folder.join(name), text.as_bytes())?;
    }
    // Another version may have installed extensions that this one does not serve.
    remove(folder, |found| manifests.iter().all(|(name, _)| name != found))?;
    Ok(manifests.len())
}

/// Removes what [`install`] wrote, and counts it.
///
/// # Errors
/// If the folder cannot be read, or a file removed.
pub fn uninstall(folder: &Path) -> Result<usize> {
    remove(folder, |_| true)
}

/// Removes the chosen files among those that `install` wrote, and counts them.
fn remove(folder: &Path, chosen: impl Fn(&str) -> bool) -> Result<usize> {
    let unreadable = |error: io::Error| Error::io(folder, "read it", &error);
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(0),
        entries => entries.map_err(unreadable)?,
    };
    let mut count = 0;
    for entry in entries {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (entry.file_name(), entry.path());
        let named = name.to_str().is_some_and(|name| manifest::is_name(name) && chosen(name));
        if named && fs::read_to_string(&path).is_ok_and(|text| manifest::is_generated(&text)) {
            fs::remove_file(&path).map_err(|error| Error::io(&path, "remove it", &error))?;
            count += 1;
        }
    }
    Ok(count)
}
