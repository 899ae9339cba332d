//! The LTYPE table, as dash patterns.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::document::Document;
use super::tags::Record;
use crate::drawing::Dashes;

#[derive(Default)]
pub struct Linetype {
    /// `None` for a solid line.
    dashes: Option<Arc<Dashes>>,
    /// It has letters or symbols besides its dashes, or the file does not define it.
    pub is_partial: bool,
}

impl Linetype {
    /// In an entry, a positive length is a dash, a negative one a gap, and zero a dot.
    fn read(entry: Record) -> Self {
        let elements = entry.reals(49).ok().filter(|all| all.iter().sum::<f64>().is_finite());
        let Some(elements) = elements else { return Self::UNKNOWN };
        let has_symbols = |tag: &super::tags::Tag| tag.integer().is_ok_and(|flags| flags != 0);
        let is_partial = entry.0.iter().filter(|tag| tag.code == 74).any(has_symbols);
        let runs = elements.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0));
        let mut lengths: Vec<f64> = runs.map(|run| run.iter().sum::<f64>().abs()).collect();
        if lengths.len() < 2 {
            return Self { dashes: None, is_partial };
        }
        // The pattern repeats, so a last run that is like the first goes before it.
        let mut offset = 0.0;
        if lengths.len() % 2 == 1 {
            offset = lengths.pop().unwrap_or(0.0);
            lengths[0] += offset;
        }
        if elements[0] < 0.0 {
            lengths.rotate_right(1);
            offset += lengths[0];
        }
        Self { dashes: Some(Arc::new(Dashes { lengths, offset })), is_partial }
    }

    const UNKNOWN: Self = Self { dashes: None, is_partial: true };

    pub fn dashes(&self, scale: f64) -> Option<Arc<Dashes>> {
        let mut dashes = self.dashes.clone()?;
        if scale != 1.0 {
            Arc::make_mut(&mut dashes).scale(scale);
        }
        let period: f64 = dashes.lengths.iter().sum();
        (period > 0.0 && period.is_finite()).then_some(dashes)
    }
}

/// By name, in capitals.
pub struct Linetypes(FxHashMap<String, Linetype>);

impl Linetypes {
    pub fn read(document: &Document) -> Self {
        let entries = document.linetypes.iter().map(|entry| {
            let parsed = entry.parse();
            let name = parsed.head().text(2).unwrap_or("").to_uppercase();
            (name, Linetype::read(parsed.head()))
        });
        Self(entries.collect())
    }

    pub fn named(&self, name: &str) -> &Linetype {
        static UNKNOWN: Linetype = Linetype::UNKNOWN;
        self.0.get(&name.to_uppercase()).unwrap_or(&UNKNOWN)
    }
}
