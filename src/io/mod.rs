//! The only code that touches the disk.

pub(crate) mod disk;
