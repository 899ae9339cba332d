//! Options that are declared once, and reach the command, Python and JavaScript by one name.
//!
//! A field of an [`options!`] struct gives an option's name, help and parser. Every front end
//! lists those, and sets them from text.

mod json;
pub mod parse;

use std::path::Path;

pub use json::deserialize;
pub use parse::Parser;

use crate::error::{Error, Result};

/// Reads the file that an option names, such as a profile or a font.
pub type Load<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>>;

/// Options that can be listed, and set by name from text or from JSON.
///
/// They also implement serde's `Deserialize`, with the same names and values.
///
/// ```
/// use curveport::{ConvertOptions, Options};
///
/// let mut options = ConvertOptions::from_json(r#"{"degree": 3, "inputUnits": "in"}"#, &curveport::io::read)?;
/// options.set("tolerance", "0.01mm")?;
/// assert_eq!(options.degree, Some(3));
/// assert!(ConvertOptions::declared().iter().any(|option| option.name == "corner_angle"));
/// # Ok::<(), curveport::Error>(())
/// ```
pub trait Options: Default {
    /// Every option, in the order of the command's help.
    fn declared() -> Vec<OptionInfo>;

    /// As [`Options::set`], with `load` for an option that names a file.
    ///
    /// # Errors
    /// As [`Options::set`], and those of `load`.
    fn set_with(&mut self, name: &str, value: &str, load: Load) -> Result<()>;

    /// Sets one option from the text that the command takes; a switch takes `on` or `off`. An
    /// option that repeats gains the value. The name may be in any [`Spelling`](crate::Spelling).
    ///
    /// # Errors
    /// For an unknown name, a value that has no meaning, or one that names a file.
    fn set(&mut self, name: &str, value: &str) -> Result<()> {
        self.set_with(name, value, &no_files)
    }

    /// The options that a JSON object gives. `null` leaves the default, and a list stands for an
    /// option that repeats, or for numbers with commas between them.
    ///
    /// # Errors
    /// As [`Options::set_with`], and for anything but an object.
    fn from_json(text: &str, load: Load) -> Result<Self> {
        let object = serde_json::from_str(text)
            .map_err(|error| Error::usage(format!("the options are no JSON object: {error}")))?;
        json::apply(object, load)
    }
}

/// One option, as a front end shows it.
///
/// ```
/// use curveport::{ConvertOptions, OptionKind, Options};
///
/// let effort = ConvertOptions::declared().into_iter().find(|o| o.name == "effort").unwrap();
/// assert_eq!((effort.kind, effort.words), (OptionKind::Word, vec!["compact", "fast"]));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// In `snake_case`.
    pub name: &'static str,
    /// The letter of its short flag.
    pub short: Option<char>,
    /// The group in which help shows it.
    pub heading: &'static str,
    /// What it does. It names other options as a remedy does.
    pub help: String,
    /// What help calls its value.
    pub placeholder: &'static str,
    /// What it takes.
    pub kind: OptionKind,
    /// The values of an [`OptionKind::Word`].
    pub words: Vec<&'static str>,
    /// It may be given many times.
    pub repeats: bool,
}

/// What an option takes. See [`OptionInfo`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionKind {
    /// It is off unless it is given.
    Switch,
    /// On or off, with a default that depends on other options.
    Toggle,
    /// A number.
    Number,
    /// A number, or one with a unit.
    Length,
    /// One of a few words.
    Word,
    /// A name, or the path of a file that is then read.
    File,
    /// Any other text.
    Text,
}

/// One option of one value: what it is, and the way to set it.
pub struct Slot<'a> {
    pub info: OptionInfo,
    set: Setter<'a>,
}

type Setter<'a> = Box<dyn FnMut(&str, Load) -> Result<()> + 'a>;

/// A struct with options.
pub trait Declared {
    fn slots(&mut self) -> Vec<Slot<'_>>;
}

/// What follows the `=` of a field in [`options!`].
pub trait Declare<Field> {
    fn slots<'a>(self, field: &'a mut Field, doc: &[&str]) -> Vec<Slot<'a>>;
}

/// A field that is one option.
pub struct Single<V> {
    name: &'static str,
    short: Option<char>,
    heading: &'static str,
    placeholder: &'static str,
    parser: Parser<V>,
}

/// Declares an option whose value help calls `placeholder`.
pub fn option<V>(name: &'static str, placeholder: &'static str, parser: Parser<V>) -> Single<V> {
    Single { name, short: None, heading: "", placeholder, parser }
}

/// Declares an option that is off unless it is given.
pub fn switch(name: &'static str) -> Single<bool> {
    option(name, "", Parser { kind: OptionKind::Switch, ..parse::toggle() })
}

impl<V> Single<V> {
    pub fn short(self, letter: char) -> Self {
        Self { short: Some(letter), ..self }
    }

    pub fn under(self, heading: &'static str) -> Self {
        Self { heading, ..self }
    }
}

/// A field that can take a parsed value.
pub trait Store<V> {
    const REPEATS: bool = false;
    fn store(&mut self, value: V);
}

/// The values that one use of a repeating option adds.
pub struct Many<V>(pub Vec<V>);

impl<V> Store<V> for V {
    fn store(&mut self, value: V) {
        *self = value;
    }
}

impl<V> Store<V> for Option<V> {
    fn store(&mut self, value: V) {
        *self = Some(value);
    }
}

impl<V> Store<Many<V>> for Vec<V> {
    const REPEATS: bool = true;

    fn store(&mut self, values: Many<V>) {
        self.extend(values.0);
    }
}

impl<V: 'static, Field: Store<V>> Declare<Field> for Single<V> {
    fn slots<'a>(self, field: &'a mut Field, doc: &[&str]) -> Vec<Slot<'a>> {
        let Self { name, short, heading, placeholder, parser: Parser { kind, words, read } } = self;
        // Help is the first paragraph. The rest is for Rust's users.
        let lines = doc.iter().map(|line| line.trim()).take_while(|line| !line.is_empty());
        let help = lines.collect::<Vec<_>>().join(" ");
        let repeats = Field::REPEATS;
        let info = OptionInfo { name, short, heading, help, placeholder, kind, words, repeats };
        let set = move |text: &str, load: Load| read(text, load).map(|value| field.store(value));
        vec![Slot { info, set: Box::new(set) }]
    }
}

/// A field whose own options count as the struct's.
pub struct Group {
    heading: &'static str,
    only: Option<&'static [&'static str]>,
}

/// Declares a group. Help shows those of its options that have no heading under this one.
pub fn group(heading: &'static str) -> Group {
    Group { heading, only: None }
}

impl Group {
    pub fn only(self, names: &'static [&'static str]) -> Self {
        Self { only: Some(names), ..self }
    }
}

impl<Field: Declared> Declare<Field> for Group {
    fn slots<'a>(self, field: &'a mut Field, _: &[&str]) -> Vec<Slot<'a>> {
        let mut slots = field.slots();
        slots.retain(|slot| self.only.is_none_or(|names| names.contains(&slot.info.name)));
        let unplaced = slots.iter_mut().filter(|slot| slot.info.heading.is_empty());
        unplaced.for_each(|slot| slot.info.heading = self.heading);
        slots
    }
}

/// A field that only Rust sets.
pub struct NoOption;

impl<Field> Declare<Field> for NoOption {
    fn slots<'a>(self, _: &'a mut Field, _: &[&str]) -> Vec<Slot<'a>> {
        Vec::new()
    }
}

/// Two groups may have an option of one name, which then sets both.
pub fn declared<T: Declared + Default>() -> Vec<OptionInfo> {
    let mut all: Vec<OptionInfo> = Vec::new();
    for slot in T::default().slots() {
        if all.iter().all(|known| known.name != slot.info.name) {
            all.push(slot.info);
        }
    }
    all
}

pub fn set(options: &mut impl Declared, name: &str, value: &str, load: Load) -> Result<()> {
    let mut slots = options.slots();
    slots.retain(|slot| is_named(&slot.info, name));
    if slots.is_empty() {
        return Err(Error::usage(format!("there is no option '{}'", name.escape_debug())));
    }
    slots.iter_mut().try_for_each(|slot| (slot.set)(value, load))
}

fn is_named(option: &OptionInfo, name: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|byte| !b"-_".contains(byte)).map(|byte| byte.to_ascii_lowercase())
    }
    letters(option.name).eq(letters(name))
}

fn no_files(path: &Path) -> Result<Vec<u8>> {
    Err(Error::usage("no file can be read here").in_file(path.display()))
}

/// Declares a struct whose fields are options: `pub field: Type = option(..),`. The first
/// paragraph of a field's comment is the option's help.
macro_rules! options {
    (
        $(#[$about:meta])*
        pub struct $name:ident {
            $($(#[doc = $doc:literal])* $public:vis $field:ident: $type:ty = $declaration:expr,)*
        }
    ) => {
        $(#[$about])*
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $doc])* $public $field: $type,)*
        }

        impl $crate::options::Declared for $name {
            fn slots(&mut self) -> Vec<$crate::options::Slot<'_>> {
                use $crate::options::Declare;
                let mut slots = Vec::new();
                $(slots.extend(Declare::slots($declaration, &mut self.$field, &[$($doc),*]));)*
                slots
            }
        }

        impl $crate::options::Options for $name {
            fn declared() -> Vec<$crate::options::OptionInfo> {
                $crate::options::declared::<Self>()
            }

            fn set_with(
                &mut self,
                name: &str,
                value: &str,
                load: $crate::options::Load,
            ) -> $crate::error::Result<()> {
                $crate::options::set(self, name, value, load)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(source: D) -> std::result::Result<Self, D::Error> {
                $crate::options::deserialize(source)
            }
        }
    };
}

pub(crate) use options;
