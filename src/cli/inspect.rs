//! `curveport inspect`

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::args::{InputArgs, TargetArgs};
use super::console::{self, Paint};
use super::{batch, tree};
use crate::convert::{ConvertOptions, InspectOptions, Inspection, Refusal, inspect};
use crate::error::{Error, Result};
use crate::parallel;
use crate::report::json;
use crate::report::summary::{self, Row, grouped, short};

const EXAMPLES: &str = "\
Examples:
  curveport inspect part.step
  curveport inspect part.dxf --json
  curveport inspect drawings/ --target librecad --check --quiet";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("limits").args(["target", "degree", "arcs"]).multiple(true))]
pub struct Args {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Exit 3 if the target or degree would refuse a file
    #[arg(long, requires = "limits")]
    check: bool,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    reading: InputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let limits = args.target.options()?;
    limits.check()?;
    let ConvertOptions { degree, arcs, target, .. } = limits;
    let is_judged = degree.is_some() || arcs.is_some() || target.is_some();
    let options = InspectOptions { input: args.reading.options(), degree, arcs, target };
    let is_single = matches!(args.inputs.as_slice(), [one] if !tree::is_plain_folder(one));
    let tree = tree::find(&args.inputs, args.reading.from, None)?;
    let outcomes = parallel::map(&tree.entries, |entry| {
        let input = console::open(&entry.path)?;
        Ok((input.name().to_owned(), inspect(&input, &options)?))
    });
    let found: Vec<&(String, Inspection)> = outcomes.iter().flatten().collect();
    let failures = outcomes.iter().filter_map(|outcome: &Result<_>| outcome.as_ref().err());
    let failures: Vec<&Error> = tree.failures.iter().chain(failures).collect();
    if let (true, [error]) = (is_single, failures.as_slice()) {
        return Err(Error::clone(error));
    }

    if args.json {
        let mut files = found.iter().map(|(name, found)| to_json(name, found, is_judged));
        console::print(json::document(if is_single {
            files.next().unwrap_or_default()
        } else {
            let failures: Value = failures.iter().map(|error| json::error(error)).collect();
            json!({ "command": "inspect", "files": files.collect::<Value>(), "failures": failures })
        }))?;
    } else {
        let blocks =
            found.iter().filter_map(|(name, found)| block(name, found, is_judged, args.check));
        console::print(blocks.collect::<Vec<_>>().join("\n"))?;
    }
    batch::close(&failures, outcomes.len() + tree.failures.len())?;
    let refused: Vec<_> = found.iter().filter(|(_, found)| !found.refusals.is_empty()).collect();
    let error = match refused.as_slice() {
        [] => return Ok(()),
        _ if !args.check => return Ok(()),
        [(name, _)] => Error::constraint("the target would refuse it").in_file(name),
        several => Error::constraint(format!("the target would refuse {} files", several.len())),
    };
    Err(error.with_remedy("run `curveport convert` with the same --target or --degree"))
}

/// A quiet check tells only what is refused.
fn block(name: &str, found: &Inspection, is_judged: bool, check: bool) -> Option<String> {
    let paint = Paint::on(&std::io::stdout());
    let refusals = found.refusals.iter().map(|Refusal { reason, count, first }| {
        let count = grouped(*count);
        match first {
            Some(first) => ("refused", format!("{reason} ({count}), first in {first}")),
            None if count == "1" => ("refused", reason.clone()),
            None => ("refused", format!("{reason} ({count})")),
        }
    });
    if check && console::is_quiet() {
        let refusals: Vec<Row> = refusals.collect();
        return (!refusals.is_empty()).then(|| paint.block(name, &[], &refusals));
    }
    let mut figures = figures(found);
    if is_judged && found.refusals.is_empty() {
        figures.push(("target", "acceptable".into()));
    }
    let notes = summary::note_rows(&found.notes).into_iter();
    let notes: Vec<Row> = notes.filter(|row| row.0 != "left out").chain(refusals).collect();
    Some(paint.block(name, &figures, &notes))
}

fn figures(found: &Inspection) -> Vec<Row> {
    /// Layers that are named. The JSON has them all.
    const LAYERS: usize = 12;
    let counts = found.counts;
    let unit = match (found.unit, found.units_per_em) {
        (Some(unit), _) => unit.to_string(),
        (None, Some(em)) => format!("font units, {em} to the em"),
        (None, None) => "none given".into(),
    };
    let mut rows = vec![("format", found.format.to_owned()), ("unit", unit)];
    if let Some(bounds) = found.bounds {
        let axes = if bounds.min.z == 0.0 && bounds.max.z == 0.0 { 2 } else { 3 };
        let size: Vec<_> =
            (0..axes).map(|axis| short(bounds.max[axis] - bounds.min[axis])).collect();
        let range = |axis: usize| {
            format!(
                "{} {} to {}",
                ["x", "y", "z"][axis],
                short(bounds.min[axis]),
                short(bounds.max[axis])
            )
        };
        let plane = if found.planar { "planar" } else { "not planar" };
        rows.push(("size", format!("{} {}, {plane}", size.join(" x "), found.unit_name)));
        rows.push(("bounds", (0..axes).map(range).collect::<Vec<_>>().join(", ")));
    }
    let mut layers = found.layers[..found.layers.len().min(LAYERS)].join(", ");
    if found.layers.len() > LAYERS {
        layers += &format!(" and {} more", grouped(found.layers.len() - LAYERS));
    }
    rows.extend([
        (
            "curves",
            match counts.curves {
                0 => "none: the input has no curves".into(),
                curves => format!("{}, {} closed", grouped(curves), grouped(found.closed)),
            },
        ),
        ("segments", tally(&found.kinds)),
        ("points", grouped(counts.points)),
        ("degrees", tally(&found.degrees)),
        ("joins", tally(&found.joins)),
        ("layers", layers),
        ("not curves", tally(&found.others().collect())),
    ]);
    rows.retain(|(_, text)| !text.is_empty());
    rows
}

fn tally(counts: &BTreeMap<impl Display, usize>) -> String {
    let each = counts.iter().map(|(kind, &count)| format!("{kind} ({})", grouped(count)));
    each.collect::<Vec<_>>().join(", ")
}

fn to_json(name: &str, found: &Inspection, is_judged: bool) -> Value {
    let refusals = found.refusals.iter().map(
        |Refusal { reason, count, first }| json!({ "reason": reason, "count": count, "first": first }),
    );
    let mut object = json!({
        "command": "inspect",
        "input": json::name(name),
        "format": found.format,
        "unit": found.unit.map(|unit| unit.symbol()),
        "units_per_em": found.units_per_em,
        "bounds": found.bounds.map(|b| json!({ "min": json::point(b.min), "max": json::point(b.max) })),
        "planar": found.planar,
        "counts": json::counts(found.counts),
        "closed": found.closed,
        "degrees": found.degrees,
        "kinds": found.kinds,
        "joins": found.joins,
        "layers": found.layers,
        "acceptable": is_judged.then_some(found.refusals.is_empty()),
        "refusals": refusals.collect::<Value>(),
    });
    json::add_notes(&mut object, &found.notes);
    object
}
