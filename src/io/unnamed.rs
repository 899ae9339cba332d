//! Files that get a name only once they are whole. That is half the work of a rename, and a kill
//! leaves nothing behind. Only Linux has them, and not on every file system.

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, openat};

#[cfg(target_os = "linux")]
pub fn create(folder: &Path) -> io::Result<File> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    Ok(openat(CWD, folder, flags, Mode::from(0o666))?.into())
}

/// Fails if something is at `path` already.
#[cfg(target_os = "linux")]
pub fn link(file: &File, path: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    // Before Linux 6.10 the direct way needs a privilege.
    Ok(linkat(file, "", CWD, path, AtFlags::EMPTY_PATH).or_else(|_| {
        let own = format!("/proc/self/fd/{}", file.as_raw_fd());
        linkat(CWD, own, CWD, path, AtFlags::SYMLINK_FOLLOW)
    })?)
}

#[cfg(not(target_os = "linux"))]
pub fn create(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(not(target_os = "linux"))]
pub fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
