//! How each front end writes the options that messages name.

/// A way to write the name of an option.
///
/// The library writes `` `input_units` ``, or `` `box=tight` `` with a value. It does so only in a
/// remedy and as the first word of a cause, so text from a file is never taken for an option.
///
/// ```
/// use curveport::Spelling;
///
/// let remedy = "raise `font_index`, or use `box=tight`";
/// assert_eq!(Spelling::Command.of(remedy), "raise --font-index, or use --box tight");
/// assert_eq!(Spelling::Python.of(remedy), "raise font_index, or use box=\"tight\"");
/// assert_eq!(Spelling::JavaScript.of(remedy), "raise fontIndex, or use box: \"tight\"");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// As the library writes it.
    #[default]
    Library,
    /// `--input-units mm`
    Command,
    /// `input_units="mm"`
    Python,
    /// `inputUnits: "mm"`
    JavaScript,
}

impl Spelling {
    /// The name of one option, which is given in `snake_case`.
    pub fn name(self, option: &str) -> String {
        match self {
            Self::Library | Self::Python => option.to_owned(),
            Self::Command => format!("--{}", option.replace('_', "-")),
            Self::JavaScript => {
                let mut words = option.split('_');
                let first = words.next().unwrap_or_default().to_owned();
                words.fold(first, |name, word| {
                    let (initial, rest) = word.split_at_checked(1).unwrap_or(("", word));
                    name + &initial.to_ascii_uppercase() + rest
                })
            }
        }
    }

    /// A remedy, with every option that it names in this spelling.
    pub fn of(self, remedy: &str) -> String {
        let spell = |(index, part): (usize, &str)| match mention(part) {
            _ if index % 2 == 0 => part.to_owned(),
            Some((option, value)) if self != Self::Library => self.setting(option, value),
            _ => format!("`{part}`"),
        };
        let is_paired = remedy.matches('`').count().is_multiple_of(2);
        if is_paired { remedy.split('`').enumerate().map(spell).collect() } else { remedy.into() }
    }

    /// A cause, with the option that it starts with, if any, in this spelling.
    pub(crate) fn of_cause(self, cause: &str) -> String {
        let end = cause.strip_prefix('`').and_then(|rest| rest.find('`')).map_or(0, |at| at + 2);
        self.of(&cause[..end]) + &cause[end..]
    }

    fn setting(self, option: &str, value: Option<&str>) -> String {
        let name = self.name(option);
        let Some(value) = value else { return name };
        let quote = if value.parse::<f64>().is_ok() { "" } else { "\"" };
        match self {
            // Its value may be left out, so a separate word would be taken for an input.
            Self::Command if option == "simplify" => format!("{name}={value}"),
            Self::Command => format!("{name} {value}"),
            Self::JavaScript => format!("{name}: {quote}{value}{quote}"),
            Self::Library | Self::Python => format!("{name}={quote}{value}{quote}"),
        }
    }
}

/// The options that a remedy names.
pub fn mentions(remedy: &str) -> impl Iterator<Item = &str> {
    remedy.split('`').skip(1).step_by(2).filter_map(mention).map(|(option, _)| option)
}

/// The option and the value in `name` or `name=value`.
fn mention(text: &str) -> Option<(&str, Option<&str>)> {
    let (option, value) = text.split_once('=').map_or((text, None), |(a, b)| (a, Some(b)));
    let is_name = option.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    (is_name && !option.is_empty()).then_some((option, value))
}
