//! The outer layer of an image: a header, and four sections with their checksums.

use std::io::{self, Write};

use super::Refusal;

pub const MAGIC: [u8; 8] = *b"\x89LITTLE\n";
pub const VERSION: u32 = 1;

const NAMES: [&str; 4] = ["state", "files", "heap", "cache"];
/// The magic number, the version, a length and a checksum for each section, and a checksum.
const HEADER_BYTES: usize = MAGIC.len() + 4 + NAMES.len() * (8 + 4) + 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sections<'a> {
    pub state: &'a [u8],
    pub files: &'a [u8],
    pub heap: &'a [u8],
    pub cache: &'a [u8],
}

fn truncated() -> Refusal {
    Refusal::new("the image is truncated")
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Refusal> {
    let (taken, rest) = bytes.split_first_chunk().ok_or_else(truncated)?;
    *bytes = rest;
    Ok(*taken)
}

impl<'a> Sections<'a> {
    pub fn parse(image: &'a [u8]) -> Result<Self, Refusal> {
        let Some(mut rest) = image.strip_prefix(&MAGIC) else {
            let cut_short = !image.is_empty() && MAGIC.starts_with(image);
            return Err(if cut_short {
                truncated()
            } else {
                Refusal::new("it is not a LITTLE image")
            });
        };
        let version = u32::from_le_bytes(take(&mut rest)?);
        if version > VERSION {
            return Err(Refusal::new(format!(
                "the image is of version {version}, newer than this release, \
                 which reads up to version {VERSION}"
            )));
        }
        let mut table = [(0, 0); NAMES.len()];
        for (length, checksum) in &mut table {
            *length = u64::from_le_bytes(take(&mut rest)?) as usize;
            *checksum = u32::from_le_bytes(take(&mut rest)?);
        }
        if u32::from_le_bytes(take(&mut rest)?) != crc32fast::hash(&image[..HEADER_BYTES - 4]) {
            return Err(Refusal::damaged("its header has the wrong checksum"));
        }
        let mut sections = [rest; NAMES.len()];
        for (section, (length, _)) in sections.iter_mut().zip(table) {
            *section = rest.split_off(..length).ok_or_else(truncated)?;
        }
        if !rest.is_empty() {
            return Err(Refusal::damaged("there are bytes after its end"));
        }
        for ((section, (_, checksum)), name) in sections.iter().zip(table).zip(NAMES) {
            if crc32fast::hash(section) != checksum {
                return Err(Refusal::damaged(format!("its {name} section has the wrong checksum")));
            }
        }
        let [state, files, heap, cache] = sections;
        Ok(Self { state, files, heap, cache })
    }

    pub fn write(self, sink: &mut dyn Write) -> io::Result<()> {
        let sections = [self.state, self.files, self.heap, self.cache];
        let mut header = MAGIC.to_vec();
        header.extend(VERSION.to_le_bytes());
        for section in sections {
            header.extend((section.len() as u64).to_le_bytes());
            header.extend(crc32fast::hash(section).to_le_bytes());
        }
        header.extend(crc32fast::hash(&header).to_le_bytes());
        sink.write_all(&header)?;
        sections.into_iter().try_for_each(|section| sink.write_all(section))
    }

    pub fn to_bytes(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).expect("a vector takes all that is written");
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: Sections =
        Sections { state: b"state", files: b"", heap: b"items", cache: b"code" };

    fn refusal(image: &[u8]) -> String {
        Sections::parse(image).expect_err("the image should be refused").0.message
    }

    #[test]
    fn sections_come_back() {
        assert_eq!(Sections::parse(&SAMPLE.to_bytes()).ok(), Some(SAMPLE));
    }

    #[test]
    fn every_truncation_and_every_flipped_bit_is_refused() {
        let mut image = SAMPLE.to_bytes();
        for length in 1..image.len() {
            assert_eq!(refusal(&image[..length]), "the image is truncated");
        }
        for bit in 0..8 * image.len() {
            image[bit / 8] ^= 1 << (bit % 8);
            assert!(Sections::parse(&image).is_err(), "bit {bit} is not checked");
            image[bit / 8] ^= 1 << (bit % 8);
        }
    }

    #[test]
    fn foreign_and_newer_files_are_told_apart() {
        assert_eq!(refusal(b""), "it is not a LITTLE image");
        assert_eq!(refusal(b"PROG MAIN; END PROG;"), "it is not a LITTLE image");
        assert!(refusal(b"\x89LITTLE\n\x02\0\0\0").contains("newer"));
    }
}
