use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Topic};
use crate::profile::Policy;
use crate::text::{continues_word, excerpt, starts_word};

pub const RULE: Rule = Rule {
    name: "delimiter-start",
    title: "A delimiter starts like a name or a call",
    reason: "Dialects look for names, comments and strings in different orders. POSIX leaves open what a \
        delimiter does that starts with a letter, a digit, an underscore or a left parenthesis.",
    remedy: "Start delimiters with other punctuation.",
    bad: "changecom(`REM')REM divnum",
    good: "changecom(`;')dnl\n\
        ; divnum",
    stance: Stance::Open,
    policy: Policy::CommentPrecedence,
    interests: &[Interest::Builtin("changequote"), Interest::Builtin("changecom")],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let for_comments =
        matches!(it.question.topic, Topic::Builtin(id) if it.view.builtins[id].name == "changecom");
    for index in [1, 2] {
        let delimiter = it.argument(index);
        if let Some(&first) = delimiter.first()
            && (continues_word(first) || first == b'(')
        {
            let hides_names = for_comments && index == 1 && starts_word(first);
            it.report_outcome(
                |policies| hides_names.then_some(policies.comment_precedence),
                || format!("the delimiter `{}` starts like a name or a call", excerpt(delimiter)),
            )?;
        }
    }
    Ok(())
}
