//! `--list-rules` and `--explain`.

use super::help::wrap;
use crate::analysis::catalogue::{self, Description};
use crate::analysis::portability::Recipe;
use crate::profile::{Policy, Profile};

/// The sentence that follows the remedy of a rule that has mends.
const FIX_REMARK: &str = " Where the edit is mechanical, `--fix` makes it.";

/// Returns the rule called `name`, or an error message that suggests the most similar name.
pub fn named(name: &str) -> Result<Description, String> {
    let similarity = |known: &&str| {
        let is_part = name.len() > 3 && known.contains(name);
        (100.0 * strsim::normalized_damerau_levenshtein(name, known)) as u32 + if is_part { 50 } else { 0 }
    };
    catalogue::named(name).ok_or_else(|| {
        let nearest =
            catalogue::all().map(|known| known.rule.name).max_by_key(similarity).unwrap_or_default();
        format!("unknown rule `{name}'; did you mean `{nearest}'? --list-rules has them all")
    })
}

/// Returns the text of `--list-rules`.
pub fn list() -> String {
    let line = |Description { rule, is_lint, is_note, .. }| {
        let kind = if is_lint {
            " (lint)"
        } else if is_note {
            " (note)"
        } else {
            ""
        };
        format!("{:<22} {}{}\n", rule.name, rule.title, kind)
    };
    catalogue::all().map(line).collect()
}

/// Returns the text of `--explain` for one rule.
pub fn explain(Description { rule, policies, has_fix, recipes, .. }: Description) -> String {
    let indent = |code: &str| code.lines().map(|line| format!("    {line}\n")).collect::<String>();
    let describe = |policy: Policy| {
        let effects =
            group(Profile::ALL.map(|profile| (profile.name, profile.policies.value(policy).effect)));
        let lines =
            effects.iter().map(|(profiles, effect)| format!("    {}: {effect}\n", profiles.join(", ")));
        format!("Policy {}:\n{}\n", policy.name(), lines.collect::<String>())
    };
    let policies: String = policies.into_iter().map(describe).collect();
    let text = format!(
        "{}: {}\n\n{}\n{policies}{}",
        rule.name,
        rule.title,
        wrap(rule.reason, 0),
        wrap(&[rule.remedy, if has_fix { FIX_REMARK } else { "" }].concat(), 0)
    );
    let recipe = |Recipe { purpose, before, after, .. }: &Recipe| {
        format!("\nTo {purpose}, instead of:\n{}write:\n{}", indent(before), indent(after))
    };
    let recipes: String = recipes.into_iter().map(recipe).collect();
    if rule.bad.is_empty() {
        text
    } else {
        format!("{text}\nBad:\n{}\nGood:\n{}{recipes}", indent(rule.bad), indent(rule.good))
    }
}

/// Groups pairs of a profile's name and an effect by their effect. Returns each effect with its profiles.
pub fn group<'a>(effects: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<(Vec<&'a str>, &'a str)> {
    let mut groups: Vec<(Vec<&str>, &str)> = Vec::new();
    for (profile, effect) in effects {
        match groups.iter_mut().find(|(_, known)| *known == effect) {
            Some((profiles, _)) => profiles.push(profile),
            None => groups.push((vec![profile], effect)),
        }
    }
    groups
}
