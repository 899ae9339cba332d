//! Many inputs to one folder. A bad file does not stop the rest.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashMap};
use serde_json::{Value, json};

use super::destination::in_place;
use super::save::{Protected, identity};
use super::standard::{self, is_standard};
use super::tree::{self, Entry, Tree};
use super::{Destination, spill};
use crate::convert::{
    self, ConvertOptions, Counts, FileFormat, Input, InputOptions, InspectOptions, Inspection,
    Report,
};
use crate::error::{Error, Result};
use crate::report::summary::{self, Row, Summary, grouped};
use crate::report::{inspection, json};
use crate::spelling::Spelling;
use crate::{parallel, progress};

/// What became of many inputs. See [`Destination`] and [`inspect_all`] for examples.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batch<T> {
    /// One for each input that did not fail, in the order of the inputs and of names.
    pub results: Vec<T>,
    /// The folders that could not be listed, then the inputs that failed.
    pub failures: Vec<Error>,
    /// The files in the folders that are in no format that was asked for.
    pub passed_over: Vec<PathBuf>,
}

impl<T> Batch<T> {
    fn of(tree: Tree, outcomes: Vec<Result<T>>) -> Self {
        let (mut results, mut failures) = (Vec::with_capacity(outcomes.len()), tree.failures);
        for outcome in outcomes {
            outcome.map_or_else(|error| failures.push(error), |result| results.push(result));
        }
        Self { results, failures, passed_over: tree.passed_over }
    }

    fn spell_failures(&mut self, spelling: Spelling) {
        self.failures.iter_mut().for_each(|error| *error = error.clone().spelled(spelling));
    }

    fn document(&self, command: &str, file: fn(&T) -> Value) -> String {
        let unread = tree::unread(&self.passed_over).map(|error| json::error(&error));
        json::document(json!({
            "command": command,
            "files": self.results.iter().map(file).collect::<Value>(),
            "failures": self.failures.iter().map(json::error).collect::<Value>(),
            "not_read": unread.collect::<Value>(),
        }))
    }
}

impl Batch<Report> {
    /// The sums, and the file that came nearest to its own tolerance.
    pub fn summary(&self) -> Summary {
        let (done, all) = (self.results.len(), self.results.len() + self.failures.len());
        let title = format!("{} of {} files converted", grouped(done), grouped(all));
        Summary { title, figures: totals(&self.results, self.passed_over.len()), notes: Vec::new() }
    }

    /// The JSON document that the command writes.
    pub fn to_json(&self) -> String {
        self.document("convert", json::report)
    }
}

impl Batch<Inspection> {
    /// The drawings, models and fonts in the folders that curveport does not read, and what to do.
    pub fn summary(&self) -> Summary {
        let notes = tree::unread(&self.passed_over).map(|error| ("not read", error.to_string()));
        Summary { title: "other files".into(), figures: Vec::new(), notes: notes.collect() }
    }

    /// The JSON document that the command prints.
    pub fn to_json(&self) -> String {
        self.document("inspect", inspection::to_json)
    }

    /// Names options as a front end does.
    pub fn spell(&mut self, spelling: Spelling) {
        self.results.iter_mut().for_each(|found| found.spell(spelling));
        self.spell_failures(spelling);
    }
}

/// [Inspects](crate::inspect) files, and those in folders.
///
/// ```no_run
/// let batch = curveport::io::inspect_all(&["drawings".into()], &Default::default())?;
/// batch.results.iter().for_each(|found| println!("{}", found.summary()));
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// If the options have no meaning, or there is no input. A bad file is among the batch's failures.
pub fn inspect_all(inputs: &[PathBuf], options: &InspectOptions) -> Result<Batch<Inspection>> {
    options.conversion()?;
    let tree = find(inputs, &options.input, None)?;
    let inspect = |entry: &Entry| convert::inspect(&standard::open(&entry.path)?, options);
    let outcomes = parallel::map(&tree.entries, inspect);
    Ok(Batch::of(tree, outcomes))
}

fn find(inputs: &[PathBuf], options: &InputOptions, output: Option<&Path>) -> Result<Tree> {
    tree::find(inputs, options.format.as_deref().map(FileFormat::named).transpose()?, output)
}

/// One input, with its output's format and place.
struct Task<'a> {
    entry: &'a Entry,
    to: FileFormat,
    output: PathBuf,
    /// The masters of a designspace.
    masters: Vec<PathBuf>,
}

impl Destination {
    /// Converts files, and those in folders, into the output folder or in place.
    ///
    /// # Errors
    /// If the options have no meaning, there is no input, or two outputs would collide. Nothing is
    /// written then. A bad file is among the batch's failures, and does not stop the rest.
    pub fn convert_all(
        &self,
        inputs: &[PathBuf],
        options: &ConvertOptions,
    ) -> Result<Batch<Report>> {
        options.check()?;
        let tree = find(inputs, &options.input, self.output.as_deref())?;
        let outcomes = run(&tree, self, options)?;
        let mut batch = Batch::of(tree, outcomes);
        batch.spell_failures(self.spelling);
        self.report.as_ref().map_or(Ok(()), |file| file.write_text(&batch.to_json()))?;
        Ok(batch)
    }
}

fn run(tree: &Tree, args: &Destination, options: &ConvertOptions) -> Result<Vec<Result<Report>>> {
    check_arguments(args)?;
    let mut planned: Vec<Result<Task>> =
        tree.entries.iter().map(|e| plan(e, args, options)).collect();
    drop_masters(&mut planned);
    let tasks = || planned.iter().flatten();
    refuse_collisions(&planned)?;
    let paths =
        tree.entries.iter().map(|entry| &entry.path).chain(tasks().flat_map(|task| &task.masters));
    let inputs = Protected::new(paths.cloned().collect());
    if !args.in_place {
        inputs.check(tasks().map(|task| task.output.as_path()))?;
    }
    if let Some(report) = &args.report {
        report.check(&inputs, tasks().map(|task| task.output.as_path()))?;
    }
    progress::expect(planned.len());
    Ok(parallel::map(&planned, |task| {
        progress::step(|| convert_one(task.as_ref().map_err(Error::clone)?, args, options, &inputs))
    }))
}

fn check_arguments(args: &Destination) -> Result<()> {
    if args.shows_curves() {
        return Err(Error::usage("an HTML or SVG report shows one input")
            .with_remedy("use a JSON `report`, or convert that input alone"));
    }
    let is_file = |path: &&Path| {
        is_standard(path)
            || (!tree::names_folder(path) && (path.exists() || FileFormat::of_path(path).is_some()))
    };
    args.output.as_deref().filter(is_file).map_or(Ok(()), |path| {
        Err(Error::usage(format!("several inputs need a folder, and '{}' is none", path.display()))
            .with_remedy("give a folder with `output`, and the format with `to`"))
    })
}

fn plan<'a>(entry: &'a Entry, args: &Destination, options: &ConvertOptions) -> Result<Task<'a>> {
    let to = match (args.to, entry.named) {
        (Some(to), _) => to,
        (None, Some(own)) => args.format_named_after(&entry.path, own.format, options)?,
        (None, None) => {
            let from = Input::open(&entry.path)?.format(&options.input)?;
            args.format_named_after(&entry.path, from, options)?
        }
    };
    let output = match &args.output {
        Some(folder) => folder.join(entry.renamed(to)),
        None => entry.path.clone(),
    };
    let has_masters = to.format.companions.is_some();
    let masters =
        if has_masters { Input::open(&entry.path)?.files().split_off(1) } else { Vec::new() };
    Ok(Task { entry, to, output, masters })
}

/// Leaves masters to their designspace. One that was fitted alone would no longer interpolate.
fn drop_masters(planned: &mut Vec<Result<Task>>) {
    let masters = planned.iter().flatten().flat_map(|task| &task.masters);
    let masters: HashSet<_> = masters.filter_map(|path| identity(path)).collect();
    let is_master = |task: &Task| {
        task.to.format.is_folder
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
    args: &Destination,
    options: &ConvertOptions,
    inputs: &Protected,
) -> Result<Report> {
    let input = Input::open(&task.entry.path)?;
    let from = input.format(&options.input)?;
    if args.output.is_none() {
        in_place(task.to, from).map_err(|error| input.blame(error))?;
    }
    let mut output = convert::run(&input, from, task.to, options, Some(spill::new))?;
    args.store(&mut output, &task.output, inputs, !args.in_place)?;
    Ok(output.report)
}

fn totals(reports: &[Report], passed_over: usize) -> Vec<Row> {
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
