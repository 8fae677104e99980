use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject, Topic};
use crate::profile::Policy;

pub const RULE: Rule = Rule {
    name: "builtin-token",
    title: "The `defn` of a builtin is not the whole text of a definition",
    reason: "`defn` of a builtin gives a token, not text. POSIX says only what it does as the whole second \
        argument of `define` or `pushdef`. Elsewhere GNU m4 drops the token or the text beside it, and \
        System V m4 keeps both.",
    remedy: "Give the builtin a second name with `define`, and call that name.",
    bad: "define(`a', `A')define(`both', defn(`a', `divnum'))both",
    good: "define(`a', `A')define(`number', defn(`divnum'))define(`both', `a`'number')both",
    stance: Stance::Open,
    policy: Policy::DefnBuiltins,
    interests: &[Interest::Policy(Policy::DefnBuiltins), Interest::Topic(Topic::DroppedToken)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let Subject::Token(builtin) = it.subject() else { return Ok(()) };
    let name = &it.view.builtins[builtin].name;
    it.report(|| format!("the `defn` of the builtin `{name}` is not the whole text of a definition"))
}
