//! Every portability rule. Each is one file, with its documentation and its code.

mod bare_builtin;
mod bsd_builtin;
mod builtin_name;
mod builtin_test;
mod builtin_token;
mod capacity;
mod crash;
mod define_over_stack;
mod delimiter_start;
mod diversion_number;
mod dollar_brace;
mod dollar_hash;
mod dumpdef_format;
mod empty_call;
mod empty_delimiter;
mod empty_index;
mod error_status;
mod errprint_arguments;
mod eval_equals;
mod eval_extension;
mod eval_overflow;
mod eval_precedence;
mod eval_radix;
mod eval_shift;
mod eval_short_circuit;
mod eval_width;
mod excess_arguments;
mod exit_pending;
mod file_boundary;
mod format_conversion;
mod gnu_builtin;
mod include_directory;
mod incr_overflow;
mod line_number;
mod lone_argument;
mod long_delimiter;
mod macro_name;
mod maketemp;
mod mkstemp;
mod multi_digit_parameter;
mod multibyte_text;
mod non_numeric;
mod option;
mod option_effect;
mod pattern_syntax;
mod platform_macro;
mod platform_test;
mod radix_digits;
mod redefined_in_call;
mod search_path;
mod self_definition;
mod shell_dash;
mod short_template;
mod sysval;
mod trace_scope;
mod translit_range;
mod translit_repeat;
mod undivert_current;
mod undivert_file;
mod wrap_arguments;
mod wrap_order;

use std::sync::LazyLock;

use super::hazard::Stance;
use super::inspection::Inspection;
use super::rule::{Interest, Rule};
use crate::analysis::rule_text::RuleText;
use crate::profile::Policy;

/// The rules in this folder, sorted by name.
const RULES: &[Rule] = &[
    bare_builtin::RULE,
    bsd_builtin::RULE,
    builtin_name::RULE,
    builtin_test::RULE,
    builtin_token::RULE,
    capacity::RULE,
    crash::RULE,
    define_over_stack::RULE,
    delimiter_start::RULE,
    diversion_number::RULE,
    dollar_brace::RULE,
    dollar_hash::RULE,
    dumpdef_format::RULE,
    empty_call::RULE,
    empty_delimiter::RULE,
    empty_index::RULE,
    error_status::RULE,
    errprint_arguments::RULE,
    eval_equals::RULE,
    eval_extension::RULE,
    eval_overflow::RULE,
    eval_precedence::RULE,
    eval_radix::RULE,
    eval_shift::RULE,
    eval_short_circuit::RULE,
    eval_width::RULE,
    excess_arguments::RULE,
    exit_pending::RULE,
    file_boundary::RULE,
    format_conversion::RULE,
    gnu_builtin::RULE,
    include_directory::RULE,
    incr_overflow::RULE,
    line_number::RULE,
    lone_argument::RULE,
    long_delimiter::RULE,
    macro_name::RULE,
    maketemp::RULE,
    mkstemp::RULE,
    multi_digit_parameter::RULE,
    multibyte_text::RULE,
    non_numeric::RULE,
    option::RULE,
    option_effect::RULE,
    pattern_syntax::RULE,
    platform_macro::RULE,
    platform_test::RULE,
    radix_digits::RULE,
    redefined_in_call::RULE,
    search_path::RULE,
    self_definition::RULE,
    shell_dash::RULE,
    short_template::RULE,
    sysval::RULE,
    trace_scope::RULE,
    translit_range::RULE,
    translit_repeat::RULE,
    undivert_current::RULE,
    undivert_file::RULE,
    wrap_arguments::RULE,
    wrap_order::RULE,
];

/// Returns every portability rule: those in this folder, and then the default rules.
pub fn all_rules() -> &'static [Rule] {
    static ALL: LazyLock<Vec<Rule>> = LazyLock::new(|| with_default_rules(RULES));
    &ALL
}

/// Returns `rules` with a default rule added for each policy that none of them covers, so that no difference
/// goes unreported.
fn with_default_rules(rules: &[Rule]) -> Vec<Rule> {
    let has_rule = |policy| rules.iter().flat_map(Rule::policies).any(|covered| covered == policy);
    let uncovered = Policy::ALL.iter().copied().filter(|&policy| !has_rule(policy));
    rules.iter().copied().chain(uncovered.map(default_rule)).collect()
}

/// Returns a rule that is named after `policy`, and that reports a hazard each time the policy is asked.
fn default_rule(policy: Policy) -> Rule {
    Rule {
        text: RuleText {
            name: policy.name(),
            title: policy.about(),
            reason: "Dialects differ on this.",
            remedy: "Write the input so that it does not depend on this.",
            bad: "",
            good: "",
        },
        stance: Stance::Settled,
        policy,
        interests: vec![Interest::Policy(policy)].leak(),
        inspect: |inspection| inspection.report(|| "dialects treat this differently".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_policy_without_a_rule_gets_one() {
        let others: Vec<_> = RULES.iter().copied().filter(|rule| rule.policy != Policy::EmptyIndex).collect();
        let rules = with_default_rules(&others);
        let [added] = &rules[others.len()..] else { panic!("one rule is added") };
        assert!(
            added.text.name == "empty-index" && added.interests == [Interest::Policy(Policy::EmptyIndex)]
        );
    }
}
