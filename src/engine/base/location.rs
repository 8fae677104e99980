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
