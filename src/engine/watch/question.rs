//! Questions: what watchers are told when a run meets something that dialects may treat differently.

use crate::engine::arguments::Args;
use crate::engine::base::Location;
use crate::engine::macros::{BuiltinId, Definition};
use crate::engine::origins::Span;
use crate::profile::{Capacities, Fault, Measure, Policies, Policy, Spelling};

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
    pub site: Site,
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
    /// An amount of something, and the capacities that the options have given to the real programs.
    Amount(Measure, usize, &'q Capacities),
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
pub struct Site {
    /// The location that m4's own messages give: the line of the outermost call.
    pub location: Location,
    pub anchor: Anchor,
}

/// The text that caused an event.
#[derive(Clone, Copy)]
pub enum Anchor {
    /// No particular text, as at the end of a file. Only the location is known.
    Line,
    /// The name of the innermost call in the call history.
    Call,
    /// The text that has this origin, in the arguments of the innermost call.
    Argument(Span),
    /// Any other text that has this origin.
    Text(Span),
}

impl Site {
    pub fn at(location: Location) -> Self {
        Site { location, anchor: Anchor::Line }
    }

    #[inline(always)]
    pub fn call(location: Location) -> Self {
        Site { location, anchor: Anchor::Call }
    }

    pub fn argument(location: Location, span: Span) -> Self {
        Site { location, anchor: Anchor::Argument(span) }
    }

    #[inline(always)]
    pub fn text(location: Location, span: Span) -> Self {
        Site { location, anchor: Anchor::Text(span) }
    }
}
