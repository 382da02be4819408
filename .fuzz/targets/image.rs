//! Any bytes, as an image, are refused or give a system that can be saved and loaded again.
//!
//! Nothing is run, so no file that an image names is opened.

#![no_main]

use little::fuzzing::driver::{self, Cpu, Driver, Level};
use little_runtime::diagnostic::Style;
use little_runtime::image;
use little_runtime::system::{Options, System};

/// The magic number and the version.
const PREAMBLE: &[u8] = b"\x89LITTLE\n\x01\0\0\0";
/// A section's length and checksum.
const ENTRY_BYTES: usize = 8 + 4;
const HEADER_BYTES: usize = PREAMBLE.len() + 4 * ENTRY_BYTES + 4;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = image::inspect(bytes);
    let Some(repaired) = repaired(bytes) else { return };
    let _ = image::inspect(&repaired);
    let mut system = system();
    match system.load_image(&repaired) {
        Ok(()) => {
            let saved = system.image();
            system.load_image(&saved).expect("what was loaded and saved should load again");
        }
        Err(refusal) => drop(refusal.render(Style::Plain)),
    }
});

/// The image with a right header. Its cache is left out: that is machine code, which is trusted.
fn repaired(image: &[u8]) -> Option<Vec<u8>> {
    let (header, mut rest) = image.split_at_checked(HEADER_BYTES)?;
    let mut sections = [&[][..]; 4];
    let entries = header[PREAMBLE.len()..].chunks(ENTRY_BYTES);
    for (section, entry) in sections[..3].iter_mut().zip(entries) {
        let length = u64::from_le_bytes(*entry.first_chunk()?) as usize;
        (*section, rest) = rest.split_at(length.min(rest.len()));
    }
    let mut repaired = PREAMBLE.to_vec();
    for section in sections {
        repaired.extend((section.len() as u64).to_le_bytes());
        repaired.extend(crc32fast::hash(section).to_le_bytes());
    }
    repaired.extend(crc32fast::hash(&repaired).to_le_bytes());
    repaired.extend(sections.concat());
    Some(repaired)
}

fn system() -> System {
    let driver = Driver::new(driver::Options {
        level: Level::O0,
        cpu: Cpu::Baseline,
        include_paths: Vec::new(),
        library: &[],
        interactive: false,
        debug: false,
    });
    System::new(Options { compiler: Some(Box::new(driver)), ..Options::default() })
        .expect("there should be room for an empty system")
}
