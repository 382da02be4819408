//! The spelling of numbers and REALs, built without allocation.

use std::fmt::{self, Write};

/// No REAL has a digit other than 0 beyond this many, after its point or after its first digit.
const EXACT_DIGITS: u64 = 1074;

/// The longest rounded REAL: a sign, 309 digits, a point and the digits after it.
const ROUNDED_BYTES: usize = 311 + EXACT_DIGITS as usize;

/// Text in room for `N` bytes, which the constructor knows to be enough.
pub(crate) struct Numeral<const N: usize = 32> {
    room: [u8; N],
    start: usize,
    end: usize,
}

impl<const N: usize> Numeral<N> {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.room[self.start..self.end]
    }

    fn of(arguments: fmt::Arguments) -> Self {
        let mut numeral = Self { room: [0; N], start: 0, end: 0 };
        numeral.write_fmt(arguments).expect("a numeral fits its room");
        numeral
    }
}

impl<const N: usize> Write for Numeral<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.room.get_mut(self.end..self.end + text.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(text.as_bytes());
        self.end += text.len();
        Ok(())
    }
}

impl Numeral {
    #[inline]
    pub fn unsigned(mut value: u64) -> Self {
        const PAIRS: [[u8; 2]; 100] = {
            let mut pairs = [[0; 2]; 100];
            let mut pair = 0;
            while pair < 100 {
                pairs[pair as usize] = [b'0' + pair / 10, b'0' + pair % 10];
                pair += 1;
            }
            pairs
        };
        let mut numeral = Self { room: [0; 32], start: 32, end: 32 };
        loop {
            numeral.start -= 2;
            numeral.room[numeral.start..][..2].copy_from_slice(&PAIRS[(value % 100) as usize]);
            if value < 100 {
                numeral.start += usize::from(value < 10);
                return numeral;
            }
            value /= 100;
        }
    }

    #[inline]
    pub fn signed(value: i64) -> Self {
        let mut numeral = Self::unsigned(value.unsigned_abs());
        if value < 0 {
            numeral.start -= 1;
            numeral.room[numeral.start] = b'-';
        }
        numeral
    }

    /// The fewest digits that read back exactly, as `PUT` prints a REAL without a format.
    pub fn real(value: f64) -> Self {
        if let Some(name) = special_name(value) {
            Self::of(format_args!("{name}"))
        } else if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
            Self::of(format_args!("{value}")).with_point()
        } else {
            Self::scientific(value)
        }
    }

    /// The same digits of a finite REAL, always with an exponent.
    pub fn scientific(value: f64) -> Self {
        Self::of(format_args!("{value:E}")).with_point()
    }

    fn with_point(mut self) -> Self {
        if !self.bytes().contains(&b'.') {
            let at = exponent_start(self.bytes());
            self.room.copy_within(at..self.end, at + 2);
            self.room[at..at + 2].copy_from_slice(b".0");
            self.end += 2;
        }
        self
    }
}

/// A REAL in the format `F` or `E`.
pub(super) struct Rounded {
    numeral: Numeral<ROUNDED_BYTES>,
    zeros: u64,
}

impl Rounded {
    pub fn new(value: f64, digits: u64, with_exponent: bool) -> Self {
        let exact = digits.min(EXACT_DIGITS) as usize;
        let numeral = match special_name(value) {
            Some(name) => return Self { numeral: Numeral::of(format_args!("{name}")), zeros: 0 },
            None if with_exponent => Numeral::of(format_args!("{value:.exact$E}")),
            None => Numeral::of(format_args!("{value:.exact$}")),
        };
        Self { numeral, zeros: digits - exact as u64 }
    }

    /// The digits, how many zeros follow them, and the exponent.
    pub fn parts(&self) -> (&[u8], u64, &[u8]) {
        let (digits, exponent) =
            self.numeral.bytes().split_at(exponent_start(self.numeral.bytes()));
        (digits, self.zeros, exponent)
    }
}

fn special_name(value: f64) -> Option<&'static str> {
    match value {
        f64::INFINITY => Some("INF"),
        f64::NEG_INFINITY => Some("-INF"),
        _ => value.is_nan().then_some("NAN"),
    }
}

fn exponent_start(numeral: &[u8]) -> usize {
    numeral.iter().position(|&byte| byte == b'E').unwrap_or(numeral.len())
}

/// The digit of `bits` bits that has `index` others to its right.
pub(crate) fn digit(value: &[u64], index: u64, bits: u64) -> u8 {
    b"0123456789ABCDEF"[(crate::wide::word_at(value, index * bits) & ((1 << bits) - 1)) as usize]
}
