//! Guards: input that asks `ifdef` about an extension before it uses it.
//!
//! A dialect that takes the other branch never runs what is in this one, or what is defined there.
//! So nothing found there bears on it.

use crate::hash::HashMap;

use crate::engine::{BLOCK, Link, Location, NameUse, Question, Subject, Topic, View};
use crate::profile::Profile;
use crate::text::contains;

/// One bit for each target of a check.
pub type Targets = u64;

#[derive(Default)]
pub struct Guards {
    /// The calls of `ifdef` whose expansions may still be being read, outermost first.
    branches: Vec<Branch>,
    /// For each macro that some targets have another definition of: which.
    macros: HashMap<Vec<u8>, Targets>,
    /// Those that have taken a branch that exits.
    gone: Targets,
}

struct Branch {
    /// What tells its link in the history from any other.
    identity: (u64, Location, [u8; BLOCK]),
    elsewhere: Targets,
}

impl Guards {
    pub fn observe(&mut self, view: &View, question: &Question, own: &Profile, targets: &[Profile]) {
        let Some(args) = question.about.args else { return };
        match (question.topic, question.about.subject) {
            (Topic::Name, Subject::Name(name, definition, NameUse::Tested)) => {
                let Some(native) = definition.native() else { return };
                let has = |profile: &Profile| view.builtins.is_present(native, &profile.policies);
                let elsewhere = targets
                    .iter()
                    .take(64)
                    .rev()
                    .fold(0, |bits, it| bits << 1 | u64::from(has(it) != has(own)));
                self.enter_branch(view, elsewhere);
                let other_branch =
                    if args.is_all_text() { args.get(if has(own) { 3 } else { 2 }) } else { b"" };
                if contains(other_branch, b"m4exit") {
                    self.gone |= elsewhere;
                } else if contains(other_branch, name) && contains(other_branch, b"def") {
                    self.macros.insert(name.to_vec(), elsewhere);
                }
            }
            (Topic::Builtin(id), _) if self.is_active() && args.is_all_text() => {
                match &*view.builtins[id].name {
                    "ifdef" => self.enter_branch(view, self.macros.get(args.get(1)).copied().unwrap_or(0)),
                    "define" | "pushdef" => match self.elsewhere(view, None) & !self.gone {
                        0 => _ = self.macros.remove(args.get(1)),
                        elsewhere if self.macros.len() < MOST_MACROS => {
                            _ = self.macros.insert(args.get(1).to_vec(), elsewhere)
                        }
                        _ => {}
                    },
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn is_active(&self) -> bool {
        !self.branches.is_empty() || !self.macros.is_empty()
    }

    /// The targets that do not get to where the run is, or that do not mean the same by `name`.
    pub fn elsewhere(&mut self, view: &View, name: Option<&[u8]>) -> Targets {
        const NEAREST: usize = 64;
        if !self.is_active() {
            return self.gone;
        }
        self.drop_ended(view);
        let expansions = view.history.links().iter().rev().take(NEAREST).filter(|link| !link.is_open());
        let names = expansions.map(|link| view.symbols[link.symbol].name()).chain(name);
        let by_macro = names.filter_map(|name| self.macros.get(name).copied());
        by_macro
            .chain(self.branches.last().map(|branch| branch.elsewhere))
            .fold(self.gone, |all, some| all | some)
    }

    fn enter_branch(&mut self, view: &View, elsewhere: Targets) {
        let Some(link) = view.history.links().last().filter(|_| elsewhere != 0) else { return };
        self.drop_ended(view);
        let outer = self.branches.last().map_or(0, |outer| outer.elsewhere);
        if elsewhere & !outer != 0 {
            self.branches.push(Branch { identity: identity(link), elsewhere: elsewhere | outer });
        }
    }

    fn drop_ended(&mut self, view: &View) {
        let links = view.history.links();
        let is_live = |branch: &Branch| {
            let place = links.binary_search_by_key(&branch.identity.0, |link| link.depth);
            place.is_ok_and(|place| identity(&links[place]) == branch.identity)
        };
        while self.branches.pop_if(|branch| !is_live(branch)).is_some() {}
    }
}

/// Beyond this many, a guarded definition counts as an unguarded one.
const MOST_MACROS: usize = 10_000;

fn identity(link: &Link) -> (u64, Location, [u8; BLOCK]) {
    (link.depth, link.location, link.after)
}
