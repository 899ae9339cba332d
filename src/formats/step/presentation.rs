//! Colours and layers (ISO 10303-46).

use rustc_hash::{FxHashMap, FxHashSet};

use super::kind::Kind;
use super::model::{Model, attributes};
use crate::drawing::{Color, Layer, LossKind, Notes};
use crate::error::Result;
use crate::formats::part21::Instance;

/// From a styled item to a surface's colour there are seven references.
const STYLE_DEPTH: usize = 8;

const NAMED_COLOURS: [(&str, Color); 8] = [
    ("black", Color(0, 0, 0)),
    ("red", Color(255, 0, 0)),
    ("green", Color(0, 255, 0)),
    ("blue", Color(0, 0, 255)),
    ("yellow", Color(255, 255, 0)),
    ("magenta", Color(255, 0, 255)),
    ("cyan", Color(0, 255, 255)),
    ("white", Color(255, 255, 255)),
];

/// How an item is shown. What it does not say, it inherits from the item that holds it.
#[derive(Clone, Copy, Default)]
pub struct Look {
    pub curve_color: Option<Color>,
    pub surface_color: Option<Color>,
    pub layer: Option<usize>,
    pub hidden: bool,
}

impl Look {
    pub fn or(self, outer: Self) -> Self {
        Self {
            curve_color: self.curve_color.or(outer.curve_color),
            surface_color: self.surface_color.or(outer.surface_color),
            layer: self.layer.or(outer.layer),
            hidden: self.hidden || outer.hidden,
        }
    }
}

#[derive(Default)]
pub struct Presentation {
    pub layers: Vec<Layer>,
    looks: FxHashMap<usize, Look>,
}

impl Presentation {
    /// No curve depends on a style, so one that cannot be read is counted and passed over.
    pub fn of(model: &Model, notes: &mut Notes) -> Self {
        let mut this = Self::default();
        let lists = model.all(Kind::Invisibility).map(Instance::body);
        let hidden: FxHashSet<usize> =
            lists.flat_map(|l| l.references()).map(Instance::index).collect();
        let (mut colours, mut names) = (FxHashMap::default(), FxHashMap::default());
        let mut unread = 0;
        for styled in model.all(Kind::Style).chain(model.all(Kind::OverridingStyle)) {
            let look = colours_in(model, styled, 0, &mut colours);
            let look = Look { hidden: hidden.contains(&styled.index()), ..look };
            match item_of(model, styled) {
                Ok(item) => drop(this.looks.insert(item.index(), look.or(this.look(item)))),
                Err(_) => unread += 1,
            }
        }
        for layer in model.all(Kind::Layer) {
            let is_hidden = hidden.contains(&layer.index());
            unread += usize::from(this.assign(model, layer, is_hidden, &mut names).is_err());
        }
        notes.leave_out(LossKind::Colour, "unreadable style or layer", unread);
        this
    }

    pub fn look(&self, item: Instance) -> Look {
        self.looks.get(&item.index()).copied().unwrap_or_default()
    }

    /// An item on several layers stays on the first.
    fn assign(
        &mut self,
        model: &Model,
        assignment: Instance,
        hidden: bool,
        names: &mut FxHashMap<String, usize>,
    ) -> Result<()> {
        let [name, _, items] = attributes(assignment, "PRESENTATION_LAYER_ASSIGNMENT", 0)?;
        let layer = *names.entry(name.string()?.into()).or_insert_with_key(|name| {
            self.layers.push(Layer { name: name.clone(), color: None, hidden });
            self.layers.len() - 1
        });
        for item in items.references() {
            self.looks.entry(item_of(model, item)?.index()).or_default().layer.get_or_insert(layer);
        }
        Ok(())
    }
}

/// What a styled item styles; any other item stands for itself.
fn item_of<'a>(model: &Model, instance: Instance<'a>) -> Result<Instance<'a>> {
    if !matches!(model.kind(instance), Kind::Style | Kind::OverridingStyle) {
        return Ok(instance);
    }
    attributes::<2>(instance, "STYLED_ITEM", 1)?[1].instance()
}

/// The first colours that a style leads to.
fn colours_in(
    model: &Model,
    style: Instance,
    depth: usize,
    known: &mut FxHashMap<usize, Look>,
) -> Look {
    if let Some(&look) = known.get(&style.index()) {
        return look;
    }
    let kind = model.kind(style);
    let inner = match kind {
        Kind::Colour | Kind::NamedColour => {
            return Look { surface_color: colour(kind, style), ..Look::default() };
        }
        Kind::Other | Kind::CurveStyle if depth < STYLE_DEPTH => Some(style.body()),
        _ if depth == 0 => attributes(style, "STYLED_ITEM", 1).ok().map(|[styles, _]| styles),
        _ => None,
    };
    let found = inner.into_iter().flat_map(|inner| inner.references());
    let mut look =
        found.fold(Look::default(), |look, s| look.or(colours_in(model, s, depth + 1, known)));
    if kind == Kind::CurveStyle {
        look.curve_color = look.surface_color.take();
    }
    known.insert(style.index(), look);
    look
}

fn colour(kind: Kind, instance: Instance) -> Option<Color> {
    if kind == Kind::NamedColour {
        let name = attributes::<1>(instance, "PRE_DEFINED_ITEM", 0).ok()?[0].string().ok()?;
        return NAMED_COLOURS.iter().find(|c| c.0.eq_ignore_ascii_case(&name)).map(|c| c.1);
    }
    let parts = attributes(instance, "COLOUR_RGB", 1).ok()?;
    let [red, green, blue] = parts.map(|part| Some((part.number().ok()? * 255.0).round() as u8));
    Some(Color(red?, green?, blue?))
}
