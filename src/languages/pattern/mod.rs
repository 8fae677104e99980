//! The patterns of `regexp` and `patsubst`: regular expressions in Emacs or POSIX extended syntax, with
//! back-references. Of all matches, the leftmost wins, and of those the longest.
//!
//! Each module imports only from the modules below it in this table.
//!
//! | module | job |
//! |---|---|
//! | `search` | turns the matches into the result of `regexp` or `patsubst` |
//! | `cache` | keeps compiled patterns for reuse |
//! | `matcher` | finds the matches in one text, and chooses between the automata and the backtracker |
//! | `compiled` | a compiled pattern, with the state that it keeps between searches |
//! | `automata` | searches in linear time, once the automata are built |
//! | `backtrack` | searches without any preparation, and handles back-references |
//! | `visits` | the backtracker's record of the branches that it has tried |
//! | `references` | finds the groups that no back-reference can match |
//! | `parse` | turns the source of a pattern into a program |
//! | `brackets` | parses bracket expressions, such as `[^a-z]` |
//! | `program` | the instructions of a compiled pattern |
//! | `class_map` | the locale's character classes as ranges |
//! | `set` | sets of characters |
//! | `syntax` | the syntaxes, and the rewriting of one as another |
//!
//! The tests in `twins` compare the automata with the backtracker.

mod automata;
mod backtrack;
mod brackets;
mod cache;
mod class_map;
mod compiled;
mod matcher;
mod parse;
mod program;
mod references;
mod search;
mod set;
mod syntax;
#[cfg(test)]
mod twins;
mod visits;

pub use cache::Cache;
pub use compiled::MEMORY_PER_BYTE;
pub use matcher::{Limit, Limits};
pub use search::{Answer, Failure, POLICIES, Part, ReplacementWarning, Search, Wanted};
pub use set::Multibyte;
pub use syntax::Syntax;
