//! The interface by which `gdb` and `lldb` learn of code that is made at run time: a list of
//! object files in memory, and a function on which they keep a breakpoint. They fix its names and
//! its layout. Only they follow the list's pointers.

use std::collections::BTreeMap;
use std::ptr::{from_ref, null_mut};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicPtr, AtomicU32};

const REGISTER: u32 = 1;
const UNREGISTER: u32 = 2;

#[repr(C)]
struct Descriptor {
    version: u32,
    action: AtomicU32,
    relevant: AtomicPtr<Entry>,
    first: AtomicPtr<Entry>,
}

#[repr(C)]
struct Entry {
    next: AtomicPtr<Entry>,
    previous: AtomicPtr<Entry>,
    file_address: *const u8,
    file_bytes: u64,
    /// The debugger reads no further than this.
    code_end: usize,
    file: Vec<u8>,
}

// SAFETY: nothing else in the process makes code, and so nothing else defines this name.
#[unsafe(export_name = "__jit_debug_descriptor")]
static DESCRIPTOR: Descriptor = Descriptor {
    version: 1,
    action: AtomicU32::new(0),
    relevant: AtomicPtr::new(null_mut()),
    first: AtomicPtr::new(null_mut()),
};

// SAFETY: as for the descriptor.
#[unsafe(export_name = "__jit_debug_register_code")]
#[inline(never)]
extern "C" fn breakpoint() {
    std::hint::black_box(&DESCRIPTOR);
}

/// Is called at a run-time error, while its frames are still there, for users to break on.
// SAFETY: the name has the project's prefix, and is defined once.
#[unsafe(export_name = "little_error")]
#[inline(never)]
pub fn error_breakpoint() {
    std::hint::black_box(());
}

/// The code that a debugger has been told of. The list is in the order of addresses, and is that
/// of the registry that changed last.
#[derive(Default)]
pub struct DebuggerRegistry {
    entries: BTreeMap<usize, Box<Entry>>,
}

impl DebuggerRegistry {
    /// `file` is an object file that describes `code`. What lay there before is forgotten.
    pub fn announce(&mut self, code: &[u8], file: Vec<u8>) {
        if code.is_empty() {
            return;
        }
        let (start, end) = (code.as_ptr().addr(), code.as_ptr_range().end.addr());
        while let Some((&earlier, entry)) = self.entries.range(..end).next_back()
            && entry.code_end > start
        {
            self.withdraw(earlier);
        }
        let entry = Entry {
            next: AtomicPtr::default(),
            previous: AtomicPtr::default(),
            file_address: file.as_ptr(),
            file_bytes: file.len() as u64,
            code_end: end,
            file,
        };
        self.entries.insert(start, Box::new(entry));
        self.link_at(start);
        self.link_at(end);
        notify(REGISTER, &self.entries[&start]);
    }

    fn withdraw(&mut self, start: usize) {
        if let Some(entry) = self.entries.remove(&start) {
            self.link_at(start);
            notify(UNREGISTER, &entry);
        }
    }

    /// Joins the last entry below `address` to the first that is not.
    fn link_at(&self, address: usize) {
        let below = self.entries.range(..address).next_back().map(|(_, entry)| &**entry);
        let above = self.entries.range(address..).next().map(|(_, entry)| &**entry);
        below.map_or(&DESCRIPTOR.first, |below| &below.next).store(pointer(above), SeqCst);
        if let Some(above) = above {
            above.previous.store(pointer(below), SeqCst);
        }
    }
}

impl Drop for DebuggerRegistry {
    fn drop(&mut self) {
        while let Some(&start) = self.entries.keys().next() {
            self.withdraw(start);
        }
    }
}

fn pointer(entry: Option<&Entry>) -> *mut Entry {
    entry.map_or(null_mut(), |entry| from_ref(entry).cast_mut())
}

fn notify(action: u32, entry: &Entry) {
    DESCRIPTOR.relevant.store(pointer(Some(entry)), SeqCst);
    DESCRIPTOR.action.store(action, SeqCst);
    breakpoint();
}
