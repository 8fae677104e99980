//! Recognises guards: input that tests for an extension with `ifdef` before it uses the extension.
//!
//! A target that takes the other branch of the `ifdef` never runs the code in this branch, nor the macros
//! that are defined in it. So a hazard in that code does not affect that target, and the target is called
//! excluded.

use super::branches::OtherBranch;
use crate::engine::{Name, NameUse, Question, Subject, Topic, View};
use crate::hash::HashMap;
use crate::profile::Profile;

/// A set of the targets of a check. Bit N is set if the set has the target at index N.
pub type Targets = u64;

/// How many targets a [`Targets`] can hold. Guards are ignored for any further ones.
pub const MAX_TARGETS: usize = Targets::BITS as usize;

/// Tracks which targets would skip the code that is running.
#[derive(Default)]
pub struct Guards {
    /// The guarding calls of `ifdef` whose expansions may not have been read to the end, outermost first.
    branches: Vec<Branch>,
    /// For each macro name, the targets in which that macro would have another definition, or none.
    macros: HashMap<Vec<u8>, Targets>,
    /// The targets that would have exited by now, because their branch of an `ifdef` calls `m4exit`.
    exited: Targets,
}

/// The expansion of one guarding call of `ifdef`.
struct Branch {
    /// The number of the call among all calls of the run.
    call: u64,
    /// The targets that skip this branch, or a branch around it.
    excluded: Targets,
}

impl Guards {
    /// Updates the guards if a question comes from `ifdef`, `define` or `pushdef`. `own` is the running
    /// profile.
    pub fn observe(&mut self, view: &View, question: &Question, own: &Profile, targets: &[Profile]) {
        let Some(args) = question.about.args else { return };
        match (question.topic, question.about.subject) {
            (Topic::Name, Subject::Name(name, definition, NameUse::Tested)) => {
                let Some(native) = definition.native() else { return };
                let has = |profile: &Profile| view.builtins.is_present(native, &profile.policies);
                let excluded = select(targets, |target| has(target) != has(own));
                self.enter_branch(view, excluded);
                if excluded == 0 {
                    return;
                }
                let other_branch = OtherBranch::of(view, args, definition);
                if other_branch.exit.is_some() {
                    self.exited |= excluded;
                } else if other_branch.defines_name {
                    self.macros.insert(name.to_vec(), excluded);
                }
            }
            (Topic::Builtin(id), _) if self.is_active() && args.is_all_text() => {
                match &*view.builtins[id].name {
                    "ifdef" => self.enter_branch(view, self.macros.get(args.get(1)).copied().unwrap_or(0)),
                    "define" | "pushdef" => match self.excluded_targets(view, None) & !self.exited {
                        0 => _ = self.macros.remove(args.get(1)),
                        excluded if self.macros.len() < MAX_MACROS => {
                            _ = self.macros.insert(args.get(1).to_vec(), excluded)
                        }
                        _ => {}
                    },
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// Returns whether any guarded branch or guarded macro is being tracked.
    fn is_active(&self) -> bool {
        !self.branches.is_empty() || !self.macros.is_empty()
    }

    /// Returns the targets that would not reach the current point of the run, or in which the macro `name`
    /// would have another definition.
    pub fn excluded_targets(&mut self, view: &View, name: Option<&[u8]>) -> Targets {
        const MAX_CALLS_SEARCHED: usize = 64;
        if !self.is_active() {
            return self.exited;
        }
        self.drop_ended(view);
        let expansions =
            view.history.links().iter().rev().take(MAX_CALLS_SEARCHED).filter(|link| !link.is_open());
        let names = expansions.map(|link| view.macros[link.symbol].name()).chain(name);
        let by_macro = names.filter_map(|name| self.macros.get(name).copied());
        by_macro
            .chain(self.branches.last().map(|branch| branch.excluded))
            .fold(self.exited, |all, some| all | some)
    }

    /// Returns the targets that have exited, or in which the macro `name` would have another definition or none.
    pub fn targets_without(&self, name: &[u8]) -> Targets {
        self.exited | self.macros.get(name).copied().unwrap_or(0)
    }

    /// Returns the targets that do not take the branch of an `ifdef` in which `name` `is_defined`, or is not.
    pub fn targets_not_taking(
        &self,
        view: &View,
        (name, is_defined): (&[u8], bool),
        targets: &[Profile],
    ) -> Targets {
        match view.macros.definition(Name::new(name)).native() {
            Some(native) => {
                select(targets, |target| view.builtins.is_present(native, &target.policies) != is_defined)
            }
            None if is_defined => self.targets_without(name),
            None => 0,
        }
    }

    /// Records that the `excluded` targets skip the expansion of the innermost call, which is an `ifdef`.
    fn enter_branch(&mut self, view: &View, excluded: Targets) {
        let Some(link) = view.history.links().last().filter(|_| excluded != 0) else { return };
        self.drop_ended(view);
        let outer = self.branches.last().map_or(0, |outer| outer.excluded);
        if excluded & !outer != 0 {
            self.branches.push(Branch { call: link.number, excluded: excluded | outer });
        }
    }

    /// Forgets the branches whose calls have left the call history.
    fn drop_ended(&mut self, view: &View) {
        let links = view.history.links();
        let is_live = |branch: &Branch| links.binary_search_by_key(&branch.call, |link| link.number).is_ok();
        while self.branches.pop_if(|branch| !is_live(branch)).is_some() {}
    }
}

/// Returns the set of the `targets` for which `is_member` is true.
fn select(targets: &[Profile], is_member: impl Fn(&Profile) -> bool) -> Targets {
    let members = targets.iter().take(MAX_TARGETS).enumerate().filter(|(_, target)| is_member(target));
    members.fold(0, |set, (index, _)| set | 1 << index)
}

/// The maximum number of guarded macros that are tracked. Any further one is treated as unguarded.
const MAX_MACROS: usize = 10_000;
