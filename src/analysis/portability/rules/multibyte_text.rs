use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "multibyte-text",
        title: "Counting characters that are not ASCII, or a name right after such a character",
        reason: "POSIX requires `len`, `index`, `substr` and `translit` to count the characters of the \
            locale. GNU m4 and BSD m4 count bytes. The System V m4 of Heirloom counts bytes too, but it \
            never splits a character, and it does not recognise a name that follows a letter such as `é`. \
            The m4 of illumos counts characters.",
        remedy: "Run m4 with `LC_ALL=C`, or keep such text away from these builtins. Put empty quotes \
            before such a name.",
        bad: "len(`café')",
        good: "len(`cafe')",
    },
    stance: Stance::Defined,
    policy: Policy::Characters,
    interests: &[Interest::Policy(Policy::Characters), Interest::Policy(Policy::WordStart)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    if inspection.policy == Policy::WordStart {
        let name = inspection.text();
        inspection.stance = Stance::Settled;
        return inspection
            .report(|| format!("`{}` comes right after a letter that is not ASCII", excerpt(name)));
    }
    let name = inspection.argument(0);
    inspection.report(|| format!("`{}` is given characters of more than one byte", excerpt(name)))
}
