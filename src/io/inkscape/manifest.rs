//! The .inx files that tell Inkscape of each extension.

use crate::convert::FileFormat;
use crate::report::visual::{escape, fill};
use crate::target::Target;

/// The format's name, its name for people, its media type, and its file extensions.
const FORMATS: [(&str, &str, &str, &[&str]); 4] = [
    ("dxf", "AutoCAD DXF", "image/vnd.dxf", &["dxf"]),
    ("step", "STEP", "model/step", &["step", "stp"]),
    ("iges", "IGES", "model/iges", &["iges", "igs"]),
    ("curves", "Curves", "application/x-curveport-curves", &["curves"]),
];

/// Stands in each file, so that only what was installed is ever removed.
const MARK: &str = "Written by `curveport plugin install inkscape`.";

pub fn is_name(file_name: &str) -> bool {
    file_name.starts_with("curveport_") && file_name.ends_with(".inx")
}

pub fn is_generated(text: &str) -> bool {
    text.contains(MARK)
}

/// The name and text of each file, for the formats of this build and the binary at `program`.
pub fn all(program: &str) -> Vec<(String, String)> {
    let program = escape(program);
    let file = |id: &str, name: &str, body: &str| {
        let values =
            [("mark", MARK), ("id", id), ("name", name), ("body", body), ("program", &program)];
        (format!("curveport_{id}.inx"), fill(include_str!("inx/extension.xml"), &values))
    };
    let tolerance = include_str!("inx/tolerance.xml");
    let effect = fill(include_str!("inx/effect.xml"), &[("tolerance", tolerance)]);
    let mut files = vec![file("reduce", "Reduce Curve Degree", &effect)];
    for (format, name, media, extensions) in FORMATS {
        if FileFormat::named(format).is_err() {
            continue;
        }
        let choice =
            if format == "dxf" { targets() } else { include_str!("inx/degree.xml").into() };
        // Inkscape gives each file extension an entry of its own.
        for &extension in extensions {
            let values = [
                ("format", format),
                ("name", name),
                ("media", media),
                ("extension", extension),
                ("choice", &choice),
                ("tolerance", tolerance),
            ];
            let open = fill(include_str!("inx/open.xml"), &values);
            files.push(file(&format!("open_{extension}"), &format!("{name} Input"), &open));
            let save = fill(include_str!("inx/save.xml"), &values);
            files.push(file(&format!("save_{extension}"), &format!("{name} Output"), &save));
        }
    }
    files
}

fn targets() -> String {
    let option = |target: &Target| {
        let (name, description) = (escape(&target.name), escape(&target.description));
        format!("    <option value=\"{name}\">{name}: {description}</option>\n")
    };
    let options: String = Target::built_in().iter().map(option).collect();
    fill(include_str!("inx/target.xml"), &[("options", &options)])
}
