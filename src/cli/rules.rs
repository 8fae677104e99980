//! What we tell people about each hazard. A rule is one file in `rules/`: a title, why it matters,
//! what to write instead, a bad example and a good one, with an empty line between each two.

use crate::profile::{Hazard, Policy, Profile, each_hazard};
use crate::text::wrap;

pub struct Rule {
    pub title: &'static str,
    pub reason: &'static str,
    pub remedy: String,
    pub bad: &'static str,
    pub good: &'static str,
}

macro_rules! rule_files {
    ($($Hazard:ident $name:literal $stance:ident $policy:ident)+) => {
        fn rule_file(hazard: Hazard) -> &'static str {
            match hazard { $(Hazard::$Hazard => include_str!(concat!("../analysis/portability/rules/", $name, ".md"))),+ }
        }
    };
}
each_hazard!(rule_files);

impl Rule {
    pub fn of(hazard: Hazard) -> Rule {
        let mut parts = rule_file(hazard).split("\n\n");
        let mut next = || parts.next().unwrap_or_default().trim_end();
        let code = |part: &'static str| part.trim_start_matches("```m4\n").trim_end_matches("```");
        let title = next().trim_start_matches("# ");
        Rule {
            title,
            reason: next(),
            remedy: next().replace('\n', " "),
            bad: code(next()),
            good: code(next()),
        }
    }
}

/// The error suggests the nearest name.
pub fn rule_named(name: &str) -> Result<Hazard, String> {
    let likeness = |hazard: &Hazard| {
        let is_part = name.len() > 3 && hazard.name().contains(name);
        (100.0 * strsim::normalized_damerau_levenshtein(name, hazard.name())) as u32
            + if is_part { 50 } else { 0 }
    };
    match Hazard::ALL.iter().copied().max_by_key(|hazard| (hazard.name() == name, likeness(hazard))) {
        Some(nearest) if nearest.name() == name => Ok(nearest),
        nearest => Err(format!(
            "unknown rule `{name}'; did you mean `{}'? --list-rules has them all",
            nearest.map_or("", Hazard::name)
        )),
    }
}

pub fn list_rules() -> String {
    Hazard::ALL.iter().map(|&hazard| format!("{:<22} {}\n", hazard.name(), Rule::of(hazard).title)).collect()
}

pub fn explain(hazard: Hazard) -> String {
    let rule = Rule::of(hazard);
    let indent = |code: &str| code.lines().map(|line| format!("    {line}\n")).collect::<String>();
    let effects = group(Profile::ALL.map(|profile| (profile.name, effect(hazard.policy(), profile))));
    let effects: String =
        effects.iter().map(|(profiles, effect)| format!("    {}: {effect}\n", profiles.join(", "))).collect();
    let (reason, remedy, policy) = (wrap(rule.reason, 0), wrap(&rule.remedy, 0), hazard.policy().name());
    let (name, title, bad, good) = (hazard.name(), rule.title, indent(rule.bad), indent(rule.good));
    format!("{name}: {title}\n\n{reason}\nPolicy {policy}:\n{effects}\n{remedy}\nBad:\n{bad}\nGood:\n{good}")
}

pub fn effect(policy: Policy, profile: Profile) -> &'static str {
    profile.policies.value(policy).effect
}

/// Gathers the names of profiles that have the same effect.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_file_has_all_its_parts() {
        for &hazard in Hazard::ALL {
            let parts: Vec<_> =
                rule_file(hazard).split("\n\n").map(|part| part.starts_with("```m4\n")).collect();
            assert_eq!(parts, [false, false, false, true, true], "{}", hazard.name());
        }
    }
}
