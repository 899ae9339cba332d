//! Options from a JSON object, or from whatever serde can read as one.

use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::{Load, Options, is_named, no_files};
use crate::error::{Error, Result};

pub fn deserialize<'de, T: Options, D: Deserializer<'de>>(source: D) -> Result<T, D::Error> {
    apply(Map::deserialize(source)?, &no_files).map_err(serde::de::Error::custom)
}

pub fn apply<T: Options>(object: Map<String, Value>, load: Load) -> Result<T> {
    let (declared, mut options) = (T::declared(), T::default());
    for (name, value) in object {
        let option = declared.iter().find(|option| is_named(option, &name));
        let mut set = |value: &Value| options.set_with(&name, &text(value)?, load);
        match (option, &value) {
            (None, _) => set(&"".into())?,
            (_, Value::Null) => {}
            (Some(option), Value::Array(values)) if option.repeats => {
                values.iter().try_for_each(set).map_err(|error| error.about(&name))?;
            }
            _ => set(&value).map_err(|error| error.about(&name))?,
        }
    }
    Ok(options)
}

/// A value as the command takes it.
fn text(value: &Value) -> Result<String> {
    Ok(match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        Value::Bool(on) => if *on { "on" } else { "off" }.into(),
        Value::Array(values) => values.iter().map(text).collect::<Result<Vec<_>>>()?.join(","),
        Value::Null | Value::Object(_) => {
            return Err(Error::usage("the value must be text, a number, true, false or a list"));
        }
    })
}
