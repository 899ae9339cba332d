//! Work across threads, with results in input order so that output never depends on them.

/// Maps `items` in order, on the current thread pool where the `parallel` feature is on.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if items.len() > 1 && rayon::current_num_threads() > 1 {
        use crate::progress;
        use rayon::prelude::*;
        let watcher = progress::current();
        return items
            .par_iter()
            .map(|item| progress::under(watcher.clone(), || work(item)))
            .collect();
    }
    items.iter().map(work).collect()
}
