//! The table of runtime calls: their operands, results and effects, defined once for the
//! compiler and the runtime.

/// What a runtime call may do, as a set of flags. A call with none is a function of its operands.
pub mod effect {
    /// Reads the memory of its `Text` and `View` operands and the items of its pointers.
    pub const READS: u16 = 1;
    /// Writes the memory of its first `Text` or `View` operand, or else a heap item.
    pub const WRITES: u16 = 1 << 1;
    /// May collect, and so move every item.
    pub const ALLOCATES: u16 = 1 << 2;
    /// May end in a run-time error, besides running out of heap.
    pub const FAILS: u16 = 1 << 3;
    /// Depends on or changes what lies outside the program's memory, such as files.
    pub const OUTSIDE: u16 = 1 << 4;
    /// Reads every variable, or changes the STACK's extent.
    pub const OBSERVES: u16 = 1 << 5;
    /// May pass control elsewhere, so anything may be read and written before it comes back.
    pub const SUSPENDS: u16 = 1 << 6;
    /// Never returns.
    pub const ENDS: u16 = 1 << 7;
    /// Keeps every register, so that a rare call costs the code around it nothing.
    pub const PRESERVES: u16 = 1 << 8;
}

/// The type of an operand or result of a runtime call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Word,
    Real,
    /// Unless the call says otherwise, it checks for NULL and for the item's kind.
    Pointer,
    /// An owner and an offset.
    View,
    /// An owner, an offset and a length in bytes.
    Text,
}

#[derive(Clone, Copy, Debug)]
pub struct CallDescription {
    pub name: &'static str,
    pub operands: &'static [Operand],
    pub results: &'static [Operand],
    pub effects: u16,
}

/// A data format. With its width and its second operand (digits after the point, or bits in a
/// digit), it is the last three operands of a `put_` or `get_` call. A width left out is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DataFormat {
    None,
    Integer,
    Fixed,
    Exponent,
    Digits,
    Text,
    Byte,
}

/// A format that takes no data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    Blanks,
    Column,
    Skip,
    Page,
}

/// The operand of `select_standard`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StandardFile {
    Input,
    Output,
    Error,
}

/// The second operand of `FILESTAT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileProperty {
    End,
    Known,
    Overlay,
}

/// The first operand of `combine_bits` (the logical ones) and of `wide_arithmetic` (the others).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitsOperation {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// What `argument_word` passes to `OVERCALL`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArgumentKind {
    /// A signed or plain number.
    Signed,
    Unsigned,
    Real,
}

/// Hands the table to the macro `$consumer`.
///
/// A *wide* operand or result is a long bitstring that stands for a number of its length. A
/// `size` of 0 stands for INTEGER. A `lenient` call is the function form of a statement: it
/// gives 1, or sets `ERRORTEXT()` and gives 0 in place of an error.
macro_rules! runtime_calls {
    ($consumer:ident) => {
        $consumer! {
            // Control.
            /// Reports the fault of the call's site. Its values are in the transfer area, since
            /// operands in fixed registers would hamper the code around every check.
            Fail fail() -> () [FAILS, ENDS];
            Stop stop(status: Word) -> () [OUTSIDE, OBSERVES, ENDS];

            // The heap and the STACK.
            /// Makes room for `granules` at the nursery's cursor, whatever its limit then says.
            MakeRoom make_room(granules: Word) -> () [ALLOCATES, PRESERVES];
            /// The write barrier's slow path: the slot at this offset from the base, which may be
            /// in the nursery itself, has just got a young reference in place of one that was not.
            Remember remember(slot: Word) -> () [PRESERVES];
            /// `RESERVE`'s slow path: makes the positions up to `mark` exist.
            GrowStack grow_stack(mark: Word) -> () [FAILS, OBSERVES, PRESERVES];
            /// All of `RESERVE` as a function.
            TryReserve try_reserve(count: Word) -> (Word) [OUTSIDE, OBSERVES];
            Allocate allocate(initial: Word, word_bytes: Word, terminal: Word) -> (Pointer) [ALLOCATES, FAILS];
            CopyItem copy_item(item: Pointer) -> (Pointer) [READS, ALLOCATES, FAILS];
            /// `word_bytes` holds the source's in its low half, and the target's in its high half.
            MoveInitial move_initial(source: Pointer, from: Word, target: Pointer, to: Word, count: Word, word_bytes: Word) -> () [READS, WRITES, FAILS];
            MoveTerminal move_terminal(source: Pointer, from: Word, target: Pointer, to: Word, count: Word) -> () [READS, WRITES, FAILS];
            /// Stores the low `word_bytes` of `value` in each of `count` words.
            Fill fill(target: View, count: Word, word_bytes: Word, value: Word) -> () [WRITES];
            Collect collect() -> () [ALLOCATES, OUTSIDE, OBSERVES];
            HeapUsed heap_used() -> (Word) [OUTSIDE];

            // Strings.
            NewString new_string(length: Word) -> (Pointer) [ALLOCATES, FAILS];
            /// A string whose bytes the caller will all write.
            RawString raw_string(length: Word) -> (Pointer) [ALLOCATES];
            MakeString make_string(text: Text) -> (Pointer) [READS, ALLOCATES];
            JoinTexts join_texts(first: Text, second: Text) -> (Pointer) [READS, ALLOCATES];
            /// A block that holds `text` as a `.SDS.` string does, from its first initial byte.
            TextRoom text_room(text: Text) -> (Pointer) [READS, ALLOCATES];
            /// The two may overlap.
            CopyText copy_text(target: View, source: Text) -> () [READS, WRITES];
            /// Fills `target` with `source`, cut or blank-padded. The two may overlap.
            PadText pad_text(target: Text, source: Text) -> () [READS, WRITES];
            /// -1, 0 or 1.
            CompareTexts compare_texts(first: Text, second: Text) -> (Word) [READS];
            EqualTexts equal_texts(first: Text, second: Text) -> (Word) [READS];
            FindText find_text(sought: Text, within: Text) -> (Word) [READS];
            Character character(code: Word) -> (Pointer) [ALLOCATES, FAILS];
            StringOfSigned string_of_signed(value: Word) -> (Pointer) [ALLOCATES];
            StringOfUnsigned string_of_unsigned(value: Word) -> (Pointer) [ALLOCATES];
            StringOfReal string_of_real(value: Real) -> (Pointer) [ALLOCATES];
            StringOfWide string_of_wide(wide: Pointer) -> (Pointer) [READS, ALLOCATES];
            /// 1 and the number, or 0. It is 0 too if the number does not fit `size`.
            ParseWord parse_word(text: Text, size: Word) -> (Word, Word) [READS];
            ParseReal parse_real(text: Text) -> (Word, Real) [READS];
            /// A wide number, or NULL.
            ParseWide parse_wide(text: Text, size: Word) -> (Pointer) [READS, ALLOCATES];

            // Items that may be strings or bitstrings.
            StringOfItem string_of_item(item: Pointer) -> (Pointer) [READS, ALLOCATES, FAILS];
            JoinItems join_items(first: Pointer, second: Pointer) -> (Pointer) [READS, ALLOCATES, FAILS];
            EqualItems equal_items(first: Pointer, second: Pointer) -> (Word) [READS, FAILS];
            ExtractItem extract_item(item: Pointer, position: Word, length: Word) -> (Pointer) [READS, ALLOCATES, FAILS];
            InsertItem insert_item(item: Pointer, position: Word, length: Word, inserted: Pointer) -> (Pointer) [READS, ALLOCATES, FAILS];

            // Long bitstrings and wide numbers.
            NewBits new_bits(length: Word) -> (Pointer) [ALLOCATES, FAILS];
            CombineBits combine_bits(operation: Word, first: Pointer, second: Pointer) -> (Pointer) [READS, ALLOCATES, FAILS];
            ComplementBits complement_bits(bits: Pointer) -> (Pointer) [READS, ALLOCATES, FAILS];
            CountBits count_bits(bits: Pointer) -> (Word) [READS, FAILS];
            FirstBit first_bit(bits: Pointer) -> (Word) [READS, FAILS];
            /// `length` bits of memory after the first `skipped`, zero-extended to `size`.
            LoadBits load_bits(source: View, skipped: Word, length: Word, size: Word) -> (Pointer) [READS, ALLOCATES];
            /// Stores `wide`, cut or zero-extended to `length` bits, after the first `skipped`.
            StoreBits store_bits(target: View, skipped: Word, length: Word, wide: Pointer) -> () [READS, WRITES];
            /// `value`, sign-extended if `signed`, as a wide number.
            Widen widen(value: Word, signed: Word, size: Word) -> (Pointer) [ALLOCATES];
            /// The operands may differ in size; the result wraps in `size`.
            WideArithmetic wide_arithmetic(operation: Word, first: Pointer, second: Pointer, size: Word) -> (Pointer) [READS, ALLOCATES, FAILS];
            /// `count` is unsigned.
            WideShift wide_shift(wide: Pointer, count: Word, leftwards: Word) -> (Pointer) [READS, ALLOCATES];
            /// -1, 0 or 1.
            WideCompare wide_compare(first: Pointer, second: Pointer) -> (Word) [READS];
            WideToReal wide_to_real(wide: Pointer) -> (Real) [READS];

            // Hashes.
            HashSigned hash_signed(value: Word) -> (Word) [];
            HashUnsigned hash_unsigned(value: Word) -> (Word) [];
            HashReal hash_real(value: Real) -> (Word) [];
            HashWide hash_wide(wide: Pointer) -> (Word) [READS];
            HashText hash_text(text: Text) -> (Word) [READS];
            HashItem hash_item(item: Pointer) -> (Word) [READS, FAILS];

            // REALs.
            Truncate truncate(value: Real) -> (Real) [];
            Floor floor(value: Real) -> (Real) [];
            Ceiling ceiling(value: Real) -> (Real) [];
            RealRemainder real_remainder(dividend: Real, divisor: Real) -> (Real) [];
            Exponential exponential(value: Real) -> (Real) [];
            Logarithm logarithm(value: Real) -> (Real) [];
            DecimalLogarithm decimal_logarithm(value: Real) -> (Real) [];
            Power power(base: Real, exponent: Real) -> (Real) [];
            Sine sine(value: Real) -> (Real) [];
            Cosine cosine(value: Real) -> (Real) [];
            Tangent tangent(value: Real) -> (Real) [];
            HyperbolicTangent hyperbolic_tangent(value: Real) -> (Real) [];
            Arctangent arctangent(value: Real) -> (Real) [];
            Arctangent2 arctangent2(rise: Real, run: Real) -> (Real) [];
            Mantissa mantissa(value: Real) -> (Word) [FAILS];
            Exponent exponent(value: Real) -> (Word) [FAILS];
            MakeReal make_real(exponent: Word, mantissa: Word) -> (Real) [FAILS];

            // The process.
            Clock clock() -> (Real) [OUTSIDE];
            ArgumentCount argument_count() -> (Word) [OUTSIDE];
            Argument argument(index: Word) -> (Pointer) [OUTSIDE, ALLOCATES, FAILS];
            Getenv getenv(name: Text) -> (Pointer) [READS, OUTSIDE, ALLOCATES];
            Shell shell(command: Text) -> (Word) [READS, OUTSIDE, FAILS];
            ErrorText error_text() -> (Pointer) [OUTSIDE, ALLOCATES];

            // Transfers, to or from the file that was selected last.
            SelectFile select_file(name: Text) -> () [READS, OUTSIDE];
            SelectStandard select_standard(file: Word) -> () [OUTSIDE];
            PutSigned put_signed(value: Word, format: Word, width: Word, digits: Word) -> () [OUTSIDE, FAILS];
            PutUnsigned put_unsigned(value: Word, format: Word, width: Word, digits: Word) -> () [OUTSIDE, FAILS];
            PutReal put_real(value: Real, format: Word, width: Word, digits: Word) -> () [OUTSIDE, FAILS];
            PutWide put_wide(wide: Pointer, format: Word, width: Word, digits: Word) -> () [READS, OUTSIDE, FAILS];
            PutText put_text(text: Text, format: Word, width: Word, digits: Word) -> () [READS, OUTSIDE, FAILS];
            PutItem put_item(item: Pointer, format: Word, width: Word, digits: Word) -> () [READS, OUTSIDE, FAILS];
            PutControl put_control(control: Word, count: Word) -> () [OUTSIDE, FAILS];
            /// 1 and the number, or 0 at the end of the file.
            GetWord get_word(size: Word, format: Word, width: Word, digits: Word) -> (Word, Word) [OUTSIDE, FAILS];
            GetReal get_real(format: Word, width: Word, digits: Word) -> (Word, Real) [OUTSIDE, FAILS];
            /// NULL at the end of the file.
            GetWide get_wide(size: Word, format: Word, width: Word, digits: Word) -> (Pointer) [OUTSIDE, ALLOCATES, FAILS];
            /// NULL at the end of the file.
            GetString get_string(format: Word, width: Word, digits: Word) -> (Pointer) [OUTSIDE, ALLOCATES, FAILS];
            /// `alone` says that the `GET` has no data.
            GetControl get_control(control: Word, count: Word, alone: Word) -> () [OUTSIDE, FAILS];
            GetLine get_line() -> (Pointer) [OUTSIDE, ALLOCATES, FAILS];
            GetCharacter get_character() -> (Word) [OUTSIDE, FAILS];
            WriteWord write_word(value: Word, bytes: Word) -> () [OUTSIDE, FAILS];
            WriteBytes write_bytes(bytes: Text) -> () [READS, OUTSIDE, FAILS];
            /// 1 and the bytes, zero-extended, or 0 at the end of the file.
            ReadWord read_word(bytes: Word) -> (Word, Word) [OUTSIDE, FAILS];
            /// Fills `target` with words of `size` bits, each cut to that size. Gives 1, or 0 at
            /// the end of the file.
            ReadBytes read_bytes(target: Text, size: Word) -> (Word) [READS, WRITES, OUTSIDE, FAILS];

            // The catalog.
            FileStatus file_status(name: Text, property: Word) -> (Word) [READS, OUTSIDE, FAILS];
            /// Takes long strings, as six words would not hold three views. `mode` may be NULL.
            Request request(name: Pointer, path: Pointer, mode: Pointer, lenient: Word) -> (Word) [READS, OUTSIDE, FAILS];
            Rewind rewind(name: Text) -> () [READS, OUTSIDE, FAILS];
            DropFile drop_file(name: Text) -> () [READS, OUTSIDE, FAILS];
            CopyFile copy_file(from: Text, to: Text) -> () [READS, OUTSIDE, OBSERVES, ALLOCATES, FAILS];
            AppendFile append_file(from: Text, to: Text) -> () [READS, OUTSIDE, FAILS];
            Catalog catalog() -> (Pointer) [OUTSIDE, ALLOCATES];

            // Emitting and compiling.
            EmitTo emit_to(name: Text) -> () [READS, OUTSIDE];
            /// Writes the template of the call's site.
            Emit emit() -> () [READS, OUTSIDE, FAILS];
            /// A number that the system has not given before, for the `ZZZ` names of emit lines.
            FreshNumber fresh_number() -> (Word) [OUTSIDE];
            CompileTo compile_to(name: Text) -> () [READS, OUTSIDE];
            Compile compile(name: Text, lenient: Word) -> (Word) [READS, OUTSIDE, ALLOCATES, FAILS];
            Source source(name: Text) -> () [READS, OUTSIDE, FAILS];
            Groups groups(overlay: Text) -> (Pointer) [READS, OUTSIDE, ALLOCATES, FAILS];
            Names names(overlay: Text, group: Text) -> (Pointer) [READS, OUTSIDE, ALLOCATES, FAILS];

            // Overlays and images.
            ThisOverlay this_overlay() -> (Pointer) [OUTSIDE, ALLOCATES];
            Caller caller() -> (Pointer) [OUTSIDE, ALLOCATES];
            Overlay overlay(name: Text, parameter: Pointer) -> () [SUSPENDS];
            /// These five queue the arguments of the `overcall` that follows them at once.
            ArgumentWord argument_word(value: Word, kind: Word) -> () [OUTSIDE];
            ArgumentWide argument_wide(wide: Pointer) -> () [READS, OUTSIDE];
            /// `constant` says that it is a string constant, which may stand for its code.
            ArgumentText argument_text(text: Text, constant: Word) -> () [READS, OUTSIDE];
            ArgumentPointer argument_pointer(item: Pointer) -> () [READS, OUTSIDE];
            /// `element` is a [`crate::unit::ValueType::code`].
            ArgumentArray argument_array(array: View, length: Word, element: Word) -> () [READS, OUTSIDE];
            Overcall overcall(name: Text, procedure: Text) -> () [SUSPENDS];
            /// Takes long strings.
            Save save(path: Pointer, overlay: Pointer, lenient: Word) -> (Word) [SUSPENDS];
            SaveAll save_all(path: Text) -> () [SUSPENDS];
            ResumeAll resume_all(path: Text) -> () [READS, OUTSIDE, OBSERVES, FAILS, ENDS];
        }
    };
}
pub(crate) use runtime_calls;

macro_rules! describe_calls {
    ($($(#[$doc:meta])* $variant:ident $name:ident($($operand:ident: $kind:ident),*)
        -> ($($result:ident),*) [$($effect:ident),*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum Call {
            $($(#[$doc])* $variant,)*
        }

        impl Call {
            pub const ALL: &[Call] = &[$(Call::$variant),*];

            pub fn description(self) -> &'static CallDescription {
                const DESCRIPTIONS: &[CallDescription] = &[$(CallDescription {
                    name: stringify!($name),
                    operands: &[$(Operand::$kind),*],
                    results: &[$(Operand::$result),*],
                    effects: 0 $(| effect::$effect)*,
                }),*];
                &DESCRIPTIONS[self as usize]
            }
        }
    };
}

runtime_calls!(describe_calls);

impl Call {
    /// Whether the call may have any of these [`effect`]s.
    pub fn may(self, effects: u16) -> bool {
        self.description().effects & effects != 0
    }
}
