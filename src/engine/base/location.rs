//! Places in the input, as messages name them.

/// A line of a file, which is known by its number among the sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(align(8))]
pub struct Location {
    pub file: u32,
    pub line: u32,
}

impl Location {
    pub const NOWHERE: Location = Location { file: 0, line: 0 };
}

/// The lines in which something was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: u32,
    pub first: u32,
    pub last: u32,
}

impl Span {
    pub const NOWHERE: Span = Span { file: 0, first: 0, last: 0 };
}
