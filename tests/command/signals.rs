//! Ctrl-C.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::common::{CURVEPORT, Scratch};
use crate::{listing, write_ufo};

#[test]
fn ctrl_c_while_a_folder_is_written_leaves_no_part_of_it() {
    const SIGINT: i32 = 2;
    let dir = Scratch::new();
    write_ufo(&dir, "in.ufo", "arch", 400);
    (0..3000).for_each(|i| _ = dir.write(&format!("in.ufo/data/{i}"), "x"));
    let is_hidden = |name: &String| name.starts_with(".curveport-");
    // A run that ends before it is seen writing proves nothing, and is tried again.
    let interrupted = (0..20).any(|round| {
        let output = format!("out{round}.ufo");
        let mut command = dir.command(CURVEPORT);
        let command = command.args(["convert", "in.ufo", "-d", "2", "-o", &output]);
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        while !listing(&dir, "").iter().any(is_hidden) {
            if child.try_wait().unwrap().is_some() {
                return false;
            }
        }
        dir.command("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        let status = child.wait().unwrap();
        assert!(!listing(&dir, "").iter().any(is_hidden));
        assert!(
            !dir.path(&output).exists() || listing(&dir, &format!("{output}/data")).len() == 3000
        );
        status.signal() == Some(SIGINT)
    });
    assert!(interrupted);
}
