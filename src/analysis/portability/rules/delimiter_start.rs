use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{DEFAULT_QUOTES, Outcome, Topic};
use crate::profile::{CommentPrecedence, Policies, Policy, QuotePrecedence};
use crate::text::{continues_word, excerpt, is_space, starts_word};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "delimiter-start",
        title: "A delimiter that can be mistaken for part of a name or a call",
        reason: "Dialects look for names, calls, comments and strings in different orders. POSIX leaves the \
            result unspecified if a delimiter contains a letter, a digit, an underscore or a left \
            parenthesis.",
        remedy: "Use only other punctuation in delimiters, and start quotes and comments with different \
            characters.",
        bad: "changecom(`REM', `.')len(REM divnum.)",
        good: "changecom(`;')dnl\n\
            ; divnum",
    },
    stance: Stance::Open,
    policy: Policy::CommentPrecedence,
    interests: &[
        Interest::Builtin("changequote"),
        Interest::Builtin("changecom"),
        Interest::Policy(Policy::QuotePrecedence),
        Interest::Policy(Policy::CallPrecedence),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (topic, builtins) = (inspection.question.topic, inspection.view.builtins);
    let for_comments = matches!(topic, Topic::Builtin(id) if builtins[id].name == "changecom");
    let open = if inspection.argument_count() == 0 && !for_comments {
        DEFAULT_QUOTES[0]
    } else {
        inspection.argument(1)
    };
    let is_unspecified =
        |delimiter: &&[u8]| delimiter.iter().any(|&byte| continues_word(byte) || byte == b'(');
    let unspecified = [open, inspection.argument(2)].into_iter().find(is_unspecified);
    inspection.stance = if unspecified.is_some() { Stance::Open } else { Stance::Settled };
    let (syntax, first) = (inspection.view.syntax, open.first().copied().unwrap_or_default());
    let other = if for_comments { syntax.quotes() } else { syntax.comments() };
    let comments_last_in_calls =
        |policies: &Policies| u8::from(policies.comment_precedence == CommentPrecedence::Outside);
    let mut report = |policy, like: &str, outcome: &dyn Fn(&Policies) -> u8| {
        inspection.policy = policy;
        inspection.report_outcome(outcome, || format!("the delimiter `{}` starts like {like}", excerpt(open)))
    };
    if starts_word(first) && for_comments {
        report(Policy::CommentPrecedence, "a name", &|policies| policies.comment_precedence as u8)?;
    } else if starts_word(first) {
        report(Policy::QuotePrecedence, "a name", &|policies| {
            (policies.quote_precedence == QuotePrecedence::First).into()
        })?;
    } else if first == b'(' && for_comments {
        report(Policy::CallPrecedence, "part of a call", &|policies| {
            policies.call_precedence as u8 + 2 * comments_last_in_calls(policies)
        })?;
    } else if first == b'(' || is_space(first) {
        report(Policy::CallPrecedence, "part of a call", &|policies| policies.call_precedence as u8)?;
    } else if for_comments && b",)".contains(&first) {
        report(Policy::CommentPrecedence, "part of a call", &comments_last_in_calls)?;
    } else if let Some(delimiter) = unspecified {
        inspection.report(|| {
            format!("the delimiter `{}` has part of a name or a call in it", excerpt(delimiter))
        })?;
    }
    if !open.is_empty()
        && !other.open.is_empty()
        && (open.starts_with(&other.open) || other.open.starts_with(open))
    {
        let like = if for_comments { "a string" } else { "a comment" };
        inspection.policy = Policy::QuotePrecedence;
        inspection.report_outcome(
            |policies| policies.quote_precedence == QuotePrecedence::Last,
            || format!("the delimiter `{}` starts like {like}", excerpt(open)),
        )?;
    }
    Ok(())
}
