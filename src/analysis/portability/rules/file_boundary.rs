use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject, Topic};
use crate::profile::Policy;

pub const RULE: Rule = Rule {
    name: "file-boundary",
    title: "A call, string or comment that spans files",
    reason: "GNU m4 reads on from the end of an included file, and stops at the end of an operand. System V \
        m4 lets a call span either, and a string or a comment neither.",
    remedy: "Close each call, string and comment in the file that opens it.",
    bad: "include(`open-quote.m4')text'",
    good: "include(`whole.m4')text",
    stance: Stance::Open,
    policy: Policy::FileBoundaries,
    interests: &[Interest::Policy(Policy::FileBoundaries), Interest::Topic(Topic::SplitCall)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    match it.subject() {
        Subject::Unfinished("call") => {
            it.report(|| "this call is still open at the end of its file".to_owned())
        }
        Subject::Unfinished(what) => it.report(|| format!("this {what} runs on past the end of its file")),
        _ => it.report(|| "a call runs across the edge of this included file".to_owned()),
    }
}
