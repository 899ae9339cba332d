//! Layers, colours, lineweights and linetypes, and how entities inherit them.

use rustc_hash::FxHashMap;

use super::color;
use super::document::{Document, Parsed};
use super::names::Charset;

use crate::drawing::{Color, Layer};
use crate::error::Result;

/// The application under which the name of a shape is stored as extended data.
pub const APPLICATION: &str = "CURVEPORT";

#[derive(Clone, Copy, Default)]
pub enum Inherited<T> {
    #[default]
    ByLayer,
    ByBlock,
    Own(T),
}

/// The common properties of an entity or layer, as the file gives them.
#[derive(Clone, Default)]
pub struct Look<'a> {
    layer: &'a str,
    /// `None` is the foreground.
    color: Inherited<Option<Color>>,
    /// In millimetres; `None` is the default.
    weight: Inherited<Option<f64>>,
    /// `None` is the solid line that every file has.
    linetype: Inherited<Option<&'a str>>,
    pub linetype_scale: f64,
    invisible: bool,
    pub transparent: bool,
    pub name: String,
}

/// The properties with which an entity is drawn.
#[derive(Clone, Copy, Default)]
pub struct Resolved<'a> {
    /// `None` outside every block.
    pub layer: Option<usize>,
    pub color: Option<Color>,
    pub weight: Option<f64>,
    pub linetype: Option<&'a str>,
    pub invisible: bool,
    /// Its layer is shown but not plotted.
    pub unplotted: bool,
}

impl<'a> Look<'a> {
    pub fn read(entity: &Parsed<'a>, charset: Charset) -> Result<Self> {
        let head = entity.head();
        let color = match (head.find(420), head.integer_or(62, 256)?) {
            (Some(tag), _) => Inherited::Own(Some(color::from_true(tag.integer()?))),
            (None, 0) => Inherited::ByBlock,
            (None, 256) => Inherited::ByLayer,
            (None, index) => Inherited::Own(color::from_index(index.saturating_abs())),
        };
        let weight = match head.integer_or(370, -1)? {
            -1 => Inherited::ByLayer,
            -2 => Inherited::ByBlock,
            hundredths => Inherited::Own((hundredths > 0).then(|| hundredths as f64 / 100.0)),
        };
        let linetype = match head.find(6) {
            Some(tag) if tag.is(6, "BYBLOCK") => Inherited::ByBlock,
            Some(tag) if !tag.is(6, "BYLAYER") && !tag.is(6, "") => {
                Inherited::Own((!tag.is(6, "CONTINUOUS")).then(|| tag.value.trim_ascii()))
            }
            _ => Inherited::ByLayer,
        };
        let chunks = entity.extended_data_of(APPLICATION).0.iter().filter(|tag| tag.code == 1000);
        Ok(Self {
            layer: head.text(8).filter(|name| !name.is_empty()).unwrap_or("0"),
            color,
            weight,
            linetype,
            linetype_scale: head.real_or(48, 1.0).ok().filter(|&scale| scale > 0.0).unwrap_or(1.0),
            invisible: head.integer_or(60, 0)? == 1,
            // A top byte of 2 marks an opacity of its own, where 255 is opaque.
            transparent: (0x0200_0000..0x0200_00ff).contains(&head.integer_or(440, 0)?),
            name: chunks.map(|tag| charset.decode(tag.value)).collect(),
        })
    }
}

/// The layer table, with the layers that entities name without it.
pub struct Layers<'a> {
    pub list: Vec<Layer>,
    /// For each layer what it hands down. A frozen one hides all of a block that is put on it.
    properties: Vec<Resolved<'a>>,
    by_name: FxHashMap<String, usize>,
    by_value: FxHashMap<&'a str, usize>,
    charset: Charset,
}

impl<'a> Layers<'a> {
    pub fn read(document: &Document<'a>) -> Result<Self> {
        let mut layers = Self {
            list: Vec::new(),
            properties: Vec::new(),
            by_name: FxHashMap::default(),
            by_value: FxHashMap::default(),
            charset: document.charset,
        };
        for entry in &document.layers {
            layers.define(&entry.parse()).map_err(|error| entry.blame(error))?;
        }
        Ok(layers)
    }

    fn define(&mut self, entry: &Parsed<'a>) -> Result<()> {
        let head = entry.head();
        let own =
            Look::read(entry, self.charset)?.inherit(&Resolved::default(), &Resolved::default());
        let frozen = head.integer_or(70, 0)? & 1 != 0;
        let index = self.named(self.charset.decode(head.text(2).unwrap_or("0")));
        self.list[index].color = own.color;
        self.list[index].hidden = frozen || head.integer_or(62, 0)? < 0;
        let unplotted = head.integer_or(290, 1)? == 0;
        self.properties[index] = Resolved { invisible: frozen, unplotted, ..own };
        Ok(())
    }

    fn named(&mut self, name: String) -> usize {
        *self.by_name.entry(name.to_uppercase()).or_insert_with(|| {
            self.list.push(Layer { name, ..Layer::default() });
            self.properties.push(Resolved::default());
            self.list.len() - 1
        })
    }

    /// How an entity looks inside a block whose INSERT looks like `parent`.
    pub fn resolve(&mut self, look: &Look<'a>, parent: &Resolved<'a>) -> Resolved<'a> {
        let index =
            match (parent.layer.filter(|_| look.layer == "0"), self.by_value.get(look.layer)) {
                (Some(index), _) | (None, Some(&index)) => index,
                (None, None) => {
                    let index = self.named(self.charset.decode(look.layer));
                    self.by_value.insert(look.layer, index);
                    index
                }
            };
        Resolved { layer: Some(index), ..look.inherit(&self.properties[index], parent) }
    }

    /// The hidden layer that takes the invisible entities of a layer.
    pub fn hidden_twin(&mut self, index: usize) -> usize {
        let twin = self.named(format!("{}-invisible", self.list[index].name));
        (self.list[twin].color, self.list[twin].hidden) = (self.list[index].color, true);
        twin
    }
}

impl<'a> Look<'a> {
    fn inherit(&self, layer: &Resolved<'a>, block: &Resolved<'a>) -> Resolved<'a> {
        fn pick<T>(value: Inherited<T>, layer: T, block: T) -> T {
            match value {
                Inherited::ByLayer => layer,
                Inherited::ByBlock => block,
                Inherited::Own(own) => own,
            }
        }
        Resolved {
            layer: None,
            color: pick(self.color, layer.color, block.color),
            weight: pick(self.weight, layer.weight, block.weight),
            linetype: pick(self.linetype, layer.linetype, block.linetype),
            invisible: self.invisible || block.invisible || layer.invisible,
            unplotted: layer.unplotted,
        }
    }
}
