//! The rules of docs/architecture.md.

/// Each room imports only from those before it.
const ROOMS: &str = "spelling error progress options limits parallel geometry solve drawing measure \
    reduce contours fit formats target convert report io cli";

/// Each line of code outside tests, with its room and its place.
fn code() -> Vec<(String, String, String)> {
    let mut lines = Vec::new();
    for (path, bytes) in crate::files_in("src") {
        let name = path.to_string_lossy().into_owned();
        let room = name.split(['/', '\\', '.']).next().unwrap();
        if !name.ends_with(".rs") || name.ends_with("tests.rs") || ["lib", "main"].contains(&room) {
            continue;
        }
        let text = String::from_utf8(bytes).unwrap();
        let own = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines().zip(1..);
        let own = own.filter(|(line, _)| !line.trim_start().starts_with("//"));
        lines
            .extend(own.map(|(line, n)| (room.to_owned(), format!("{name}:{n}"), line.to_owned())));
    }
    assert!(lines.len() > 10_000);
    lines
}

fn assert_none(is_wrong: impl Fn(&str, &str) -> bool) {
    let wrong = code().into_iter().filter(|(room, _, line)| is_wrong(room, line));
    let wrong: Vec<_> = wrong.map(|(_, place, line)| format!("{place}: {}", line.trim())).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn imports_point_up() {
    let rank = |room: &str| ROOMS.split(' ').position(|own| own == room);
    assert_none(|room, line| {
        let mut used =
            line.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
                Some(list) => list.split(['}', ';']).next().unwrap().split(", ").collect(),
                None => vec![rest.split(|c: char| !c.is_alphanumeric()).next().unwrap()],
            });
        used.any(|used| rank(used) > Some(rank(room).expect("every room is listed")))
    });
}

#[test]
fn only_io_touches_the_disk() {
    let calls = [
        "fs::",
        "File::open",
        "tempfile",
        "load_system_fonts",
        ".is_dir()",
        ".is_file()",
        ".exists()",
    ];
    let calls = calls.into_iter().chain([".canonicalize()", ".read_dir()", "rustix"]);
    assert_none(|room, line| room != "io" && calls.clone().any(|call| line.contains(call)));
}

#[test]
fn only_the_command_speaks_of_flags() {
    let flags: Vec<String> = <curveport::ConvertOptions as curveport::Options>::declared()
        .iter()
        .map(|option| curveport::Spelling::Command.name(option.name))
        .chain(["--to ", "--output", "--report", "--in-place"].map(String::from))
        .collect();
    assert_none(|room, line| room != "cli" && flags.iter().any(|flag| line.contains(flag)));
}

#[test]
fn only_formats_ask_which_format_they_have() {
    let names: Vec<_> = curveport::FileFormat::all().map(|format| format.name()).collect();
    assert_none(|room, line| {
        let asks = |name: &&str| {
            [format!("name == \"{name}\""), format!("\"{name}\" =>")]
                .iter()
                .any(|test| line.contains(test))
        };
        room != "formats" && names.iter().any(asks)
    });
}
