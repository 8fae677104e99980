//! What watchers are told whenever a run meets something that dialects may treat differently.

use crate::engine::arguments::Args;
use crate::engine::base::Location;
use crate::engine::macros::{BuiltinId, Definition};
use crate::profile::{Fault, Measure, Policies, Policy, Spelling};

pub struct Question<'q> {
    pub topic: Topic,
    pub about: About<'q>,
    /// Whether two dialects would act differently here.
    pub differ: &'q dyn Fn(&Policies, &Policies) -> bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    /// The run is about to do as this policy says.
    Policy(Policy),
    /// A small language, such as that of `eval`, has worked as these policies say.
    Language(&'static [Policy]),
    /// A builtin is about to run.
    Builtin(BuiltinId),
    /// A name is used that not every dialect treats alike.
    Name,
    /// A builtin token outside any call is dropped.
    DroppedToken,
    /// An included file has left a call open, or has closed one that it did not open.
    SplitCall,
    /// Some real program goes wrong here.
    Fault,
    /// More is needed of something that some real program has only so much room for.
    Capacity,
    /// The command line has an option.
    Option,
}

/// What a question is about, and where that is.
#[derive(Clone, Copy)]
pub struct About<'q> {
    pub site: Site<'q>,
    pub subject: Subject<'q>,
    /// Those of the call that asks, if one does.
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

#[derive(Clone, Copy)]
pub enum Subject<'q> {
    /// The call as a whole.
    Call,
    Text(&'q [u8]),
    Number(i64),
    /// Only whether this warning is given.
    Warning(&'q str),
    BuiltinToken(BuiltinId),
    /// A `call`, `string`, `comment`, `word` or the like that is open at the end of its file.
    Unfinished(&'static str),
    /// A macro that has lost its last definition.
    Removed(&'q [u8]),
    Name(&'q [u8], &'q Definition, NameUse),
    Amount(Measure, usize),
    Option(Spelling),
    /// With the name or the expression that it comes of.
    Fault(Fault, &'q [u8]),
}

#[derive(Clone, Copy, PartialEq)]
pub enum NameUse {
    /// It is called, or its definition is taken.
    Used,
    /// It names a platform macro or a builtin that needs arguments, and has none.
    Bare,
    /// `ifdef` asks about it.
    Tested,
}

/// Where something happened.
#[derive(Clone, Copy)]
pub struct Site<'q> {
    /// What m4's own messages give: the line of the outermost call.
    pub location: Location,
    pub anchor: Anchor<'q>,
}

/// What helps to find the place where it was written.
#[derive(Clone, Copy)]
pub enum Anchor<'q> {
    /// Only the line is known.
    Line,
    /// It is the name of the innermost call.
    Call,
    /// It is `token`, and the text `after` it tells one occurrence from another.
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

    /// The first `length` bytes of `text`, which is part of an argument or a definition.
    pub fn text(location: Location, text: &'q [u8], length: usize) -> Self {
        let (token, after) = text.split_at(length);
        Site { location, anchor: Anchor::Text { token, after } }
    }
}
