use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Site};
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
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
    let Some(args) = inspection.question.about.args else { return Ok(()) };
    for at in memchr::memchr_iter(b'$', text).filter(|at| text.get(at + 1) == Some(&b'{')) {
        inspection.site = Site::argument(args.location, args.passage(2).part(at..at + 2).first_span());
        inspection.report(|| format!("the definition of `{}` contains `${{`", excerpt(name)))?;
    }
    Ok(())
}
