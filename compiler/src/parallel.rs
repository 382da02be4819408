//! Work on many procedures at once. Results keep their order, so output never depends on timing.

use std::sync::OnceLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Below this many instructions, waking other threads costs more than it saves.
const WORTH_SHARING: usize = 2000;

/// Applies `work` to each item and its index. `size` counts the instructions in all of them.
pub fn map<T: Send, R: Send>(
    items: &mut [T],
    size: usize,
    work: impl Fn(usize, &mut T) -> R + Sync,
) -> Vec<R> {
    let work = |(index, item)| work(index, item);
    match (size >= WORTH_SHARING && items.len() > 1).then(pool).flatten() {
        Some(pool) => pool.install(|| items.par_iter_mut().enumerate().map(work).collect()),
        None => items.iter_mut().enumerate().map(work).collect(),
    }
}

/// None if the system gives no threads, as under a tight limit on memory.
fn pool() -> Option<&'static ThreadPool> {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    POOL.get_or_init(|| ThreadPoolBuilder::new().stack_size(8 << 20).build().ok()).as_ref()
}
