//! What the collector has done so far.

use std::time::Duration;

/// The collections of one kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pauses {
    pub count: u64,
    pub total: Duration,
    pub longest: Duration,
}

impl Pauses {
    pub(crate) fn record(&mut self, pause: Duration) {
        self.count += 1;
        self.total += pause;
        self.longest = self.longest.max(pause);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub minor: Pauses,
    /// Each includes the emptying of the nursery with which it starts.
    pub full: Pauses,
    pub allocated_bytes: u64,
    /// Copied from the nursery to the old space.
    pub promoted_bytes: u64,
    /// Slid within the old space.
    pub compacted_bytes: u64,
    /// The most that the nursery and the old space held together.
    pub peak_bytes: u64,
}
