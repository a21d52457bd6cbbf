//! How many threads a command works with.

use std::num::NonZeroUsize;

/// Starts `jobs` threads, or one for each core, or as many as a cap on address space leaves room for.
pub(super) fn start(jobs: Option<NonZeroUsize>) {
    let count = match jobs.is_none_or(|jobs| jobs.get() > 1).then(affordable).flatten() {
        Some(most) => jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from).min(most),
        None => jobs.map_or(0, usize::from),
    };
    // This fails only if the threads exist already, or cannot be made; either way there are some to use.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread().build_global();
}

/// For a command that may need no threads: starts them now only if there must be fewer than usual.
pub(super) fn start_if_capped() {
    if affordable().is_some() {
        start(None);
    }
}

/// The threads that fit under `ulimit -v`, if that is set.
fn affordable() -> Option<usize> {
    /// glibc reserves 64 MiB for each thread whether or not it is used. That may take a quarter of the cap.
    const ROOM: usize = 256 << 20;
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let cap = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?;
    Some(cap.parse::<usize>().ok()?.div_ceil(ROOM))
}
