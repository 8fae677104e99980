//! m4 as it is written: a tolerant parser that runs nothing.
//!
//! The parser is given the delimiters that were in force, and is told what each word means. It never fails: a string
//! or a call that is not closed runs to the end of the text, and a closing quote or parenthesis that closes nothing is
//! a node of its own. A string is one node. To see what is inside, parse its content, as m4 would rescan it.

// Guesses which quote is the cause of an imbalance.
pub mod strays;

// Finds the pairs of quotes at every level of a text.
mod pairs;

mod parser;

mod node;

pub use node::{Argument, Call, Delimiters, Kind, Meaning, Node};
pub use parser::{Parser, long_parameters, parameters};
