//! Keeps track of the free parts of an address range, for code and for static storage.

use std::collections::{BTreeMap, BTreeSet};

/// No two of the ranges touch, and none is empty.
#[derive(Clone, Default)]
pub struct FreeRanges {
    length_at: BTreeMap<usize, usize>,
    by_length: BTreeSet<(usize, usize)>,
}

impl FreeRanges {
    /// Takes the start of the smallest range that is long enough.
    pub fn take(&mut self, length: usize) -> Option<usize> {
        let &(_, start) = self.by_length.range((length, 0)..).next()?;
        self.take_at(start, length).then_some(start)
    }

    /// Takes exactly this range, if it is free.
    pub fn take_at(&mut self, start: usize, length: usize) -> bool {
        let Some((&from, &free)) = self.length_at.range(..=start).next_back() else { return false };
        let Some(after) = (from + free).checked_sub(start + length) else { return false };
        self.remove(from, free);
        self.insert(from, start - from);
        self.insert(start + length, after);
        true
    }

    pub fn give(&mut self, mut start: usize, mut length: usize) {
        if let Some(&after) = self.length_at.get(&(start + length)) {
            self.remove(start + length, after);
            length += after;
        }
        if let Some((&from, &before)) = self.length_at.range(..start).next_back()
            && from + before == start
        {
            self.remove(from, before);
            (start, length) = (from, before + length);
        }
        self.insert(start, length);
    }

    fn insert(&mut self, start: usize, length: usize) {
        if length > 0 {
            self.length_at.insert(start, length);
            self.by_length.insert((length, start));
        }
    }

    fn remove(&mut self, start: usize, length: usize) {
        self.length_at.remove(&start);
        self.by_length.remove(&(length, start));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_never_overlap_and_merge_again() {
        let mut random = fastrand::Rng::with_seed(29);
        let mut free = FreeRanges::default();
        free.give(0, 1000);
        let mut used = [false; 1000];
        let mut taken = Vec::new();
        for _ in 0..5000 {
            let (start, length) = (random.usize(..950), random.usize(1..50));
            let start = if random.bool() {
                free.take(length)
            } else {
                let expected = !used[start..start + length].contains(&true);
                assert_eq!(free.take_at(start, length), expected);
                expected.then_some(start)
            };
            if let Some(start) = start {
                assert!(!used[start..start + length].contains(&true));
                used[start..start + length].fill(true);
                taken.push((start, length));
            } else if !taken.is_empty() {
                let (start, length) = taken.swap_remove(random.usize(..taken.len()));
                used[start..start + length].fill(false);
                free.give(start, length);
            }
        }
        taken.into_iter().for_each(|(start, length)| free.give(start, length));
        assert_eq!(free.take(1000), Some(0));
    }
}
