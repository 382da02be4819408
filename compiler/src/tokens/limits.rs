//! What the front end refuses, so that no text can exhaust time or memory.

/// Brackets within brackets, or statements within statements.
pub const NESTING: usize = 10_000;

/// Macros and phrases used in one another's results.
pub const EXPANSION_DEPTH: u32 = 1_000;

/// The tokens that the macros and phrases of any unit may produce.
pub const EXPANDED_TOKENS: u64 = 4_000_000;

/// How many more they may produce for each token that is written in the unit.
pub const EXPANDED_PER_WRITTEN_TOKEN: u64 = 32;

/// Included texts that include others.
pub const INCLUDE_DEPTH: usize = 200;

/// The bytes of a code source, and also those of all that one unit includes.
pub const TEXT_BYTES: u32 = 1 << 31;

/// The size of a bit string constant.
pub const CONSTANT_BITS: u32 = 65_536;

/// The errors after which the rest of a unit is not read.
pub const ERRORS: usize = 50;
