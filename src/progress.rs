//! Following long work, and stopping it.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, ErrorKind, Result};

/// Counts the curves of the work that it [watches](Progress::watch), and can cancel that work.
///
/// Clones share their counts, so one can go to another thread.
///
/// ```
/// use curveport::{Bezier, ErrorKind, FitOptions, Path, Progress, fit};
///
/// let path = Path::from(Bezier::new([(0., 0.), (1., 4.), (3., -2.), (5., 5.), (7., 1.)])?);
/// let progress = Progress::new(|done, total| println!("{done} of {total}"));
/// assert!(progress.watch(|| fit(&path, &FitOptions::new(3, 0.01))).is_ok());
///
/// progress.cancel();
/// let stopped = progress.watch(|| fit(&path, &FitOptions::new(3, 0.01)));
/// assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Progress {
    /// `None` for a part of the work that is not counted.
    counter: Option<Arc<Counter>>,
    cancelled: Arc<AtomicBool>,
}

struct Counter {
    done: AtomicUsize,
    total: AtomicUsize,
    tell: Box<dyn Fn(usize, usize) + Send + Sync>,
}

thread_local! {
    /// Kept here, and not passed down, so that every loop of every stage can see it.
    static CURRENT: RefCell<Option<Progress>> = const { RefCell::new(None) };
}

impl Progress {
    /// Calls `tell`, from any thread, with how many curves (in a batch, files) are done and how
    /// many are known so far. The default tells nobody, and only cancels.
    pub fn new(tell: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        let counter = Counter { done: 0.into(), total: 0.into(), tell: Box::new(tell) };
        Self { counter: Some(Arc::new(counter)), ..Self::default() }
    }

    /// Makes the watched work stop soon. Nothing is saved after this, and nothing half-written.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Runs `work`, following every call into curveport that it makes on this thread.
    ///
    /// # Errors
    /// Those of `work`, or [`ErrorKind::Cancelled`].
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        // A stage that is stopped may have fallen back on a worse method, or on another error.
        under(Some(self.clone()), || {
            let outcome = work();
            check().and(outcome)
        })
    }
}

impl std::fmt::Debug for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Progress").field("cancelled", &self.cancelled).finish_non_exhaustive()
    }
}

/// What watches this thread.
pub fn current() -> Option<Progress> {
    CURRENT.with_borrow(Clone::clone)
}

/// Runs `work` with `progress` watching this thread.
pub fn under<T>(progress: Option<Progress>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Progress>);

    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }

    let _outer = Restore(CURRENT.replace(progress));
    work()
}

/// Runs one step of something that is counted in larger steps. It can still be cancelled.
pub fn step<T>(work: impl FnOnce() -> T) -> T {
    let outcome = under(current().map(|outer| Progress { counter: None, ..outer }), work);
    advance(1);
    outcome
}

/// Fails once the work is cancelled. Every long loop calls this.
#[inline]
pub fn check() -> Result<()> {
    if CURRENT.with_borrow(|own| own.as_ref().is_some_and(|own| own.cancelled.load(Relaxed))) {
        return Err(Error::new(ErrorKind::Cancelled, "the work was cancelled"));
    }
    Ok(())
}

/// This many more steps are to come.
pub fn expect(steps: usize) {
    counter().inspect(|counter| _ = counter.total.fetch_add(steps, Relaxed));
}

/// This many steps are done.
pub fn advance(steps: usize) {
    if let Some(counter) = counter() {
        let done = counter.done.fetch_add(steps, Relaxed) + steps;
        (counter.tell)(done, counter.total.load(Relaxed).max(done));
    }
}

fn counter() -> Option<Arc<Counter>> {
    CURRENT.with_borrow(|own| own.as_ref()?.counter.clone())
}
