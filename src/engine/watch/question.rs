//! Questions: what watchers are told when a run meets something that dialects may treat differently.

use crate::engine::arguments::Args;
use crate::engine::base::Location;
use crate::engine::macros::{BuiltinId, Definition};
use crate::profile::{Fault, Measure, Policies, Policy, Spelling};

pub struct Question<'q> {
    pub topic: Topic,
    pub about: About<'q>,
    /// Returns whether two dialects, given by their policies, would act differently here.
    pub differ: &'q dyn Fn(&Policies, &Policies) -> bool,
}

/// The reason why a question is raised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    /// The run has asked this policy, and is about to follow it.
    Policy(Policy),
    /// A small language, such as that of `eval`, has been run under these policies.
    Language(&'static [Policy]),
    /// A builtin is about to run.
    Builtin(BuiltinId),
    /// The input uses a name that dialects treat differently.
    Name,
    /// A builtin token outside any call is dropped.
    DroppedToken,
    /// An included file has left a call open, or has closed one that it did not open.
    SplitCall,
    /// Some real m4 program crashes or computes a wrong result here.
    Fault,
    /// The run needs an amount of something for which some real m4 program has a fixed capacity.
    Capacity,
    /// The command line has an option.
    Option,
}

/// The subject of a question, and where in the input the question arose.
#[derive(Clone, Copy)]
pub struct About<'q> {
    pub site: Site<'q>,
    pub subject: Subject<'q>,
    /// The arguments of the call that raised the question, or `None` if no call did.
    pub args: Option<&'q Args<'q>>,
}

impl<'q> About<'q> {
    pub fn at(location: Location, subject: Subject<'q>) -> Self {
        About { site: Site::at(location), subject, args: None }
    }

    #[inline(always)]
    pub fn call(args: &'q Args<'q>, subject: Subject<'q>) -> Self {
        About { site: Site::call(args.location), subject, args: Some(args) }
    }
}

/// The part of the input that a question concerns.
#[derive(Clone, Copy)]
pub enum Subject<'q> {
    /// The call as a whole.
    Call,
    Text(&'q [u8]),
    Number(i64),
    /// A warning, where dialects differ only in whether they report it. The text is empty if no rule quotes
    /// it.
    Warning(&'q str),
    BuiltinToken(BuiltinId),
    /// A `call`, `string`, `comment`, `word` or the like that is open at the end of its file.
    Unfinished(&'static str),
    /// The name of a macro that has lost its last definition.
    Removed(&'q [u8]),
    /// A name, its definition, and how the input uses it.
    Name(&'q [u8], &'q Definition, NameUse),
    Amount(Measure, usize),
    Option(Spelling),
    /// A fault of a real m4 program, with the name or the expression that causes it.
    Fault(Fault, &'q [u8]),
}

#[derive(Clone, Copy, PartialEq)]
pub enum NameUse {
    /// The macro is called, or its definition is read.
    Used,
    /// The name has no arguments after it, and is that of a platform macro or of a builtin that needs
    /// arguments.
    Bare,
    /// `ifdef` tests the name.
    Tested,
}

/// Where in the input an event happened.
#[derive(Clone, Copy)]
pub struct Site<'q> {
    /// The location that m4's own messages give: the line of the outermost call.
    pub location: Location,
    pub anchor: Anchor<'q>,
}

/// A clue for finding the exact position in the source at which the cause of an event was written.
#[derive(Clone, Copy)]
pub enum Anchor<'q> {
    /// Only the line is known.
    Line,
    /// The position is that of the innermost call's name.
    Call,
    /// The position is an occurrence of `token`. The text `after` it distinguishes one occurrence from
    /// another.
    Text { token: &'q [u8], after: &'q [u8] },
}

impl<'q> Site<'q> {
    pub fn at(location: Location) -> Self {
        Site { location, anchor: Anchor::Line }
    }

    #[inline(always)]
    pub fn call(location: Location) -> Self {
        Site { location, anchor: Anchor::Call }
    }

    /// Returns the site of the first `length` bytes of `text`, which is part of an argument or a
    /// definition.
    pub fn text(location: Location, text: &'q [u8], length: usize) -> Self {
        let (token, after) = text.split_at(length);
        Site { location, anchor: Anchor::Text { token, after } }
    }
}
