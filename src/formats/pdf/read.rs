//! Opens a file, picks a page and places it at true size.

use hayro_syntax::object::{Array, Dict, Name, Object};
use hayro_syntax::page::{Page, Rotation};
use hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use rustc_hash::FxHashSet;

use super::content::{Interpreter, content_of, matrix};
use super::layers::Layers;
use super::streams::Streams;
use super::{damaged, has_header, is_old_illustrator};
use crate::drawing::{Color, Drawing, LossKind, Notes, Shape, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::{ReadOptions, Source};
use crate::geometry::{Bounds, Point, Transform};

const SAVE_WITH_PDF: &str =
    "save it again from Illustrator with 'Create PDF Compatible File' on, or as PDF or SVG";

pub fn read(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    let mut streams = Streams::default();
    let pdf = open(source.bytes, &mut streams)?;
    let (count, number) = (pdf.pages().len(), options.page.unwrap_or(1));
    let Some(page) = pdf.pages().get(number.wrapping_sub(1)) else {
        return Err(match count {
            0 => damaged("the file has no pages"),
            _ => Error::usage(format!("there is no page {number}: the file has {count}"))
                .with_remedy(format!("give `page` a number from 1 to {count}")),
        });
    };
    let catalog = pdf.xref().get(pdf.xref().root_id()).unwrap_or_default();
    let mut drawing =
        read_page(page, Layers::new(&catalog), streams, options).map_err(|error| {
            let inner = error.subject().map(|inner| format!(", {inner}")).unwrap_or_default();
            error.about(format!("page {number} of {count}{inner}"))
        })?;
    if count > 1 && options.page.is_none() {
        let cause = format!("page 1 of {count} was taken");
        drawing.notes.advise(WarningKind::NotRead, cause, "`page` picks another");
    }
    Ok(drawing)
}

fn open(bytes: &[u8], streams: &mut Streams) -> Result<Pdf> {
    if is_old_illustrator(bytes) {
        return Err(Error::input("this Illustrator file is PostScript, and has no PDF part")
            .with_remedy(SAVE_WITH_PDF));
    }
    if !has_header(bytes) {
        return Err(damaged("this is not a PDF file: it does not start with %PDF-"));
    }
    streams.admit_tables(bytes)?;
    Pdf::new(bytes.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(reason) => Error::input(match reason {
            DecryptionError::PasswordProtected => "the file is locked with a password",
            _ => "the file is locked with an encryption that cannot be read",
        })
        .with_remedy("open it with its password, and save a copy that has none"),
        LoadPdfError::Invalid => damaged("the file is damaged: its pages cannot be found"),
    })
}

fn read_page<'a>(
    page: &Page<'a>,
    layers: Layers,
    streams: Streams,
    options: &'a ReadOptions,
) -> Result<Drawing> {
    let (map, sheet) = placement(page)?;
    let mut interpreter = Interpreter::new(options, streams, layers, map, sheet);
    let content = page_content(page.raw(), &mut interpreter)?;
    interpreter.check_forms(&content, page.resources())?;
    interpreter.run(&content, page.resources(), |_| Ok(()))?;
    if is_illustrator_notice(page.raw(), &interpreter) {
        return Err(Error::input("this Illustrator file was saved without its PDF part")
            .with_remedy(SAVE_WITH_PDF));
    }
    let Interpreter { shapes, layers, mut notes, .. } = interpreter;
    let is_paper = |shape: &Shape| {
        (shape.style.fill, shape.style.stroke) == (Some(Color(255, 255, 255)), None)
            && matches!(shape.paths.as_slice(), [path] if path.segments().len() == 4)
    };
    if notes.has_lost(LossKind::Image)
        && !notes.has_lost(LossKind::Text)
        && shapes.iter().all(is_paper)
    {
        return Err(Error::input("it is a scan or a picture: it has images, and no curves")
            .with_remedy(
                "ask for the vector original, or trace the image, as Inkscape's Trace Bitmap does",
            ));
    }
    count_annotations(page.raw(), &mut notes);
    let (unit, page) = (Some(Unit::Point), Some(sheet));
    Ok(Drawing {
        shapes,
        layers: layers.all,
        unit,
        page,
        origin: map.origin,
        notes,
        ..Drawing::default()
    })
}

/// The map from the page's numbers to points from its lower left corner as shown, and the sheet.
fn placement(page: &Page) -> Result<(Transform, Bounds)> {
    let cropped = Some(page.intersected_crop_box()).filter(|b| b.x0 < b.x1 && b.y0 < b.y1);
    let shown = cropped.unwrap_or(page.media_box());
    let unit = page.raw().get::<f64>("UserUnit").filter(|&unit| unit > 0.0).unwrap_or(1.0);
    let (cos, sin) = match page.rotation() {
        Rotation::None => (unit, 0.0),
        Rotation::Horizontal => (0.0, -unit),
        Rotation::Flipped => (-unit, 0.0),
        Rotation::FlippedHorizontal => (0.0, unit),
    };
    let turn = matrix([cos, sin, -sin, cos, 0.0, 0.0]);
    let corners = [Point::xy(shown.x0, shown.y0), Point::xy(shown.x1, shown.y1)];
    let turned = Bounds::of(corners.map(|corner| turn.point(corner)));
    let size = (turned.max - turned.min).checked()?;
    if !(size.x > 0.0 && size.y > 0.0) {
        return Err(damaged("its MediaBox has no area"));
    }
    Ok((Transform::translation(-turned.min) * turn, Bounds { min: Point::ZERO, max: size }))
}

fn page_content(page: &Dict, interpreter: &mut Interpreter) -> Result<Vec<u8>> {
    let (listed, found): (usize, Vec<Object>) = match page.get::<Object>("Contents") {
        Some(Object::Array(parts)) => (parts.raw_iter().count(), parts.iter().collect()),
        one => (page.get_ref("Contents").iter().count(), one.into_iter().collect()),
    };
    let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
    for stream in found.into_iter().filter_map(Object::into_stream) {
        let Some(data) = interpreter.streams.get(&stream)? else { continue };
        // A list may name one stream many times, and each is a copy.
        interpreter.streams.spend(if seen.insert(stream.obj_id()) { 0 } else { data.len() })?;
        parts.push(data);
    }
    if parts.len() < listed {
        interpreter.fault("its content is damaged or missing")?;
    }
    Ok(content_of(&parts))
}

/// Without its PDF part, an Illustrator file has a page that says so in the user's language.
fn is_illustrator_notice(page: &Dict, interpreter: &Interpreter) -> bool {
    let text = interpreter.text.sample.to_lowercase().replace(char::is_whitespace, "");
    let is_own = page.get::<Dict>("PieceInfo").is_some_and(|info| info.contains_key("Illustrator"));
    let is_blank =
        text.is_empty() && interpreter.shapes.is_empty() && interpreter.notes.left_out.is_empty();
    let says_so = text.contains("illustrator")
        && (text.contains("withoutpdfcontent") || is_own && text.contains("pdf"));
    !interpreter.has_paths && (says_so || is_own && is_blank)
}

/// Comments, stamps and form fields are not part of the artwork. Links draw nothing.
fn count_annotations(page: &Dict, notes: &mut Notes) {
    let draws = |annotation: &Dict| {
        !matches!(annotation.get::<Name>("Subtype").as_deref(), Some(b"Link" | b"Popup"))
    };
    let count = page.get::<Array>("Annots").map_or(0, |all| all.iter().filter(draws).count());
    notes.leave_out(LossKind::Annotation, "annotation", count);
}
