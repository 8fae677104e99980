use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Topic};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "empty-delimiter",
        title: "A delimiter is missing or empty",
        reason: "If the closing quote is missing, GNU m4 uses `'`, System V m4 repeats the opening quote, \
            and BSD m4 uses a newline. If the closing quote is empty, only GNU m4 ever closes a string. On \
            macOS and the BSDs, a comment with an empty closing delimiter never ends. POSIX leaves the \
            effect of any empty delimiter unspecified.",
        remedy: "Give both delimiters, or call the builtin with no arguments at all.",
        bad: "changequote([)[text'",
        good: "changequote([, ])[text]",
    },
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

fn inspect(inspection: &mut Inspection) -> Outcome {
    let kind = match inspection.question.topic {
        Topic::Policy(Policy::EmptyCloseQuote) => "closing quote is missing or empty",
        Topic::Policy(_) => "end of a comment is empty",
        _ if inspection.argument_count() == 0 || !inspection.argument(1).is_empty() => return Ok(()),
        Topic::Builtin(id) if inspection.view.builtins[id].name == "changecom" => {
            inspection.policy = Policy::PortabilityWarnings;
            "start of a comment is empty"
        }
        _ if inspection.argument(2).is_empty() => return Ok(()),
        _ => "opening quote is empty",
    };
    inspection.report(|| format!("the {kind}"))
}
