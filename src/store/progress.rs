//! How far a build has come.

/// What a build tells of itself while it runs. Steps overlap, and tell of themselves from any thread.
///
/// A step's name is a word for people, such as `link`. Which steps there are may change from one release to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A step has begun.
    #[non_exhaustive]
    Started {
        /// The step's name.
        step: &'static str,
    },
    /// A step that knows its size has done a part of its work.
    #[non_exhaustive]
    Advanced {
        /// The step's name.
        step: &'static str,
        /// How many files it is through with.
        done: u64,
        /// How many it knows of so far.
        total: u64,
    },
    /// A step has ended, well or not.
    #[non_exhaustive]
    Finished {
        /// The step's name.
        step: &'static str,
    },
}

/// Whoever is told of progress.
#[derive(Clone, Copy)]
pub(crate) struct Listener<'l>(pub(crate) &'l (dyn Fn(Progress) + Sync));

impl Listener<'_> {
    pub(crate) const NONE: Listener<'static> = Listener(&|_| ());

    pub(crate) fn during<T>(self, step: &'static str, work: impl FnOnce() -> T) -> T {
        self.0(Progress::Started { step });
        let result = work();
        self.0(Progress::Finished { step });
        result
    }

    pub(crate) fn advanced(self, step: &'static str, done: u64, total: u64) {
        self.0(Progress::Advanced { step, done, total });
    }
}
