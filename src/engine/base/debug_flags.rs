//! The flags of `-d` and `debugmode`, which choose what traces show.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DebugFlags(u16);

impl DebugFlags {
    /// The letter of each flag, from the lowest bit up.
    const LETTERS: &[u8] = b"aeqtlfpcix";
    pub const ARGUMENTS: DebugFlags = DebugFlags(1);
    pub const EXPANSION: DebugFlags = DebugFlags(1 << 1);
    pub const QUOTE: DebugFlags = DebugFlags(1 << 2);
    pub const TRACE_ALL: DebugFlags = DebugFlags(1 << 3);
    pub const LINE: DebugFlags = DebugFlags(1 << 4);
    pub const FILE: DebugFlags = DebugFlags(1 << 5);
    pub const PATH: DebugFlags = DebugFlags(1 << 6);
    pub const CALL: DebugFlags = DebugFlags(1 << 7);
    pub const INPUT: DebugFlags = DebugFlags(1 << 8);
    pub const NUMBER: DebugFlags = DebugFlags(1 << 9);

    /// Parses the letters of flags. Empty text means `aeq`, and `V` means all flags. Returns `None` if a
    /// letter is unknown.
    pub fn parse(letters: &[u8]) -> Option<DebugFlags> {
        let letters = if letters.is_empty() { b"aeq" } else { letters };
        letters.iter().try_fold(DebugFlags(0), |flags, letter| match letter {
            b'V' => Some(DebugFlags(!0)),
            _ => Some(DebugFlags(flags.0 | 1 << Self::LETTERS.iter().position(|known| known == letter)?)),
        })
    }

    #[inline]
    pub fn has(self, flag: DebugFlags) -> bool {
        self.0 & flag.0 != 0
    }

    pub fn with(self, other: DebugFlags) -> DebugFlags {
        DebugFlags(self.0 | other.0)
    }

    pub fn without(self, other: DebugFlags) -> DebugFlags {
        DebugFlags(self.0 & !other.0)
    }
}
