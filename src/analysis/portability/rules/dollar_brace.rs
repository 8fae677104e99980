use super::{Inspection, Interest, Rule, RuleText, Stance};
use crate::engine::{Outcome, Site};
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    text: RuleText {
        name: "dollar-brace",
        title: "A definition contains `${`",
        reason: "POSIX reserves `${` in a definition for extensions such as `${10}`. It is plain text in \
            all our profiles, but need not be in another m4.",
        remedy: "Put an empty pair of quotes between the `$` and the `{`.",
        bad: "define(`home', `${HOME}')home",
        good: "define(`home', `$`'{HOME}')home",
    },
    stance: Stance::Open,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Builtin("define"), Interest::Builtin("pushdef")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (name, text) = (inspection.argument(1), inspection.argument(2));
    let Some(at) = memchr::memchr_iter(b'$', text).find(|at| text.get(at + 1) == Some(&b'{')) else {
        return Ok(());
    };
    inspection.site = Site::text(inspection.site.location, &text[at..], 2);
    inspection.report(|| format!("the definition of `{}` contains `${{`", excerpt(name)))
}
