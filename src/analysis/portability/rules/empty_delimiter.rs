use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Topic};
use crate::profile::Policy;

pub const RULE: Rule = Rule {
    name: "empty-delimiter",
    title: "A delimiter is missing or empty",
    reason: "With no closing quote, GNU m4 takes `'`, System V m4 repeats the opening quote and BSD m4 takes \
        a newline. With an empty one, only GNU m4 ever closes a string. On macOS and the BSDs, a comment \
        with an empty end never ends. POSIX leaves every empty delimiter open.",
    remedy: "Give both delimiters, or call the builtin with no arguments at all.",
    bad: "changequote([)[text'",
    good: "changequote([, ])[text]",
    stance: Stance::Open,
    policy: Policy::EmptyCloseQuote,
    interests: &[
        Interest::Policy(Policy::EmptyCloseQuote),
        Interest::Policy(Policy::EmptyCloseComment),
        Interest::Builtin("changequote"),
        Interest::Builtin("changecom"),
    ],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let kind = match it.question.topic {
        Topic::Policy(Policy::EmptyCloseQuote) => "closing quote is missing or empty",
        Topic::Policy(_) => "end of a comment is empty",
        _ if it.argument_count() == 0 || !it.argument(1).is_empty() => return Ok(()),
        Topic::Builtin(id) if it.view.builtins[id].name == "changecom" => {
            it.policy = Policy::PortabilityWarnings;
            "start of a comment is empty"
        }
        _ if it.argument(2).is_empty() => return Ok(()),
        _ => "opening quote is empty",
    };
    it.report(|| format!("the {kind}"))
}
