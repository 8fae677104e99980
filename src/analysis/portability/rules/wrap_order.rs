use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;

pub const RULE: Rule = Rule {
    name: "wrap-order",
    title: "Several pieces of wrapped text",
    reason: "GNU m4 reads the text saved by `m4wrap` last in, first out. POSIX and System V m4 read it \
        first in, first out.",
    remedy: "Call `m4wrap` once, with a macro to which each piece is added.",
    bad: "m4wrap(`one ')m4wrap(`two ')",
    good: "m4wrap(`at_end')define(`at_end', `one ')define(`at_end', defn(`at_end')`two ')",
    stance: Stance::Disputed,
    policy: Policy::WrapOrder,
    interests: &[Interest::Builtin("m4wrap"), Interest::Policy(Policy::WrapOrder)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    if let Subject::Number(count) = it.subject() {
        return it
            .report_suspect(|| format!("{count} pieces of wrapped text are read in an order that varies"));
    }
    // The call that saves a second piece is to blame, if the order turns out to matter.
    if it.view.wrapped.count() == 1 {
        it.suspect();
    }
    Ok(())
}
