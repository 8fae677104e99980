use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject, Topic};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "file-boundary",
        title: "A word, string, comment or call that is unfinished at the end of its file",
        reason: "GNU m4 continues reading past the end of an included file, but stops at the end of a file \
            that is named on the command line. In System V m4 and BSD m4, a word, a string, a comment and \
            `dnl` all end with their file, and the text read so far is written. Only System V m4 lets a \
            call continue from one file on the command line into the next. BSD m4 with `-g` drops such a \
            call in silence.",
        remedy: "End each file with a newline, and close each call, string and comment in the file that \
            opens it.",
        bad: "include(`open-quote.m4')text'",
        good: "include(`whole.m4')text",
    },
    stance: Stance::Open,
    policy: Policy::FileBoundaries,
    interests: &[
        Interest::Policy(Policy::FileBoundaries),
        Interest::Policy(Policy::UnclosedText),
        Interest::Topic(Topic::SplitCall),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    match (inspection.policy, inspection.subject()) {
        (Policy::UnclosedText, Subject::Unfinished(what)) => {
            inspection.stance = Stance::Settled;
            inspection.report(|| format!("this {what} is still open at the end of its file"))
        }
        (_, Subject::Unfinished("call")) => {
            inspection.report(|| "this call is still open at the end of its file".to_owned())
        }
        (_, Subject::Unfinished(what)) => {
            inspection.report(|| format!("this {what} runs on past the end of its file"))
        }
        _ => inspection.report(|| "a call runs across the edge of this included file".to_owned()),
    }
}
