//! What a new file needs around its entities: the header, tables, blocks and objects.

use super::document::unit_code;
use super::emit::Out;
use super::look::APPLICATION;
use crate::drawing::Unit;
use crate::formats::dialect::Release;
use crate::geometry::{Bounds, Point};

/// The handles of objects that others refer to. The rest are counted from [`FIRST_HANDLE`].
pub const MODEL_SPACE: &str = "1";
const PAPER_SPACE: &str = "2";
const ROOT: &str = "3";
const GROUPS: &str = "4";
const PLOT_STYLES: &str = "5";
const NORMAL_PLOT_STYLE: &str = "6";
pub const FIRST_HANDLE: u64 = 0x10;

const SPACES: [(&str, &str); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

pub struct LayerEntry {
    /// Escaped.
    pub name: String,
    /// Negative for a layer that is off.
    pub color_index: i64,
    pub true_color: Option<i64>,
}

/// The name of a new file's linetype.
pub fn linetype_name(index: usize) -> String {
    format!("DASHES_{}", index + 1)
}

impl Out {
    pub fn section<T>(&mut self, name: &str, content: impl FnOnce(&mut Self) -> T) -> T {
        self.group(0, "SECTION");
        self.group(2, name);
        let outcome = content(self);
        self.group(0, "ENDSEC");
        outcome
    }

    /// Call when every handle has been given out. R12 does not define `$INSUNITS`, but its readers
    /// pass over unknown variables and later ones take the unit from it.
    pub fn header(&mut self, unit: Option<Unit>, bounds: Bounds) {
        self.group(9, "$ACADVER");
        self.group(1, format!("AC{}", self.version));
        self.group(9, "$DWGCODEPAGE");
        self.group(3, "ANSI_1252");
        for (name, point) in [("$EXTMIN", bounds.min), ("$EXTMAX", bounds.max)] {
            self.group(9, name);
            self.point(10, point);
        }
        let metric = !matches!(unit, Some(Unit::Inch | Unit::Foot));
        // LibreCAD draws a spline with $SPLINESEGS lines for each control point; its own 8 show.
        let settings = [
            ("$INSUNITS", unit.and_then(unit_code).unwrap_or(0)),
            ("$MEASUREMENT", i64::from(metric)),
            ("$SPLINESEGS", 32),
        ];
        for (name, value) in settings {
            self.group(9, name);
            self.group(70, value);
        }
        if self.has_subclasses() {
            self.group(9, "$HANDSEED");
            self.group(5, format!("{:X}", self.next_handle));
        }
    }

    /// Each of `patterns` is a dash, a gap and so on.
    pub fn tables(&mut self, layers: &[LayerEntry], patterns: &[Vec<f64>], bounds: Bounds) {
        let modern = self.has_subclasses();
        // R12 has its names in capitals.
        let [active, continuous, standard] = match modern {
            true => ["*Active", "Continuous", "Standard"],
            false => ["*ACTIVE", "CONTINUOUS", "STANDARD"],
        };
        self.table("VPORT", "Viewport", &[active], |out, _| out.view(bounds));
        let solid = &["ByBlock", "ByLayer", continuous][if modern { 0 } else { 2 }..];
        let dashed: Vec<String> = (0..patterns.len()).map(linetype_name).collect();
        let names: Vec<&str> =
            solid.iter().copied().chain(dashed.iter().map(String::as_str)).collect();
        self.table("LTYPE", "Linetype", &names, |out, i| {
            let lengths = i.checked_sub(solid.len()).map_or(&[][..], |i| &patterns[i]);
            out.groups(&[(3, ""), (72, "65")]);
            out.group(73, lengths.len());
            out.real(40, lengths.iter().sum());
            for (length, sign) in lengths.iter().zip([1.0, -1.0].iter().cycle()) {
                out.real(49, length * sign);
                if modern {
                    out.group(74, 0);
                }
            }
        });
        let names: Vec<&str> = layers.iter().map(|layer| layer.name.as_str()).collect();
        self.table("LAYER", "Layer", &names, |out, i| {
            out.group(62, layers[i].color_index);
            layers[i].true_color.iter().for_each(|color| out.group(420, color));
            out.group(6, continuous);
            if modern {
                out.groups(&[(370, "-3"), (390, NORMAL_PLOT_STYLE)]);
            }
        });
        self.table("STYLE", "TextStyle", &[standard], |out, _| {
            out.groups(&[
                (40, "0"),
                (41, "1"),
                (50, "0"),
                (71, "0"),
                (42, "2.5"),
                (3, "txt"),
                (4, ""),
            ]);
        });
        self.table("VIEW", "View", &[], |_, _| {});
        self.table("UCS", "UCS", &[], |_, _| {});
        self.table("APPID", "RegApp", &["ACAD", APPLICATION], |_, _| {});
        if modern {
            self.table("DIMSTYLE", "DimStyle", &["Standard"], |_, _| {});
            self.table("BLOCK_RECORD", "Block", &SPACES.map(|space| space.0), |_, _| {});
        }
    }

    pub fn layout_blocks(&mut self) {
        for (name, record) in SPACES {
            for kind in ["BLOCK", "ENDBLK"] {
                let handle = self.new_handle();
                self.groups(&[(0, kind), (5, &handle), (330, record), (100, "AcDbEntity")]);
                if record == PAPER_SPACE {
                    self.group(67, 1);
                }
                self.group(8, "0");
                if kind == "BLOCK" {
                    self.groups(&[(100, "AcDbBlockBegin"), (2, name), (70, "0")]);
                    self.point(10, Point::ZERO);
                    self.groups(&[(3, name), (1, "")]);
                } else {
                    self.subclass("AcDbBlockEnd");
                }
            }
        }
    }

    /// The dictionary of groups and the plot style of the layers, which the format requires.
    pub fn objects(&mut self) {
        self.dictionary("DICTIONARY", ROOT, "0");
        self.groups(&[
            (3, "ACAD_GROUP"),
            (350, GROUPS),
            (3, "ACAD_PLOTSTYLENAME"),
            (350, PLOT_STYLES),
        ]);
        self.dictionary("DICTIONARY", GROUPS, ROOT);
        self.dictionary("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT);
        self.groups(&[(3, "Normal"), (350, NORMAL_PLOT_STYLE)]);
        self.groups(&[(100, "AcDbDictionaryWithDefault"), (340, NORMAL_PLOT_STYLE)]);
        self.groups(&[(0, "ACDBPLACEHOLDER"), (5, NORMAL_PLOT_STYLE), (330, PLOT_STYLES)]);
    }

    /// The classes of [`Out::objects`] that are not built into the format.
    pub fn classes(&mut self) {
        let classes = [
            ("ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault"),
            ("ACDBPLACEHOLDER", "AcDbPlaceHolder"),
        ];
        for (kind, class) in classes {
            self.groups(&[
                (0, "CLASS"),
                (1, kind),
                (2, class),
                (3, "ObjectDBX Classes"),
                (90, "0"),
            ]);
            if self.since(Release::R2004) {
                self.group(91, 1);
            }
            self.groups(&[(280, "0"), (281, "0")]);
        }
    }

    fn groups(&mut self, groups: &[(i16, &str)]) {
        groups.iter().for_each(|&(code, value)| self.group(code, value));
    }

    fn dictionary(&mut self, kind: &str, handle: &str, owner: &str) {
        self.groups(&[(0, kind), (5, handle), (330, owner), (100, "AcDbDictionary"), (281, "1")]);
    }

    /// `rest` prints what follows the name and flags of entry `i`.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], rest: impl Fn(&mut Self, usize)) {
        let table = self.new_handle();
        self.groups(&[(0, "TABLE"), (2, kind)]);
        if self.has_subclasses() {
            self.groups(&[(5, &table), (330, "0"), (100, "AcDbSymbolTable")]);
        }
        self.group(70, names.len().min(i16::MAX as usize));
        if kind == "DIMSTYLE" {
            self.subclass("AcDbDimStyleTable");
        }
        for (i, name) in names.iter().enumerate() {
            self.group(0, kind);
            if self.has_subclasses() {
                let handle =
                    if kind == "BLOCK_RECORD" { SPACES[i].1.to_owned() } else { self.new_handle() };
                self.group(if kind == "DIMSTYLE" { 105 } else { 5 }, handle);
                self.groups(&[(330, &table), (100, "AcDbSymbolTableRecord")]);
                self.group(100, format!("AcDb{class}TableRecord"));
            }
            self.group(2, name);
            if kind != "BLOCK_RECORD" {
                self.group(70, 0);
            }
            rest(self, i);
        }
        self.group(0, "ENDTAB");
    }

    /// A view from above that shows the whole drawing, with a tenth to spare.
    fn view(&mut self, bounds: Bounds) {
        const ASPECT: f64 = 1.5;
        let size = bounds.max - bounds.min;
        let height = 1.1 * size.y.max(size.x / ASPECT);
        self.xy(10, Point::ZERO);
        self.xy(11, Point::xy(1.0, 1.0));
        self.xy(12, bounds.min.lerp(bounds.max, 0.5));
        self.xy(13, Point::ZERO);
        self.xy(14, Point::xy(1.0, 1.0));
        self.xy(15, Point::xy(10.0, 10.0));
        self.point(16, Point::Z);
        self.point(17, Point::ZERO);
        self.real(40, if height > 0.0 { height } else { 1.0 });
        self.real(41, ASPECT);
        self.groups(&[
            (42, "50"),
            (43, "0"),
            (44, "0"),
            (50, "0"),
            (51, "0"),
            (71, "0"),
            (72, "1000"),
        ]);
        self.groups(&[(73, "1"), (74, "3"), (75, "0"), (76, "0"), (77, "0"), (78, "0")]);
    }
}
