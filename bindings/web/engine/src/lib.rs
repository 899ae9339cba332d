//! The library for WebAssembly. The TypeScript around it gives the calls their shape.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use curveport::{
    CompareOptions, ConvertOptions, Error, ErrorKind, FileFormat, Input, Options, Output, Progress,
    ReduceOptions, Report, Result, Spelling, Summary, Target,
};
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Is told of progress.
    #[derive(Clone)]
    pub type Listener;

    /// False cancels the work.
    #[wasm_bindgen(method)]
    fn tell(this: &Listener, done: usize, total: usize) -> bool;
}

thread_local! {
    /// A JavaScript object cannot go into the callback, which could be sent to another thread.
    static LISTENER: RefCell<Option<(Listener, Progress)>> = const { RefCell::new(None) };
}

/// A document, or the files that options name.
#[wasm_bindgen]
#[derive(Default)]
pub struct Files {
    name: String,
    files: Vec<(PathBuf, Vec<u8>)>,
}

#[wasm_bindgen]
impl Files {
    /// `name` is the document's among its files; empty for one that has none.
    #[wasm_bindgen(constructor)]
    pub fn new(name: String) -> Self {
        Self { name, files: Vec::new() }
    }

    pub fn add(&mut self, path: String, bytes: Vec<u8>) {
        self.files.push((path.into(), bytes));
    }
}

impl Files {
    fn open(&mut self) -> Result<Input<'_>> {
        if self.name.is_empty() {
            return Input::from_bytes(self.files.first().map_or(&[], |(_, bytes)| bytes));
        }
        Input::from_files(&self.name, std::mem::take(&mut self.files))
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let found = self.files.iter().find(|(name, _)| name == path);
        found.map(|(_, bytes)| bytes.clone()).ok_or_else(|| {
            let error = Error::new(ErrorKind::Usage, "no file can be read here");
            error.in_file(path.display()).with_remedy("give its bytes")
        })
    }
}

/// One call's options, and how it is to be answered.
#[wasm_bindgen]
pub struct Request {
    json: String,
    attached: Files,
    keep_curves: bool,
    timestamp: Option<f64>,
    spelling: Spelling,
    listener: Option<Listener>,
}

#[wasm_bindgen]
impl Request {
    #[wasm_bindgen(constructor)]
    pub fn new(
        json: String,
        attached: Files,
        keep_curves: bool,
        timestamp: Option<f64>,
        as_command: bool,
        listener: Option<Listener>,
    ) -> Self {
        let spelling = if as_command { Spelling::Command } else { Spelling::JavaScript };
        Self { json, attached, keep_curves, timestamp, spelling, listener }
    }
}

impl Request {
    fn options<T: Options>(&self) -> Result<T> {
        T::from_json(&self.json, &|path| self.attached.read(path))
    }

    /// An error is thrown as JSON.
    fn run(&self, work: impl FnOnce() -> Result<Answer>) -> Result<Answer, String> {
        let progress = Progress::new(|done, total| {
            if let Some((listener, progress)) = LISTENER.with_borrow(Clone::clone)
                && !listener.tell(done, total)
            {
                progress.cancel();
            }
        });
        let outer = LISTENER.replace(self.listener.clone().map(|own| (own, progress.clone())));
        let outcome = progress.watch(work);
        LISTENER.set(outer);
        outcome.map_err(|error| {
            let error = error.spelled(self.spelling);
            let (line, column) = error.position().unzip();
            let parts = json!({
                "message": error.to_string(),
                "kind": format!("{:?}", error.kind()).to_lowercase(),
                "file": error.file(),
                "line": line,
                "column": column,
                "subject": error.subject(),
                "cause": error.cause(),
                "remedy": error.remedy(),
            });
            parts.to_string()
        })
    }

    fn answer(&self, mut output: Output) -> Answer {
        output.report.spell(self.spelling);
        let files = output.files().into_iter();
        let files =
            files.map(|(path, bytes)| (path.display().to_string(), bytes.to_vec())).collect();
        Answer { files, ..self.drawn(&output.report, &output.report.summary()) }
    }

    fn drawn(&self, report: &Report, summary: &Summary) -> Answer {
        let html = self.keep_curves.then(|| report.to_html());
        Answer { html, ..Answer::of(report.to_json(), summary) }
    }
}

/// A report as JSON, its summary as JSON, its page if the curves were kept, and the output.
#[wasm_bindgen(getter_with_clone)]
pub struct Answer {
    pub report: String,
    pub summary: String,
    pub html: Option<String>,
    files: Vec<(String, Vec<u8>)>,
}

#[wasm_bindgen]
impl Answer {
    /// The output's files. A lone file's path is empty.
    pub fn paths(&self) -> Vec<String> {
        self.files.iter().map(|(path, _)| path.clone()).collect()
    }

    pub fn take(&mut self, index: usize) -> Vec<u8> {
        self.files.get_mut(index).map(|(_, bytes)| std::mem::take(bytes)).unwrap_or_default()
    }
}

impl Answer {
    fn of(report: String, summary: &Summary) -> Self {
        let rows = json!({ "text": summary.to_string(), "figures": summary.figures, "notes": summary.notes });
        Self { report, summary: rows.to_string(), html: None, files: Vec::new() }
    }
}

fn format(to: Option<String>, input: &Input, options: &ConvertOptions) -> Result<String> {
    to.map_or_else(|| Ok(FileFormat::default_for(input, options)?.name().to_owned()), Ok)
}

#[wasm_bindgen]
pub fn convert(mut input: Files, to: Option<String>, request: Request) -> Result<Answer, String> {
    request.run(|| {
        let (mut options, input) = (request.options::<ConvertOptions>()?, input.open()?);
        options.keep_curves = request.keep_curves;
        options.timestamp = request.timestamp.map(|seconds| seconds as i64);
        Ok(request.answer(curveport::convert(&input, &format(to, &input, &options)?, &options)?))
    })
}

#[wasm_bindgen]
pub fn reduce(mut input: Files, to: Option<String>, request: Request) -> Result<Answer, String> {
    request.run(|| {
        let (mut options, input) = (request.options::<ReduceOptions>()?, input.open()?);
        let mut plain = ConvertOptions::default();
        (options.keep_curves, plain.input) = (request.keep_curves, options.input.clone());
        let to = format(to, &input, &plain)?;
        Ok(request.answer(curveport::reduce_document(&input, &to, &options)?))
    })
}

#[wasm_bindgen]
pub fn inspect(mut input: Files, request: Request) -> Result<Answer, String> {
    request.run(|| {
        let mut found = curveport::inspect(&input.open()?, &request.options()?)?;
        found.spell(request.spelling);
        Ok(Answer::of(found.to_json(), &found.summary()))
    })
}

#[wasm_bindgen]
pub fn compare(mut first: Files, mut second: Files, request: Request) -> Result<Answer, String> {
    request.run(|| {
        let mut options: CompareOptions = request.options()?;
        options.keep_curves = request.keep_curves;
        let mut found = curveport::compare(&first.open()?, &second.open()?, &options)?;
        found.spell(request.spelling);
        Ok(request.drawn(found.report(), &found.summary()))
    })
}

/// The options of each job, as JSON.
#[wasm_bindgen]
pub fn declared() -> String {
    curveport::options_to_json(Spelling::JavaScript)
}

/// The built-in profiles, as JSON.
#[wasm_bindgen]
pub fn targets() -> String {
    Target::list_to_json(&Target::built_in())
}
