//! PDF in and out. The files are written here operator by operator, and the expected values follow
//! from ISO 32000. `tests/interop/test_pdf.py` has other programs' files, and another reader.
#![cfg(all(feature = "pdf", feature = "cli"))]

mod common;

use std::io::Write;

use common::Scratch;
use curveport::{Color, Drawing, Input, InputOptions};
use flate2::Compression;
use flate2::write::ZlibEncoder;

/// A file of one page, 200 by 100 points unless `entries` says otherwise. The content is object 4,
/// and `more` are objects 5 and up. Readers find objects without a cross-reference table.
fn pdf(entries: &str, content: &str, more: &[Vec<u8>]) -> Vec<u8> {
    let own = [
        "<</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[5 0 R 6 0 R]/D<</OFF[6 0 R]>>>>>>".into(),
        "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 200 100]>>".into(),
        format!("<</Type/Page/Parent 2 0 R/Contents 4 0 R {entries}>>").into_bytes(),
        stream("", content.as_bytes()),
    ];
    let mut file = b"%PDF-1.7\n".to_vec();
    for (object, number) in own.iter().chain(more).zip(1..) {
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    [&file, b"trailer\n<</Root 1 0 R>>\n%%EOF\n".as_slice()].concat()
}

fn stream(entries: &str, data: &[u8]) -> Vec<u8> {
    [format!("<<{entries}/Length {}>>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"]
        .concat()
}

fn form(entries: &str, content: &str) -> Vec<u8> {
    stream(&format!("/Subtype/Form/BBox[0 0 50 50]{entries}"), content.as_bytes())
}

fn deflate(data: &[u8]) -> Vec<u8> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    packer.write_all(data).unwrap();
    packer.finish().unwrap()
}

fn read(file: &[u8]) -> Drawing {
    Drawing::read(&Input::from_bytes(file).unwrap(), &InputOptions::default()).unwrap()
}

fn corners(drawing: &Drawing) -> [f64; 4] {
    let bounds = drawing.bounds();
    [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y].map(|x| (x * 1e6).round() / 1e6)
}

/// The box of what is left once clips are applied, in points.
fn seen(file: &[u8]) -> [f64; 4] {
    let dir = Scratch::new();
    dir.write("in.pdf", file).run("convert in.pdf -o out.curves --units pt").succeeds();
    corners(&read(&dir.bytes("out.curves")))
}

fn losses(drawing: &Drawing) -> Vec<(&str, usize)> {
    drawing.losses().map(|loss| (loss.what.as_str(), loss.count)).collect()
}

#[track_caller]
fn refuses(file: &[u8], texts: &[&str]) {
    let dir = Scratch::new();
    let run = dir.write("in.ai", file).run("convert in.ai -o out.pdf").exits(1).says("in.ai");
    texts.iter().fold(run, |run, text| run.says(text));
    assert!(!dir.path("out.pdf").exists());
}

const LINE: &str = "20 30 m 60 40 l S";
const HELVETICA: &str = "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>";

#[test]
fn boxes_rotation_and_user_unit_place_the_page() {
    for (entries, expected) in [
        ("", [20., 30., 60., 40.]),
        ("/CropBox[10 20 110 70]", [10., 10., 50., 20.]),
        ("/MediaBox[200 100 -10 -10]", [30., 40., 70., 50.]),
        ("/Rotate 90", [30., 140., 40., 180.]),
        ("/Rotate 180", [140., 60., 180., 70.]),
        ("/Rotate -90/CropBox[10 20 110 70]", [30., 10., 40., 50.]),
        ("/UserUnit 10", [200., 300., 600., 400.]),
    ] {
        assert_eq!(corners(&read(&pdf(entries, LINE, &[]))), expected, "{entries}");
    }
}

#[test]
fn a_form_has_its_matrix_and_its_box_clips() {
    let forms = [form("/Matrix[2 0 0 1 5 0]", "0 10 m 80 10 l S")];
    let file = pdf("/Resources<</XObject<</A 5 0 R>>>>", "1 0 0 1 10 20 cm /A Do", &forms);
    assert_eq!(seen(&file), [15., 30., 115., 30.]);
}

#[test]
fn clips_cut_fills_and_strokes_until_they_are_restored() {
    let triangle = "0 0 m 80 0 l 0 80 l W n";
    assert_eq!(
        seen(&pdf("", &format!("{triangle} 10 30 m 150 30 l S"), &[])),
        [10., 30., 50., 30.]
    );
    assert_eq!(seen(&pdf("", &format!("{triangle} 10 30 90 90 re f"), &[])), [10., 30., 50., 70.]);
    assert_eq!(
        seen(&pdf("", &format!("q {triangle} Q 10 30 300 9 re f"), &[])),
        [10., 30., 200., 39.]
    );
    let ring = "0 0 100 100 re 30 30 90 40 re W* n 10 50 m 90 50 l S";
    assert_eq!(seen(&pdf("", ring, &[])), [10., 50., 30., 50.]);
}

#[test]
fn a_cut_line_on_the_edge_of_the_page_stays_whole() {
    let file = pdf("", "0.25 w -0.02 0 200.04 100.003 re S", &[]);
    assert_eq!(seen(&file), [-0.02, 0., 200.02, 100.003]);
}

#[test]
fn colours_widths_and_dashes_are_read() {
    let content = "2 0 0 2 0 0 cm 0 1 1 0 k .2 G 3 w [4] 1 d 5 5 9 9 re B*";
    let drawing = read(&pdf("", content, &[]));
    let style = &drawing.shapes[0].style;
    assert_eq!((style.fill, style.stroke), (Some(Color(255, 0, 0)), Some(Color(51, 51, 51))));
    assert_eq!((style.stroke_width, style.even_odd), (Some(6.0), true));
    let dashes = style.dashes.as_ref().unwrap();
    assert_eq!((dashes.lengths.as_slice(), dashes.offset), ([8.0, 8.0].as_slice(), 2.0));
}

#[test]
fn a_spot_colour_is_a_layer_with_the_look_of_its_function() {
    for function in [
        b"<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 0 0]/C1[0 1 0 0]>>".to_vec(),
        stream("/FunctionType 4", b"{0 exch dup 0 mul 0 3 1 roll 3 -1 roll}"),
        stream(
            "/FunctionType 0/Size[2]/BitsPerSample 8/Range[0 1 0 1 0 1 0 1]",
            &[0, 0, 0, 0, 0, 255, 0, 0],
        ),
    ] {
        let entries = "/Resources<</ColorSpace<</S[/Separation/CutContour/DeviceCMYK 5 0 R]>>>>";
        let drawing = read(&pdf(entries, &format!("/S CS .6 SCN {LINE} 0 G {LINE}"), &[function]));
        assert_eq!(drawing.layers[0].name, "CutContour");
        assert_eq!((drawing.shapes[0].layer, drawing.shapes[1].layer), (Some(0), None));
        assert_eq!(drawing.shapes[0].style.stroke, Some(Color(255, 102, 255)));
    }
}

#[test]
fn layers_keep_their_names_and_visibility_through_a_new_file() {
    let groups =
        ["<</Type/OCG/Name<FEFF0412044B0440>>>".into(), "<</Type/OCG/Name(a\\)b)>>".into()];
    let entries = "/Resources<</Properties<</A 5 0 R/B 6 0 R/C<</Title(Own)/Visible true>>>>>>";
    let content = format!(
        "/OC/A BDC /Span BMC EMC {LINE} EMC /OC/B BDC {LINE} EMC /Layer/C BDC {LINE} EMC {LINE}"
    );
    let dir = Scratch::new();
    dir.write("in.pdf", pdf(entries, &content, &groups))
        .run("convert in.pdf -o out.pdf")
        .succeeds();
    for drawing in ["in.pdf", "out.pdf"].map(|name| read(&dir.bytes(name))) {
        let layers: Vec<_> = drawing.layers.iter().map(|l| (l.name.as_str(), l.hidden)).collect();
        assert_eq!(layers, [("Выр", false), ("a)b", true), ("Own", false)]);
        let of_shapes: Vec<_> = drawing.shapes.iter().map(|shape| shape.layer).collect();
        assert_eq!(of_shapes, [Some(0), Some(1), Some(2), None]);
    }
    dir.run("convert in.pdf -o seen.pdf --hidden drop").succeeds().says("hidden shape");
    assert_eq!(read(&dir.bytes("seen.pdf")).shapes.len(), 3);
}

#[test]
fn what_has_no_curves_is_counted_and_named() {
    let entries = "/Annots[<</Subtype/Link>><</Subtype/Ink>>]/Resources<</XObject<</I 5 0 R>>\
        /ExtGState<</G<</ca .5/BM/Multiply/SMask<</S/Alpha>>>>>>>>";
    let content =
        "/I Do BI /W 1/H 1/BPC 8/CS/G ID x\nEI q 0 0 9 9 re W n /S sh Q /G gs 1 1 5 5 re f";
    let drawing = read(&pdf(entries, content, &[stream("/Subtype/Image", b"x")]));
    let once = ["annotation", "blend mode", "image", "shading", "soft mask", "transparency"];
    assert_eq!(losses(&drawing), once.map(|what| (what, 1 + usize::from(what == "image"))));
    assert_eq!(corners(&drawing), [0., 0., 9., 9.], "a shading has its clip's outline");
}

#[test]
fn text_follows_its_spacing_scale_and_rise() {
    // A Type 3 font whose letter is a square of half the em, with an advance of 0.6.
    let entries = "/Resources<</Font<</F<</Type/Font/Subtype/Type3/FontMatrix[.01 0 0 .01 0 0]\
        /FontBBox[0 0 50 50]/FirstChar 97/LastChar 97/Widths[60]/CharProcs<</a 5 0 R>>\
        /Encoding<</Differences[97/a]>>>>>>>>";
    let glyph = [stream("", b"60 0 0 0 50 50 d1 0 1 0 rg 0 0 50 50 re f")];
    for (shown, expected) in [
        ("(aa) Tj", [10., 50., 21., 55.]),
        ("2 Tc 50 Tz 3 Ts (aa) Tj", [10., 53., 16.5, 58.]),
        ("[(a) -1000 (a)] TJ", [10., 50., 31., 55.]),
        ("12 TL (a) Tj (a) '", [10., 38., 15., 55.]),
    ] {
        let drawing =
            read(&pdf(entries, &format!("1 0 0 rg BT /F 10 Tf 10 50 Td {shown} ET"), &glyph));
        assert!(
            corners(&drawing).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5),
            "{shown}"
        );
        assert_eq!(drawing.shapes[1].style.fill, Some(Color(255, 0, 0)));
    }
}

#[test]
fn a_missing_font_is_named_and_replaced_only_on_request() {
    let dir = Scratch::new();
    dir.write("in.pdf", pdf(HELVETICA, &format!("{LINE} BT /F 20 Tf 9 9 Td (H) Tj ET"), &[]));
    dir.run("convert in.pdf -o a.pdf").succeeds().says("'Helvetica'").says("--text outline");
    dir.run("convert in.pdf -o b.pdf --strict").exits(3);
    dir.run("convert in.pdf -o c.pdf --text outline").succeeds().says("a similar one");
    assert_eq!(["a.pdf", "c.pdf"].map(|name| read(&dir.bytes(name)).shapes.len()), [1, 2]);
}

#[test]
fn the_page_that_was_taken_is_named() {
    let more = ["<</Type/Page/Contents 6 0 R>>".into(), stream("", b"1 2 m 3 4 l S")];
    let file = String::from_utf8(pdf("", LINE, &more)).unwrap().replace("[3 0 R]", "[3 0 R 5 0 R]");
    let dir = Scratch::new();
    dir.write("in.pdf", file).run("convert in.pdf -o 1.pdf").succeeds().says("page 1 of 2");
    dir.run("convert in.pdf -o 2.pdf --page 2").succeeds();
    assert_eq!(corners(&read(&dir.bytes("2.pdf"))), [1., 2., 3., 4.]);
    dir.run("convert in.pdf -o 3.pdf --page 3").exits(2).says("the file has 2");
}

#[test]
fn files_without_curves_say_what_to_do() {
    let image = [stream("/Subtype/Image", b"x")];
    let scan = pdf("/Resources<</XObject<</I 5 0 R>>>>", "1 g 0 0 200 100 re f /I Do", &image);
    refuses(&scan, &["page 1 of 1", "scan", "trace"]);
    let notice = "BT /F 9 Tf (This is an Adobe\\256 Illustrator\\256 File that was) Tj \
        (saved without PDF Content.) Tj ET";
    refuses(&pdf(HELVETICA, notice, &[]), &["without its PDF part", "PDF Compatible"]);
    refuses(
        b"%!PS-Adobe-3.0\n%%Creator: Adobe Illustrator(R) 8.0\n",
        &["PostScript", "PDF Compatible"],
    );
}

#[test]
fn damage_is_never_silent() {
    refuses(b"%PDF-1.4\nhello", &["damaged"]);
    refuses(&pdf("", &format!("{LINE} 5 l S"), &[]), &["operator 4, 'l'", "--skip-invalid"]);
    refuses(&pdf("", &format!("{LINE} (open {LINE}"), &[]), &["from operator 4 on"]);
    refuses(&pdf("", &format!("{LINE} /A Do"), &[]), &["'A' is missing"]);
    let packed = deflate(format!("{LINE}\n1 2 m 3 4 l S\n").repeat(9).as_bytes());
    let cut = stream("/Subtype/Form/Filter/FlateDecode", &packed[..packed.len() - 7]);
    refuses(&pdf("/Resources<</XObject<</A 5 0 R>>>>", "/A Do", &[cut]), &["'A' is damaged"]);
}

#[test]
fn nesting_and_multiplying_are_refused() {
    let drawn = "/Resources<</XObject<</A 5 0 R>>>>";
    refuses(&pdf(drawn, "/A Do", &[form("", "/A Do")]), &["256 levels of forms"]);
    refuses(&pdf("", &"q ".repeat(257), &[]), &["256 levels of saved states"]);
    let level = |i| form(&format!("/Resources<</XObject<</A {i} 0 R>>>>"), &"/A Do ".repeat(10));
    let forms: Vec<_> = (6..16).map(level).chain([form("", LINE)]).collect();
    refuses(&pdf(drawn, "/A Do", &forms), &["20000000 operators"]);
}

#[test]
fn a_stream_that_unpacks_past_the_limit_is_refused() {
    // Deflate blocks that end on a byte can be repeated: these are 257 MiB of zeros.
    let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), Compression::default());
    packer.write_all(&vec![0; 1 << 20]).and_then(|()| packer.flush()).unwrap();
    let bomb = deflate(&packer.get_ref().repeat(257));
    for kind in ["/Subtype/Form", "/Type/ObjStm/N 1/First 4"] {
        let object = stream(&format!("{kind}/Filter[/FlateDecode/FlateDecode]"), &bomb);
        let file = pdf("/Resources<</XObject<</A 5 0 R>>>>", "/A Do", &[object]);
        refuses(&file, &["268435456 bytes in unpacked streams"]);
    }
}

#[test]
fn a_new_file_is_true_to_size_and_always_the_same() {
    let dir = Scratch::new();
    let line = |x: f64, length: f64| {
        format!("CURVES-1; UNIT('mm'); #1 = BEZIER('', (({x},5),({},7))); END;", x + length)
    };
    for (x, length) in [(0.0, 25.4), (5e6, 254.0), (0.0, 25_400.0)] {
        dir.write("in.curves", line(x, length)).run("convert in.curves -o a.pdf").succeeds();
        let [left, _, right, _] = corners(&read(&dir.bytes("a.pdf")));
        assert!((right - left - length / 25.4 * 72.0).abs() < 1e-5, "{left} to {right}");
    }
    dir.run("convert in.curves -o b.pdf").succeeds().says("UserUnit");
    assert_eq!(dir.bytes("a.pdf"), dir.bytes("b.pdf"));
}

#[test]
fn a_path_that_is_filled_and_then_stroked_is_one_shape() {
    let drawing = read(&pdf("", "1 0 0 rg 9 9 9 9 re f 9 9 9 9 re S 9 9 9 8 re S", &[]));
    let paints: Vec<_> = drawing.shapes.iter().map(|s| [s.style.fill, s.style.stroke]).collect();
    let (red, black) = (Some(Color(255, 0, 0)), Some(Color(0, 0, 0)));
    assert_eq!(paints, [[red, black], [None, black]]);
}

#[test]
fn the_paper_is_no_shape() {
    let drawing = read(&pdf("", &format!("1 g 0 .03 199.97 99.97 re f 9 9 9 9 re f {LINE}"), &[]));
    assert_eq!(corners(&drawing), [9., 9., 60., 40.]);
    assert_eq!(losses(&drawing), [("white background", 1)]);
}

#[test]
fn encryption_needs_to_be_lifted_only_if_it_has_a_password() {
    let [plain, encrypted, locked] = ["sticker", "no-password", "locked"]
        .map(|name| std::fs::read(common::fixture(&format!("pdf/{name}.pdf"))).unwrap());
    assert!(read(&plain).paths().eq(read(&encrypted).paths()));
    refuses(&locked, &["locked with a password", "save a copy"]);
}

#[cfg(feature = "svg")]
#[test]
fn a_circle_takes_four_cubics() {
    // Four are within 2.8e-4 of the radius, and three within 1.6e-3.
    let svg = "<svg xmlns='http://www.w3.org/2000/svg'><circle r='100'/></svg>";
    let dir = Scratch::new();
    let run = dir.write("in.svg", svg).run("convert in.svg -o out.pdf -t 0.04 --report -");
    assert_eq!(run.succeeds().json()["after"]["segments"], 4);
}
