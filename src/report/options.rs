//! The options of every job, for programs that generate types or forms from them.

use serde_json::{Value, json};

use crate::convert::{CompareOptions, ConvertOptions, InputOptions, InspectOptions, ReduceOptions};
use crate::options::{OptionInfo, Options};
use crate::spelling::Spelling;

/// A JSON object that lists the [options](OptionInfo) of `Convert`, `Inspect`, `Compare`, `Reduce`
/// and `Input`, each with its `name`, `help`, `kind`, `words` and `repeats`.
///
/// ```
/// assert!(curveport::options_to_json(curveport::Spelling::JavaScript).contains("inputUnits"));
/// ```
pub fn options_to_json(spelling: Spelling) -> String {
    let one = |option: OptionInfo| {
        json!({
            "name": spelling.name(option.name),
            "help": spelling.of(&option.help),
            "kind": format!("{:?}", option.kind),
            "words": option.words,
            "repeats": option.repeats,
        })
    };
    let list = |options: Vec<OptionInfo>| options.into_iter().map(one).collect::<Value>();
    let jobs = json!({
        "Convert": list(ConvertOptions::declared()),
        "Inspect": list(InspectOptions::declared()),
        "Compare": list(CompareOptions::declared()),
        "Reduce": list(ReduceOptions::declared()),
        "Input": list(InputOptions::declared()),
    });
    jobs.to_string()
}
