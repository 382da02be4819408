//! From a file as an editor saved it to UTF-8.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// Drops a byte-order mark, and converts UTF-16 and Windows-1252. Line ends stay as they are.
pub fn decode(mut bytes: Vec<u8>) -> Vec<u8> {
    let (marked, mark_length) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    bytes.drain(..mark_length);
    let encoding = match marked == UTF_8 {
        true if str::from_utf8(&bytes).is_ok() => return bytes,
        true => WINDOWS_1252,
        false => marked,
    };
    encoding.decode_without_bom_handling(&bytes).0.into_owned().into_bytes()
}
