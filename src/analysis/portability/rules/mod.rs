//! Every rule: one file each, with its text and its code.

mod bare_builtin;
mod builtin_test;
mod builtin_token;
mod define_over_stack;
mod delimiter_start;
mod diversion_number;
mod dollar_brace;
mod dumpdef_format;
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
mod exit_pending;
mod file_boundary;
mod gnu_builtin;
mod long_delimiter;
mod macro_name;
mod maketemp;
mod mkstemp;
mod multi_digit_parameter;
mod multibyte_text;
mod non_numeric;
mod platform_macro;
mod platform_test;
mod radix_digits;
mod redefined_in_call;
mod search_path;
mod self_definition;
mod trace_scope;
mod translit_range;
mod translit_repeat;
mod undivert_file;
mod wrap_arguments;
mod wrap_order;

use super::inspection::Inspection;
use super::rule::{Interest, Rule, Stance};

/// In the order of their names.
pub const WRITTEN: &[Rule] = &[
    bare_builtin::RULE,
    builtin_test::RULE,
    builtin_token::RULE,
    define_over_stack::RULE,
    delimiter_start::RULE,
    diversion_number::RULE,
    dollar_brace::RULE,
    dumpdef_format::RULE,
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
    exit_pending::RULE,
    file_boundary::RULE,
    gnu_builtin::RULE,
    long_delimiter::RULE,
    macro_name::RULE,
    maketemp::RULE,
    mkstemp::RULE,
    multi_digit_parameter::RULE,
    multibyte_text::RULE,
    non_numeric::RULE,
    platform_macro::RULE,
    platform_test::RULE,
    radix_digits::RULE,
    redefined_in_call::RULE,
    search_path::RULE,
    self_definition::RULE,
    trace_scope::RULE,
    translit_range::RULE,
    translit_repeat::RULE,
    undivert_file::RULE,
    wrap_arguments::RULE,
    wrap_order::RULE,
];
