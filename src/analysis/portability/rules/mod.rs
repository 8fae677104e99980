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
mod negative_substr;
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
mod short_ifelse;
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

use super::detector::{Detector, Interest};
use super::hazard::Stance;
use super::inspection::Inspection;
use crate::analysis::findings::Rule;
use crate::profile::Policy;

/// The detectors in this folder, sorted by the names of their rules.
const DETECTORS: &[Detector] = &[
    bare_builtin::DETECTOR,
    bsd_builtin::DETECTOR,
    builtin_name::DETECTOR,
    builtin_test::DETECTOR,
    builtin_token::DETECTOR,
    capacity::DETECTOR,
    crash::DETECTOR,
    define_over_stack::DETECTOR,
    delimiter_start::DETECTOR,
    diversion_number::DETECTOR,
    dollar_brace::DETECTOR,
    dollar_hash::DETECTOR,
    dumpdef_format::DETECTOR,
    empty_call::DETECTOR,
    empty_delimiter::DETECTOR,
    empty_index::DETECTOR,
    error_status::DETECTOR,
    errprint_arguments::DETECTOR,
    eval_equals::DETECTOR,
    eval_extension::DETECTOR,
    eval_overflow::DETECTOR,
    eval_precedence::DETECTOR,
    eval_radix::DETECTOR,
    eval_shift::DETECTOR,
    eval_short_circuit::DETECTOR,
    eval_width::DETECTOR,
    excess_arguments::DETECTOR,
    exit_pending::DETECTOR,
    file_boundary::DETECTOR,
    format_conversion::DETECTOR,
    gnu_builtin::DETECTOR,
    include_directory::DETECTOR,
    incr_overflow::DETECTOR,
    line_number::DETECTOR,
    lone_argument::DETECTOR,
    long_delimiter::DETECTOR,
    macro_name::DETECTOR,
    maketemp::DETECTOR,
    mkstemp::DETECTOR,
    multi_digit_parameter::DETECTOR,
    multibyte_text::DETECTOR,
    negative_substr::DETECTOR,
    non_numeric::DETECTOR,
    option::DETECTOR,
    option_effect::DETECTOR,
    pattern_syntax::DETECTOR,
    platform_macro::DETECTOR,
    platform_test::DETECTOR,
    radix_digits::DETECTOR,
    redefined_in_call::DETECTOR,
    search_path::DETECTOR,
    self_definition::DETECTOR,
    shell_dash::DETECTOR,
    short_ifelse::DETECTOR,
    short_template::DETECTOR,
    sysval::DETECTOR,
    trace_scope::DETECTOR,
    translit_range::DETECTOR,
    translit_repeat::DETECTOR,
    undivert_current::DETECTOR,
    undivert_file::DETECTOR,
    wrap_arguments::DETECTOR,
    wrap_order::DETECTOR,
];

/// Returns every detector: those in this folder, and then the default ones.
pub fn all_detectors() -> &'static [Detector] {
    static ALL: LazyLock<Vec<Detector>> = LazyLock::new(|| with_defaults(DETECTORS));
    &ALL
}

/// Returns `detectors` with a default one added for each policy that none of them covers, so that no difference
/// goes unreported.
fn with_defaults(detectors: &[Detector]) -> Vec<Detector> {
    let is_covered = |policy| detectors.iter().flat_map(Detector::policies).any(|covered| covered == policy);
    let uncovered = Policy::ALL.iter().copied().filter(|&policy| !is_covered(policy));
    detectors.iter().copied().chain(uncovered.map(default_detector)).collect()
}

/// Returns a detector whose rule is named after `policy`, and that reports a hazard each time the policy is asked.
fn default_detector(policy: Policy) -> Detector {
    Detector {
        rule: Rule {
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
        let others: Vec<_> =
            DETECTORS.iter().copied().filter(|other| other.policy != Policy::EmptyIndex).collect();
        let all = with_defaults(&others);
        let [added] = &all[others.len()..] else { panic!("one rule is added") };
        assert!(
            added.rule.name == "empty-index" && added.interests == [Interest::Policy(Policy::EmptyIndex)]
        );
    }
}
