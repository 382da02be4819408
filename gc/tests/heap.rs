//! What the heap promises about limits, costs and snapshots.

use std::io::{self, Read};

use little_gc::layout::{ALWAYS_YOUNG_BYTES, CURSOR_OFFSET, LIMIT_OFFSET};
use little_gc::{Exhausted, Heap, ItemMap, Options, Reference, RestoreError};

const NULL: Reference = Reference::NULL;
const MEGABYTE: u64 = 1 << 20;
const CELL_BYTES: u64 = 32;

fn heap() -> Heap {
    Heap::new(Options { prefix_bytes: 4096, ..Options::default() }).unwrap()
}

fn capped(cap: u64) -> Heap {
    Heap::new(Options { cap: Some(cap), ..Options::default() }).unwrap()
}

fn stressed() -> Heap {
    Heap::new(Options { stress: true, ..Options::default() }).unwrap()
}

/// Puts cells numbered from 0 in front of a list.
fn extend(heap: &mut Heap, list: &mut Reference, cells: u64) -> Result<(), Exhausted> {
    for number in 0..cells {
        let cell = heap.allocate_block(8, 1, list)?;
        heap.initial_mut(cell).copy_from_slice(&number.to_le_bytes());
        heap.set_slot(cell, 0, 1, *list);
        *list = cell;
    }
    Ok(())
}

fn list(heap: &mut Heap, cells: u64) -> Reference {
    let mut list = NULL;
    extend(heap, &mut list, cells).unwrap();
    list
}

fn assert_list(heap: &Heap, mut list: Reference, cells: u64) {
    for number in (0..cells).rev() {
        assert_eq!(heap.initial(list), number.to_le_bytes());
        list = heap.slot(list, 0, 1);
    }
    assert_eq!(list, NULL);
}

fn make_garbage(heap: &mut Heap, bytes: u64, roots: &mut Reference) {
    for _ in 0..bytes / 4000 {
        heap.allocate_unfilled_bytes(4000, roots).unwrap();
    }
}

fn first_page(heap: &Heap, offset: i32) -> u64 {
    // SAFETY: the cursor and the limit are in the first page, which is always mapped.
    unsafe { *heap.base().offset(offset as isize).cast() }
}

fn restore(heap: &mut Heap, mut snapshot: &[u8]) -> Result<ItemMap, RestoreError> {
    heap.restore(snapshot.len() as u64, |buffer| snapshot.read_exact(buffer))
}

#[test]
fn a_long_list_is_collected_and_copied_without_recursion() {
    let mut heap = heap();
    let mut original = list(&mut heap, 500_000);
    let mut copy = [original];
    heap.deep_copy(&mut copy, &mut original).unwrap();
    assert_list(&heap, original, 500_000);
    heap.collect(&mut copy);
    assert_list(&heap, copy[0], 500_000);
    assert_eq!(heap.bytes_in_use(), 500_000 * CELL_BYTES);
}

#[test]
fn four_fifths_of_the_cap_runs_and_all_of_it_does_not() {
    for cap in [MEGABYTE / 16, MEGABYTE, 10 * MEGABYTE] {
        let (mut heap, cells) = (capped(cap), cap / CELL_BYTES * 4 / 5);
        let mut list = list(&mut heap, cells);
        make_garbage(&mut heap, 5 * cap, &mut list);
        assert_list(&heap, list, cells);

        let full_collections = heap.statistics().full.count;
        let error = extend(&mut heap, &mut list, cap / CELL_BYTES - cells + 1).unwrap_err();
        assert!(matches!(error, Exhausted::Full { live, .. } if live > cap / 10 * 9), "{error}");
        assert!(heap.statistics().full.count > full_collections);
        assert!(heap.statistics().peak_bytes <= cap);

        let list = self::list(&mut heap, cells);
        assert_list(&heap, list, cells);
    }
}

#[test]
fn large_items_count_towards_the_cap() {
    let mut heap = capped(MEGABYTE);
    let mut kept = NULL;
    for _ in 0..20 {
        kept = heap.allocate_bytes(400_000, &mut kept).unwrap();
    }
    assert!(matches!(heap.allocate_bytes(700_000, &mut kept), Err(Exhausted::Full { .. })));
    assert!(heap.allocate_bytes(850_000, &mut ()).is_ok());
}

#[test]
fn impossible_sizes_are_errors() {
    let mut heap = heap();
    assert_eq!(heap.allocate_block(1 << 32, 0, &mut ()), Err(Exhausted::TooLarge));
    assert_eq!(heap.allocate_block(0, 1 << 28, &mut ()), Err(Exhausted::TooLarge));
    assert_eq!(heap.allocate_bytes(u64::MAX, &mut ()), Err(Exhausted::TooLarge));
    assert_eq!(heap.allocate_bits(u64::MAX, &mut ()), Err(Exhausted::TooLarge));
    assert_eq!(heap.make_room(u64::MAX, &mut ()), Err(Exhausted::TooLarge));
}

#[test]
fn small_items_are_born_young_whatever_the_options() {
    for mut heap in [heap(), capped(8192), stressed()] {
        for _ in 0..200 {
            assert!(heap.allocate_block(ALWAYS_YOUNG_BYTES - 8, 0, &mut ()).unwrap().is_young());
        }
    }
}

#[test]
fn a_large_item_is_not_copied_for_a_little_garbage_below_it() {
    let mut heap = heap();
    let mut garbage = list(&mut heap, 1000);
    let mut large = heap.allocate_bytes(8 * MEGABYTE, &mut garbage).unwrap();
    let place = large;
    while heap.statistics().full.count < 5 {
        heap.allocate_bytes(2 * MEGABYTE, &mut large).unwrap();
    }
    assert_eq!(large, place);
    assert_eq!(heap.statistics().compacted_bytes, 0);
}

#[test]
fn reused_old_space_is_zero() {
    let mut heap = heap();
    for megabytes in [3, 20, 2, 9, 30, 5] {
        let item = heap.allocate_bytes(megabytes * MEGABYTE + 3, &mut ()).unwrap();
        assert!(heap.words(item).iter().all(|&word| word == 0));
        heap.contents_mut(item).fill(0xFF);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn pages_go_back_after_a_spike_without_being_asked_for() {
    const SPAN: usize = 256 << 20;
    let mut heap = heap();
    let resident = |heap: &Heap| {
        let mut pages = vec![0; SPAN / 4096];
        // SAFETY: the span is mapped, and `pages` has a byte for each page of the smallest size.
        let page_bytes = unsafe {
            assert_eq!(libc::mincore(heap.base().cast(), SPAN, pages.as_mut_ptr()), 0);
            libc::sysconf(libc::_SC_PAGESIZE) as u64
        };
        pages.iter().filter(|&&page| page & 1 != 0).count() as u64 * page_bytes
    };
    list(&mut heap, 40 * MEGABYTE / CELL_BYTES);
    assert!(resident(&heap) > 40 * MEGABYTE);
    make_garbage(&mut heap, 1000 * MEGABYTE, &mut Reference::default());
    assert!(resident(&heap) < 10 * MEGABYTE);
}

#[test]
fn a_flood_of_remembered_slots_forces_a_minor_collection() {
    let mut heap = heap();
    let mut old = heap.allocate_block(0, 2, &mut ()).unwrap();
    heap.collect(&mut old);
    let young = heap.allocate_bytes(5, &mut old).unwrap();
    heap.set_slot(old, 1, 0, young);
    for _ in 0..600_000 {
        heap.set_slot(old, 0, 0, young);
        heap.set_slot(old, 0, 0, NULL);
    }
    assert_eq!(first_page(&heap, LIMIT_OFFSET), 0);
    heap.allocate_bytes(0, &mut old).unwrap();
    assert_eq!(heap.statistics().minor.count, 1);
    assert!(!heap.slot(old, 1, 0).is_young());
    assert_eq!(heap.length(heap.slot(old, 1, 0)), 5);
}

#[test]
fn a_forgotten_slot_is_left_alone() {
    let mut heap = heap();
    let young = heap.allocate_bytes(5, &mut ()).unwrap();
    let slots = heap.base().cast::<[Reference; 2]>().wrapping_sub(1);
    // SAFETY: the prefix is the embedder's.
    unsafe { *slots = [young; 2] };
    heap.remember(-8);
    heap.remember(-4);
    heap.forget(-8..-4);
    heap.make_room(1, &mut ()).unwrap();
    // SAFETY: as above.
    let [forgotten, kept] = unsafe { *slots };
    assert_eq!(forgotten, young);
    assert!(!kept.is_young());
}

#[test]
fn stress_collects_at_every_allocation_and_exposes_stale_references() {
    let mut heap = stressed();
    let mut kept = list(&mut heap, 100);
    let statistics = heap.statistics();
    assert_eq!(statistics.minor.count + statistics.full.count, 100);
    assert!(statistics.compacted_bytes > 10 * 100 * CELL_BYTES);
    assert_list(&heap, kept, 100);

    let mut stale = kept;
    heap.make_room(4, &mut kept).unwrap();
    assert_eq!(first_page(&heap, LIMIT_OFFSET), 0);
    assert!(first_page(&heap, CURSOR_OFFSET) > u64::from(stale.0));
    assert_ne!(heap.initial_bytes(stale), 8);
    assert!(heap.verify(&mut stale).is_err());
}

#[test]
fn the_verifier_finds_a_missed_barrier() {
    let mut heap = heap();
    let mut old = heap.allocate_block(0, 1, &mut ()).unwrap();
    heap.collect(&mut old);
    let young = heap.allocate_bytes(1, &mut old).unwrap();
    // SAFETY: this is the first slot of the block's terminal word.
    unsafe { *heap.base().add(old.0 as usize * 8 - 16).cast() = young };
    assert_eq!(heap.verify(&mut old).unwrap_err().problem, "a young slot is not remembered");
}

/// A block that holds itself, a string, a bitstring and a small number.
const PINNED: [u64; 12] = [
    0x0080_0004_0080_0002,
    0x0000_0003_0080_0007,
    0x0000_0011_0000_0002,
    0x0000_0000_0000_0201,
    0x0000_0002_0000_0000,
    3,
    0x0000_0000_0063_6261,
    0x0000_0003_0000_0000,
    5,
    0b10011,
    0b1001_0100,
    10,
];

fn pinned() -> Vec<u8> {
    PINNED.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
fn the_snapshot_format_is_fixed() {
    let (mut heap, mut block) = (heap(), Reference(0x80_0002));
    let map = restore(&mut heap, &pinned()).unwrap();
    assert!(map.allows(block) && map.allows(NULL));
    assert!(![0x80_0003, 0x1000, u32::MAX].into_iter().any(|value| map.allows(Reference(value))));
    assert_eq!(heap.initial(block), [1, 2]);
    assert_eq!(heap.slot(block, 0, 0), block);
    assert_eq!(heap.contents(heap.slot(block, 0, 1)), b"abc");
    assert_eq!(heap.length(heap.slot(block, 0, 2)), 5);
    assert_eq!(heap.words(heap.slot(block, 0, 2)), [0b10011]);
    assert_eq!(heap.slot(block, 0, 3), Reference(3));
    heap.collect(&mut block);
    assert_eq!(heap.snapshot(), pinned());
}

#[test]
fn snapshots_of_every_small_size_come_back() {
    let (mut saved, mut resumed) = (heap(), heap());
    assert!(restore(&mut resumed, saved.snapshot()).is_ok());
    for granules in 1..200 {
        let mut block = saved.allocate_block(8 * (granules - 1), 0, &mut ()).unwrap();
        saved.collect(&mut block);
        assert!(restore(&mut resumed, saved.snapshot()).unwrap().allows(block));
        assert_eq!(resumed.bytes_in_use(), 8 * granules);
    }
}

#[test]
fn a_damaged_snapshot_is_refused_or_sound() {
    let (mut heap, whole) = (heap(), pinned());
    for length in 0..whole.len() {
        assert!(restore(&mut heap, &whole[..length]).is_err());
        assert_eq!(heap.bytes_in_use(), 0);
    }
    for bit in 0..8 * whole.len() {
        let mut altered = whole.clone();
        altered[bit / 8] ^= 1 << (bit % 8);
        if let Ok(map) = restore(&mut heap, &altered) {
            let all = (0x80_0000..0x80_0040).map(Reference);
            let mut items: Vec<_> = all.filter(|&item| map.allows(item)).collect();
            heap.collect(&mut items);
            assert_eq!(heap.verify(&mut items), Ok(80));
        }
    }
    let unreadable = |_: &mut [u8]| Err(io::ErrorKind::UnexpectedEof.into());
    assert!(matches!(heap.restore(1 << 60, unreadable), Err(RestoreError::Exhausted(_))));
    assert!(matches!(heap.restore(96, unreadable), Err(RestoreError::Read(_))));
}
