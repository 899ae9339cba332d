//! Files that people bring and curveport does not read, with what to bring instead.

use super::input;
use crate::error::Error;

/// A kind of file, known by its first bytes or else by its extension.
struct Foreign {
    what: &'static str,
    magic: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    remedy: &'static str,
}

const TO_SVG: &str = "export it as SVG from the program that made it, or from Inkscape";
const TO_STEP: &str = "export it as STEP or IGES from the program that made it";
const FROM_MODEL: &str = "it has no curves: export the model that it came from as STEP or IGES";
const TRACE: &str = "it has no curves: trace it in Inkscape, and save that as SVG";
const TO_UFO: &str = "export it as UFO or OTF from the font editor";

const fn foreign(
    what: &'static str,
    magic: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    remedy: &'static str,
) -> Foreign {
    Foreign { what, magic, extensions, remedy }
}

/// A kind that is stored as another (3MF as ZIP) repeats its magic and comes after it.
const KINDS: &[Foreign] = &[
    foreign(
        "an AutoCAD DWG drawing",
        &[b"AC10", b"AC1.", b"AC2."],
        &["dwg", "dwt"],
        "save it as DXF from the CAD program",
    ),
    foreign(
        "a PostScript Type 1 font",
        &[b"%!PS-AdobeFont", b"%!FontType1", b"\x80\x01"],
        &["pfa", "pfb"],
        TO_UFO,
    ),
    foreign("an EPS or PostScript file", &[b"%!PS", b"\xc5\xd0\xd3\xc6"], &["eps", "ps"], TO_SVG),
    foreign(
        "a ZIP archive",
        &[b"PK\x03\x04", b"PK\x05\x06"],
        &["zip", "ufoz"],
        "unpack it, and convert what is inside",
    ),
    foreign("a 3MF mesh", &[b"PK\x03\x04"], &["3mf"], FROM_MODEL),
    foreign("a FreeCAD or Fusion document", &[b"PK\x03\x04"], &["fcstd", "f3d"], TO_STEP),
    foreign("a CorelDRAW drawing", &[b"PK\x03\x04"], &["cdr"], TO_SVG),
    foreign("an STL mesh", &[b"solid "], &["stl"], FROM_MODEL),
    foreign("a mesh", &[b"glTF", b"ply\n", b"ply\r"], &["obj", "ply", "glb", "gltf"], FROM_MODEL),
    foreign("a Rhino 3DM model", &[b"3D Geometry File Format"], &["3dm"], TO_STEP),
    foreign("a Parasolid model", &[b"**ABCDEFGHIJ"], &["x_t", "x_b"], TO_STEP),
    foreign(
        "a CAD program's own model",
        &[],
        &["sldprt", "sldasm", "ipt", "iam", "catpart", "prt", "sat", "skp", "slvs"],
        TO_STEP,
    ),
    foreign("a Windows metafile", &[b"\xd7\xcd\xc6\x9a"], &["wmf", "emf"], TO_SVG),
    foreign("a font editor's source", &[b"SplineFontDB:"], &["sfd", "glyphs", "vfb"], TO_UFO),
    foreign("a PNG image", &[b"\x89PNG"], &["png"], TRACE),
    foreign("a JPEG image", &[b"\xff\xd8\xff"], &["jpg", "jpeg"], TRACE),
    foreign(
        "a bitmap image",
        &[b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"],
        &["gif", "tif", "tiff", "bmp", "webp"],
        TRACE,
    ),
    foreign(
        "a Git LFS pointer",
        &[b"version https://git-lfs"],
        &[],
        "fetch the file itself with `git lfs pull`",
    ),
];

impl Foreign {
    fn error(&self) -> Error {
        Error::input(format!("this is {}, which curveport does not read", self.what))
            .with_remedy(self.remedy)
    }
}

/// The refusal for content that plainly is another kind of file. `extension` is in lower case.
pub fn by_content(bytes: &[u8], extension: &str) -> Option<Error> {
    let mut kinds = KINDS.iter().filter(|kind| kind.magic.iter().any(|m| bytes.starts_with(m)));
    let first = kinds.next()?;
    Some(kinds.find(|kind| kind.extensions.contains(&extension)).unwrap_or(first).error())
}

/// The refusal for an extension, in lower case, of another kind of file.
pub fn by_extension(extension: &str) -> Option<Error> {
    KINDS.iter().find(|kind| kind.extensions.contains(&extension)).map(Foreign::error)
}

/// The refusal for a web page, which is what a download link often gives in place of the file.
pub fn web_page(bytes: &[u8]) -> Option<Error> {
    let start: String = input::head(bytes).trim_start().chars().take(14).collect();
    let start = start.to_ascii_lowercase();
    (start == "<!doctype html" || start.starts_with("<html")).then(|| {
        Error::input("this is an HTML page, which curveport does not read")
            .with_remedy("download the drawing itself, not the page that shows it")
    })
}
