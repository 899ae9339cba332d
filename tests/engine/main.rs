//! The fitting engine, through the public API.

mod cases;
mod examples;
mod oracle;
mod properties;
mod regressions;
mod simplifying;
