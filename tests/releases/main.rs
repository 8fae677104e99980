//! Holds the library to its promise: a program written against any release still builds and runs.
//!
//! Each module passes against the release that it is named for. So never edit one to follow a change
//! in the library; a new release gets a new module.

mod first;
mod second;
