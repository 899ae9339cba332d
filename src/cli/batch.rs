//! Many inputs to one folder. A bad file does not stop the rest.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashMap};
use serde_json::{Value, json};

use super::fresh::FreshFolder;
use super::output::OutputArgs;
use super::progress::Bar;
use super::tree::{self, Entry, Tree};
use super::{console, status};
use crate::convert::save::{Protected, identity};
use crate::convert::{self, Choice, ConvertOptions, Counts, Input, Progress, Report, Watch};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::parallel;
use crate::report::json;
use crate::report::summary::{self, Row, grouped};

/// One input, with its output's format and place.
struct Task<'a> {
    entry: &'a Entry,
    to: Choice,
    output: PathBuf,
    /// The end of `output`, below the output folder.
    name: Cow<'a, Path>,
    /// The masters of a designspace.
    masters: Vec<PathBuf>,
}

pub fn run(tree: &Tree, args: &OutputArgs, options: &ConvertOptions) -> Result<()> {
    check_arguments(args)?;
    let mut planned: Vec<Result<Task>> =
        tree.entries.iter().map(|e| plan(e, args, options)).collect();
    drop_masters(&mut planned);
    let tasks = || planned.iter().flatten();
    refuse_collisions(&planned)?;
    let paths =
        tree.entries.iter().map(|entry| &entry.path).chain(tasks().flat_map(|task| &task.masters));
    let inputs = Protected::new(paths.cloned().collect());
    let fresh = args.output.as_deref().and_then(|path| FreshFolder::at(path, planned.len()));
    if !args.in_place && fresh.is_none() {
        inputs.check(tasks().map(|task| task.output.as_path()))?;
    }
    if let Some(report) = &args.report {
        report.check(&inputs, tasks().map(|task| task.output.as_path()))?;
    }

    let bar = Bar::new("files");
    bar.iter().for_each(|bar| bar.expect(planned.len()));
    let outcomes = parallel::map(&planned, |task| {
        let task = task.as_ref().map_err(Error::clone);
        let outcome =
            task.and_then(|task| convert_one(task, args, options, &inputs, fresh.as_ref()));
        bar.iter().for_each(Bar::advance);
        outcome
    });
    drop(bar);
    fresh.map_or(Ok(()), FreshFolder::finish)?;

    let reports: Vec<&Report> = outcomes.iter().flatten().collect();
    let failures = outcomes.iter().filter_map(|outcome| outcome.as_ref().err());
    let failures: Vec<&Error> = tree.failures.iter().chain(failures).collect();
    for report in &reports {
        let notes = summary::note_rows(&report.notes);
        if !notes.is_empty() {
            console::show(&summary::title(report), &[], &notes);
        }
    }
    if !console::is_quiet() && !reports.is_empty() {
        let title =
            format!("{} of {} files converted", grouped(reports.len()), grouped(planned.len()));
        console::show(&title, &totals(&reports, tree.passed_over), &[]);
    }
    if let Some(file) = &args.report {
        file.write_text(&json::document(json!({
            "command": "convert",
            "files": reports.iter().map(|report| json::report(report)).collect::<Value>(),
            "failures": failures.iter().map(|error| json::error(error)).collect::<Value>(),
        })))?;
    }
    close(&failures, outcomes.len() + tree.failures.len())
}

/// Lists the failures. The batch fails as the one with the lowest exit status does.
pub fn close(failures: &[&Error], total: usize) -> Result<()> {
    let kinds = failures.iter().map(|error| error.kind());
    let Some(kind) = kinds.min_by_key(|&kind| status(kind)) else { return Ok(()) };
    failures.iter().for_each(|error| {
        console::note(&format!("failed: {}", Error::clone(error).spelled(crate::Spelling::Command)))
    });
    Err(Error::new(kind, format!("{} of {} files failed", grouped(failures.len()), grouped(total))))
}

/// The format of an output that takes its name from the input at `path`.
pub fn format_for(
    path: &Path,
    from: &'static Format,
    args: &OutputArgs,
    options: &ConvertOptions,
) -> Result<Choice> {
    if let Some(to) = args.to {
        return Ok(to);
    }
    let to = Choice::for_output(None, from, options.target.as_ref())?;
    Ok(Choice::of_path(path).filter(|own| own.format.name == to.format.name).unwrap_or(to))
}

fn check_arguments(args: &OutputArgs) -> Result<()> {
    if args.wants_trace() {
        return Err(Error::usage("an HTML or SVG report shows one input")
            .with_remedy("use --report FILE.json, or convert that input alone"));
    }
    let is_file = |path: &&Path| {
        console::is_standard(path)
            || (!tree::names_folder(path) && (path.exists() || Choice::of_path(path).is_some()))
    };
    args.output.as_deref().filter(is_file).map_or(Ok(()), |path| {
        Err(Error::usage(format!("several inputs need a folder, and '{}' is none", path.display()))
            .with_remedy("give a folder with --output, and the format with --to"))
    })
}

fn plan<'a>(entry: &'a Entry, args: &OutputArgs, options: &ConvertOptions) -> Result<Task<'a>> {
    let to = match (args.to, entry.named) {
        (Some(to), _) => to,
        (None, Some(own)) => format_for(&entry.path, own.format, args, options)?,
        (None, None) => {
            let from = Input::open(&entry.path)?.format(&options.input)?;
            format_for(&entry.path, from, args, options)?
        }
    };
    let name = entry.renamed(to);
    let output = match &args.output {
        Some(folder) => folder.join(&name),
        None => entry.path.clone(),
    };
    let masters = match to.format.name {
        "designspace" => Input::open(&entry.path)?.files().split_off(1),
        _ => Vec::new(),
    };
    Ok(Task { entry, to, output, name, masters })
}

/// Leaves masters to their designspace. One that was fitted alone would no longer interpolate.
fn drop_masters(planned: &mut Vec<Result<Task>>) {
    let masters = planned.iter().flatten().flat_map(|task| &task.masters);
    let masters: HashSet<_> = masters.filter_map(|path| identity(path)).collect();
    let is_master = |task: &Task| {
        task.to.format.name == "ufo"
            && identity(&task.entry.path).is_some_and(|own| masters.contains(&own))
    };
    planned.retain(|task| !task.as_ref().is_ok_and(is_master));
}

impl Task<'_> {
    /// Its output, and beside that those of its masters.
    fn outputs(&self) -> impl Iterator<Item = Cow<'_, Path>> {
        let place = |master: &PathBuf| {
            let folder = self.entry.path.parent().unwrap_or(Path::new(""));
            let below = master.strip_prefix(folder).ok().filter(|below| !below.starts_with(".."));
            self.output.with_file_name(below.unwrap_or(tree::last_part(master)))
        };
        let masters: BTreeSet<PathBuf> = self.masters.iter().map(place).collect();
        [Cow::from(&self.output)].into_iter().chain(masters.into_iter().map(Cow::from))
    }
}

fn refuse_collisions(planned: &[Result<Task>]) -> Result<()> {
    let mut taken = FxHashMap::with_capacity_and_hasher(planned.len(), FxBuildHasher);
    let tasks = planned.iter().flatten();
    for (task, output) in tasks.flat_map(|task| task.outputs().map(move |output| (task, output))) {
        let mut key = output.clone();
        if cfg!(any(windows, target_os = "macos")) {
            // Their file systems ignore letter case by default.
            key = PathBuf::from(key.to_string_lossy().to_lowercase()).into();
        }
        if let Some(first) = taken.insert(key, &task.entry.path) {
            return Err(Error::usage(format!(
                "{} and {} would both be written to {}",
                first.display(),
                task.entry.path.display(),
                output.display()
            ))
            .with_remedy("rename one, or convert them to different folders; nothing was written"));
        }
    }
    Ok(())
}

fn convert_one(
    task: &Task,
    args: &OutputArgs,
    options: &ConvertOptions,
    inputs: &Protected,
    fresh: Option<&FreshFolder>,
) -> Result<Report> {
    let input = Input::open(&task.entry.path)?;
    let from = input.format(&options.input)?;
    if args.output.is_none() {
        super::convert::in_place(task.to, from.name).map_err(|error| input.blame(error))?;
    }
    let mut output = convert::run(
        &input,
        from,
        task.to,
        options,
        &Watch { may_spill: true, ..Watch::default() },
    )?;
    if fresh.is_some_and(|folder| folder.add(&task.name, &output)) {
        output.report.output = task.output.to_string_lossy().into_owned();
    } else {
        args.store(&mut output, &task.output, inputs, !args.in_place)?;
    }
    Ok(output.report)
}

/// The sums, and the file that came nearest to its own tolerance.
fn totals(reports: &[&Report], passed_over: usize) -> Vec<Row> {
    let (mut before, mut after) = (Counts::default(), Counts::default());
    for report in reports {
        before.add(report.before);
        after.add(report.after);
    }
    let mut rows = summary::changes(before, after);
    let share = |report: &Report| report.tolerance.map_or(0.0, |limit| report.distance / limit);
    if let Some(worst) = reports.iter().max_by(|a, b| share(a).total_cmp(&share(b))) {
        rows.push((
            "distance",
            format!(
                "{} in {}, the nearest to its tolerance",
                summary::distance(worst),
                worst.input
            ),
        ));
    }
    if passed_over > 0 {
        rows.push(("not read", format!("files of other kinds ({})", grouped(passed_over))));
    }
    rows
}
