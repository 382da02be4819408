//! Random mutation and collection, against a plain model of the graph.

use std::collections::HashMap;

use fastrand::Rng;
use little_gc::{Heap, Kind, Options, Reference, Roots, Scope, Visitor};

const VARIABLES: usize = 12;
const STATICS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Small(u32),
    Item(usize),
}

#[derive(Clone)]
struct Item {
    kind: Kind,
    length: u64,
    data: Vec<u8>,
    words: Vec<[Value; 4]>,
}

/// Uses every freedom of the contract: a young trace gets only the variables that were written,
/// and none of the slots in the prefix.
struct Embedder {
    variables: [Reference; VARIABLES],
    written: [bool; VARIABLES],
    statics: *mut [Reference; STATICS],
}

impl Embedder {
    fn statics(&mut self) -> &mut [Reference; STATICS] {
        // SAFETY: the slots are the end of the prefix, which is the embedder's.
        unsafe { &mut *self.statics }
    }
}

impl Roots for Embedder {
    fn trace(&mut self, scope: Scope, visitor: &mut Visitor) {
        if scope == Scope::All {
            visitor.visit_all(&mut self.variables);
            visitor.visit_all(self.statics());
            return;
        }
        for (variable, written) in self.variables.iter_mut().zip(&mut self.written) {
            if std::mem::take(written) {
                visitor.visit(variable);
            }
        }
    }
}

struct World {
    random: Rng,
    heap: Heap,
    embedder: Embedder,
    items: Vec<Item>,
    /// The variables, and then the static slots.
    roots: [Value; VARIABLES + STATICS],
}

impl World {
    fn new(seed: u64, options: Options) -> World {
        let heap = Heap::new(Options { prefix_bytes: 4096, ..options }).unwrap();
        let embedder = Embedder {
            variables: Default::default(),
            written: Default::default(),
            statics: heap.base().cast::<[Reference; STATICS]>().wrapping_sub(1),
        };
        let roots = [Value::Small(0); VARIABLES + STATICS];
        World { random: Rng::with_seed(seed), heap, embedder, items: Vec::new(), roots }
    }

    fn root(&mut self, index: usize) -> (Reference, Value) {
        let reference = match index.checked_sub(VARIABLES) {
            None => self.embedder.variables[index],
            Some(index) => self.embedder.statics()[index],
        };
        (reference, self.roots[index])
    }

    fn store_in_some_root(&mut self, (reference, value): (Reference, Value)) {
        let index = self.random.usize(..self.roots.len());
        self.roots[index] = value;
        if index < VARIABLES {
            self.embedder.variables[index] = reference;
            self.embedder.written[index] = true;
            return;
        }
        let index = index - VARIABLES;
        let previous = std::mem::replace(&mut self.embedder.statics()[index], reference);
        if reference.is_young() && !previous.is_young() {
            self.heap.remember(-4 * (STATICS - index) as i64);
        }
    }

    /// The end of a short random walk from a root.
    fn pick(&mut self) -> (Reference, Value) {
        let index = self.random.usize(..self.roots.len());
        let mut at = self.root(index);
        for _ in 0..self.random.usize(..8) {
            let Value::Item(item) = at.1 else { break };
            let words = &self.items[item].words;
            let Some(word) = self.random.choice(0..words.len()) else { break };
            let field = self.random.usize(..4);
            if let next @ Value::Item(_) = words[word][field] {
                at = (self.heap.slot(at.0, word as u64, field), next);
            }
        }
        at
    }

    /// A block with terminal words, its model, and the index of one of those.
    fn pick_word(&mut self) -> Option<(Reference, usize, usize)> {
        let (block, Value::Item(item)) = self.pick() else { return None };
        Some((block, item, self.random.choice(0..self.items[item].words.len())?))
    }

    fn size(&mut self, usual: u64, rare: u64) -> u64 {
        match self.random.u32(..100) {
            0 => self.random.u64(..rare),
            1..5 => self.random.u64(..rare / 16),
            _ => self.random.u64(..usual),
        }
    }

    fn add(&mut self, item: Item) -> Value {
        self.items.push(item);
        Value::Item(self.items.len() - 1)
    }

    fn allocate(&mut self) {
        let kind = [Kind::Bytes, Kind::Bits, Kind::Block, Kind::Block, Kind::Block];
        let kind = kind[self.random.usize(..kind.len())];
        let length = self.size(40, 40_000);
        let words = if kind == Kind::Block { self.size(4, 2000) } else { 0 };
        let (heap, roots) = (&mut self.heap, &mut self.embedder);
        let reference = match kind {
            Kind::Block => heap.allocate_block(length, words, roots),
            Kind::Bits => heap.allocate_bits(length, roots),
            _ => heap.allocate_bytes(length, roots),
        }
        .unwrap();
        let data = match kind {
            Kind::Block => heap.initial_mut(reference),
            _ => heap.contents_mut(reference),
        };
        assert!(data.iter().all(|&byte| byte == 0), "a new item is not zero");
        let whole_bytes = if kind == Kind::Bits { length / 8 } else { length };
        self.random.fill(&mut data[..whole_bytes as usize]);
        let (data, words) = (data.to_vec(), vec![[Value::Small(0); 4]; words as usize]);
        let value = self.add(Item { kind, length, data, words });
        if let Some(place) = self.pick_word() {
            self.store(place, (reference, value));
        }
        if self.random.u32(..3) == 0 {
            self.store_in_some_root((reference, value));
        }
    }

    fn store(&mut self, place: (Reference, usize, usize), (reference, value): (Reference, Value)) {
        let ((block, item, word), field) = (place, self.random.usize(..4));
        self.heap.set_slot(block, word as u64, field, reference);
        self.items[item].words[word][field] = value;
    }

    fn move_words(&mut self) {
        let (Some((source, source_item, from)), Some((target, target_item, to))) =
            (self.pick_word(), self.pick_word())
        else {
            return;
        };
        let source_words = &self.items[source_item].words[from..];
        let room = source_words.len().min(self.items[target_item].words.len() - to);
        let words = source_words[..self.random.usize(..=room)].to_vec();
        self.heap.move_terminal_words(source, from as u64, target, to as u64, words.len() as u64);
        self.items[target_item].words[to..to + words.len()].copy_from_slice(&words);
    }

    fn copy(&mut self) {
        if let (reference, Value::Item(item)) = self.pick() {
            let copy = self.heap.copy(reference, &mut self.embedder).unwrap();
            let value = self.add(self.items[item].clone());
            self.store_in_some_root((copy, value));
        }
    }

    fn deep_copy(&mut self) {
        let count = self.random.usize(1..3);
        let (mut references, values): (Vec<_>, Vec<_>) = (0..count).map(|_| self.pick()).unzip();
        if self.heap.verify(&mut references).unwrap() > 50_000 {
            return;
        }
        self.heap.deep_copy(&mut references, &mut self.embedder).unwrap();
        let mut copies = HashMap::new();
        for (reference, value) in references.into_iter().zip(values) {
            let value = self.model_copy(value, &mut copies);
            self.store_in_some_root((reference, value));
        }
    }

    fn model_copy(&mut self, value: Value, copies: &mut HashMap<usize, Value>) -> Value {
        let Value::Item(original) = value else { return value };
        if let Some(&copy) = copies.get(&original) {
            return copy;
        }
        let index = self.items.len();
        copies.insert(original, self.add(self.items[original].clone()));
        for word in 0..self.items[index].words.len() {
            let slots = self.items[index].words[word].map(|slot| self.model_copy(slot, copies));
            self.items[index].words[word] = slots;
        }
        Value::Item(index)
    }

    fn collect(&mut self) {
        self.heap.collect(&mut self.embedder);
        assert_eq!(self.heap.verify(&mut self.embedder), Ok(self.heap.bytes_in_use()));
        if self.random.bool() {
            let snapshot = self.heap.snapshot().to_vec();
            let read = |buffer: &mut [u8]| std::io::Read::read_exact(&mut &*snapshot, buffer);
            let map = self.heap.restore(snapshot.len() as u64, read).unwrap();
            assert!((0..self.roots.len()).all(|index| map.allows(self.root(index).0)));
        }
    }

    fn step(&mut self) {
        match self.random.u32(..2000) {
            0 => self.collect(),
            1..10 => self.deep_copy(),
            10..20 => self.heap.make_room(0, &mut self.embedder).unwrap(),
            20..60 => self.copy(),
            60..160 => self.move_words(),
            160..220 => {
                let picked = self.pick();
                self.store_in_some_root(picked);
            }
            220..800 => {
                let small = self.random.u32(..512);
                let value = match self.random.u32(..8) {
                    0 => (Reference(small), Value::Small(small)),
                    _ => self.pick(),
                };
                if let Some(place) = self.pick_word() {
                    self.store(place, value);
                }
            }
            _ => self.allocate(),
        }
    }

    /// Checks that the heap's graph is the model's, with the same sharing.
    fn compare(&mut self) {
        self.heap.verify(&mut self.embedder).unwrap();
        let mut pending: Vec<_> = (0..self.roots.len()).map(|index| self.root(index)).collect();
        let (heap, mut references, mut indices) = (&self.heap, HashMap::new(), HashMap::new());
        while let Some((reference, value)) = pending.pop() {
            let Value::Item(index) = value else {
                assert_eq!(Value::Small(reference.0), value);
                continue;
            };
            assert_eq!(*indices.entry(reference).or_insert(index), index, "two items became one");
            if let Some(known) = references.insert(index, reference) {
                assert_eq!(known, reference, "one item became two");
                continue;
            }
            let item = &self.items[index];
            assert_eq!(heap.kind(reference), item.kind);
            assert_eq!(heap.initial_bytes(reference) + heap.length(reference), item.length);
            assert!([heap.initial(reference), heap.contents(reference)].concat() == item.data);
            assert_eq!(heap.terminal_words(reference), item.words.len() as u64);
            for (word, slots) in (0..).zip(&item.words) {
                pending
                    .extend((0..4).map(|field| (heap.slot(reference, word, field), slots[field])));
            }
        }
    }
}

/// Runs some seeds, and returns the bytes that compaction moved.
fn run(options: Options, seeds: u64, steps: usize) -> u64 {
    let run_seed = |seed| {
        println!("seed {seed}");
        let mut world = World::new(seed, options);
        for step in 1..=steps {
            world.step();
            if step % 250 == 0 {
                world.compare();
            }
        }
        world.heap.statistics().compacted_bytes
    };
    (0..seeds).map(run_seed).sum()
}

#[test]
fn the_heap_follows_the_model() {
    assert!(run(Options::default(), 8, 10_000) > 0);
}

#[test]
fn the_heap_follows_the_model_under_a_cap() {
    assert!(run(Options { cap: Some(1 << 20), ..Options::default() }, 8, 10_000) > 0);
}

#[test]
fn the_heap_follows_the_model_under_stress() {
    assert!(run(Options { stress: true, cap: Some(2 << 20), ..Options::default() }, 8, 5000) > 0);
}
