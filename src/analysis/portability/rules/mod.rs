//! Every rule: one file each, with its text and its code.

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

use super::inspection::Inspection;
use super::rule::{Interest, Rule, Stance};

/// In the order of their names.
pub const WRITTEN: &[Rule] = &[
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
