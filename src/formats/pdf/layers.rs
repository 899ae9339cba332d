//! Layers: optional content (ISO 32000-1, 8.11), Illustrator's own marks, and spot colours.

use hayro_syntax::object::{self, Array, Dict, Name, ObjectIdentifier};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::drawing::Layer;

#[derive(Default)]
pub struct Layers {
    /// In the order in which the page comes to them.
    pub all: Vec<Layer>,
    by_name: FxHashMap<(String, bool), usize>,
    /// The groups that are off when the file is opened.
    off: FxHashSet<ObjectIdentifier>,
}

impl Layers {
    pub fn new(catalog: &Dict) -> Self {
        let properties: Dict = catalog.get("OCProperties").unwrap_or_default();
        let initial: Dict = properties.get("D").unwrap_or_default();
        let groups = |dict: &Dict, key: &str| -> FxHashSet<ObjectIdentifier> {
            let items = dict.get::<Array>(key).unwrap_or_default().raw_iter();
            items.filter_map(|item| item.as_obj_ref()).map(Into::into).collect()
        };
        let mut off = groups(&initial, "OFF");
        if initial.get::<Name>("BaseState").as_deref() == Some(b"OFF") {
            off.extend(groups(&properties, "OCGs").difference(&groups(&initial, "ON")));
        }
        Self { off, ..Self::default() }
    }

    pub fn named(&mut self, name: &str, hidden: bool) -> usize {
        *self.by_name.entry((name.to_owned(), hidden)).or_insert_with(|| {
            self.all.push(Layer { name: name.to_owned(), hidden, ..Layer::default() });
            self.all.len() - 1
        })
    }

    pub fn is_hidden(&self, layer: Option<usize>) -> bool {
        layer.is_some_and(|layer| self.all[layer].hidden)
    }

    /// The layer of content that is marked with `properties`, within the layer `outer`.
    pub fn enter(&mut self, outer: Option<usize>, properties: &Dict) -> Option<usize> {
        let text = |dict: &Dict, key: &str| dict.get::<object::String>(key).map(|s| decode(&s));
        if self.is_hidden(outer) {
            return outer;
        }
        // Illustrator marks its layers so, unless asked for Acrobat's.
        if let Some(title) = text(properties, "Title") {
            return Some(self.named(&title, properties.get("Visible") == Some(false)));
        }
        let groups: Vec<Dict> = match properties.get::<Array>("OCGs") {
            Some(groups) => groups.iter().collect(),
            None => vec![properties.get("OCGs").unwrap_or_else(|| properties.clone())],
        };
        let Some(name) = groups.first().and_then(|group| text(group, "Name")) else { return outer };
        let mut off = groups.iter().map(|g| g.obj_id().is_some_and(|id| self.off.contains(&id)));
        let hidden = match properties.get::<Name>("P").as_deref() {
            Some(b"AllOn") => off.any(|off| off),
            Some(b"AnyOff") => off.all(|off| !off),
            Some(b"AllOff") => off.any(|off| !off),
            _ => off.all(|off| off),
        };
        Some(self.named(&name, hidden))
    }
}

/// A text string or a name: Unicode with a byte order mark, UTF-8, or else PDFDocEncoding.
pub fn decode(bytes: &[u8]) -> String {
    /// Where PDFDocEncoding is not Latin-1 (ISO 32000-1, D.2).
    const FROM_128: &str = "•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\u{fffd}€";
    let single = |&byte: &u8| {
        let special = byte.checked_sub(128).and_then(|index| FROM_128.chars().nth(index.into()));
        special.unwrap_or(byte.into())
    };
    let text = match (encoding_rs::Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => encoding.decode(bytes).0.into_owned(),
        (None, Ok(text)) => text.to_owned(),
        (None, Err(_)) => bytes.iter().map(single).collect(),
    };
    text.replace(char::is_control, "")
}
