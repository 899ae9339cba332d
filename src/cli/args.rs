//! The library's options as flags.

use std::marker::PhantomData;

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};
use curveport::{Error, ErrorKind, OptionInfo, OptionKind, Options, Result, Spelling, io};

/// The flags that were given for the options `T`, each with its text.
#[derive(Debug)]
pub struct Flags<T>(Vec<(&'static str, String)>, PhantomData<T>);

impl<T: Options> Flags<T> {
    /// Reads the files that flags name, which clap would take for a mistake in usage if it failed.
    pub fn options(&self) -> Result<T> {
        let mut options = T::default();
        self.0.iter().try_for_each(|(name, text)| options.set_with(name, text, &io::read))?;
        Ok(options)
    }
}

impl<T: Options> clap::Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::declared().into_iter().map(flag::<T>))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Options> clap::FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let texts = |OptionInfo { name, .. }| {
            matches
                .get_many::<String>(name)
                .into_iter()
                .flatten()
                .map(move |text| (name, text.clone()))
        };
        Ok(Self(T::declared().into_iter().flat_map(texts).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag<T: Options>(option: OptionInfo) -> Arg {
    let OptionInfo { name, kind, .. } = option;
    let checked = move |text: &str| {
        let outcome =
            T::default().set(name, text).map_err(|error| error.spelled(Spelling::Command));
        outcome.map(|()| text.to_owned())
    };
    let arg = Arg::new(name)
        .long(&*name.replace('_', "-").leak())
        .short(option.short)
        .help(Spelling::Command.of(option.help.trim_end_matches('.')))
        .help_heading(Some(option.heading).filter(|heading| !heading.is_empty()))
        .action(if option.repeats { ArgAction::Append } else { ArgAction::Set });
    let valued = |arg: Arg| arg.value_name(option.placeholder);
    let words = || PossibleValuesParser::new(&option.words);
    match kind {
        OptionKind::Switch => arg.num_args(0).default_missing_value("on"),
        OptionKind::Toggle => valued(arg)
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("on")
            .value_parser(words())
            .ignore_case(true),
        OptionKind::Word => valued(arg).value_parser(words()).ignore_case(true),
        OptionKind::File => valued(arg).value_parser(ValueParser::string()),
        // A box or a length may begin with a minus, and text with anything.
        _ => valued(arg).value_parser(checked).allow_hyphen_values(!option.repeats),
    }
}

/// The time that a reproducible build gives for headers.
pub fn timestamp() -> Result<Option<i64>> {
    /// The end of the year 9999, past which no header can hold a date.
    const LATEST: i64 = 253_402_300_799;
    let Some(text) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    match text.to_string_lossy().trim().parse() {
        Ok(seconds @ 0..=LATEST) => Ok(Some(seconds)),
        _ => Err(usage(format!("SOURCE_DATE_EPOCH is '{}', not a time", text.display()))
            .with_remedy("set it to the seconds since 1970, as `date +%s` prints them")),
    }
}

pub fn usage(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, cause)
}
