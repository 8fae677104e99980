//! The origin of one byte, and of a stretch of bytes.

/// The index of a source in the run's [`Sources`](super::Sources).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(pub(super) u32);

impl SourceId {
    /// The source of text whose origin was not recorded.
    pub const UNKNOWN: SourceId = SourceId(0);
    /// The source of the directives that `-s` adds to the output.
    pub const SYNC_LINES: SourceId = SourceId(1);

    /// Returns the position of the source among all sources, for a table with an entry for each.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Returns the origin of the source's first byte.
    #[inline(always)]
    pub fn start(self) -> Origin {
        Origin { source: self, offset: 0 }
    }
}

/// Where one byte came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(align(8))]
pub struct Origin {
    pub source: SourceId,
    /// The offset of the byte in its source. In computed text and in an unknown source, it means nothing.
    pub offset: u32,
}

impl Origin {
    pub const UNKNOWN: Origin = Origin { source: SourceId::UNKNOWN, offset: 0 };

    /// Returns the origin of the byte that lies `distance` bytes later in the same source.
    #[inline(always)]
    pub fn after(self, distance: usize) -> Origin {
        Origin { offset: self.offset.wrapping_add(distance as u32), ..self }
    }

    #[inline(always)]
    pub(super) fn before(self, distance: usize) -> Origin {
        Origin { offset: self.offset.wrapping_sub(distance as u32), ..self }
    }

    /// Returns the span of `length` bytes that starts here.
    #[inline(always)]
    pub fn span(self, length: usize) -> Span {
        Span { start: self, length }
    }
}

/// Consecutive bytes of one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: Origin,
    pub length: usize,
}

impl Span {
    pub const UNKNOWN: Span = Span { start: Origin::UNKNOWN, length: 0 };

    /// Returns the origin just after the span's last byte.
    #[inline(always)]
    pub fn end(self) -> Origin {
        self.start.after(self.length)
    }

    pub fn contains(self, origin: Origin) -> bool {
        self.start.source == origin.source
            && (origin.offset.wrapping_sub(self.start.offset) as usize) < self.length
    }
}
