//! Locations in the input, as m4's messages give them.

/// A line of a file. `file` is the number that `Sources` has given to the file's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(align(8))]
pub struct Location {
    pub file: u32,
    pub line: u32,
}

impl Location {
    /// The location of something that is in no input file, such as an option.
    pub const NOWHERE: Location = Location { file: 0, line: 0 };
}

/// The lines of a file, from `first` to `last` inclusive, in which something such as a definition was
/// written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: u32,
    pub first: u32,
    pub last: u32,
}

impl Span {
    pub const NOWHERE: Span = Span { file: 0, first: 0, last: 0 };
}
