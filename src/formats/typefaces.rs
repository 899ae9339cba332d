//! The fonts in which a drawing's text is outlined.

use std::sync::Arc;

#[cfg(feature = "svg-text")]
use usvg::fontdb::{Database, Family, Source};

/// The caller's fonts, or else the computer's.
#[derive(Clone, Debug, Default)]
pub struct Typefaces {
    /// Whole font files.
    pub given: Vec<Arc<Vec<u8>>>,
    #[cfg(feature = "svg-text")]
    pub installed: Option<fn() -> Arc<Database>>,
}

#[cfg(feature = "svg-text")]
impl Typefaces {
    pub fn database(&self) -> Arc<Database> {
        if let (Some(installed), []) = (self.installed, self.given.as_slice()) {
            return installed();
        }
        let mut fonts = Database::new();
        self.given.iter().for_each(|font| _ = fonts.load_font_source(Source::Binary(font.clone())));
        with_generic_families(fonts)
    }
}

/// A generic family whose font is missing gets a usual one, or any.
#[cfg(feature = "svg-text")]
pub fn with_generic_families(mut fonts: Database) -> Arc<Database> {
    let known: std::collections::BTreeSet<String> =
        fonts.faces().flat_map(|face| &face.families).map(|family| family.0.clone()).collect();
    let choose = |generic: Family, kind: &str| {
        let usual = ["Liberation", "DejaVu", "Noto"].map(|maker| format!("{maker} {kind}"));
        let names = [fonts.family_name(&generic).to_owned()].into_iter().chain(usual);
        names.chain(known.first().cloned()).find(|name| known.contains(name)).unwrap_or_default()
    };
    let serif = choose(Family::Serif, "Serif");
    let (sans, mono) = (choose(Family::SansSerif, "Sans"), choose(Family::Monospace, "Mono"));
    fonts.set_serif_family(serif);
    fonts.set_sans_serif_family(sans);
    fonts.set_monospace_family(mono);
    Arc::new(fonts)
}
