//! The work of builtins that options and frozen files do too, with no call in the input.

use super::call::Call;
use super::state::State;
use super::{definitions, diversions, sequences, table};
use crate::engine::{Args, Definition, Engine, Location, Mark, Name, Outcome, Subject};
use crate::profile::{OptionBuiltins, Policy};

/// Defines a macro, as `-D` does.
pub fn define_text(engine: &mut Engine, state: &mut State, name: &[u8], text: &[u8]) -> Outcome {
    outside_input(engine, state, Location::NOWHERE, |call| {
        if !may_option_change(call, name)? || !definitions::check_name(call, name, Some(text))? {
            return Ok(());
        }
        let symbol = call.macros_mut().intern(Name::new(name))?;
        let origins = call.origins_of_option(name)?;
        call.macros_mut().replace_with_text(symbol, text, origins)?;
        sequences::check(call, name, text)
    })
}

/// Defines a macro that expands to exactly `text`, as `--define-literal` does.
pub fn define_literal(engine: &mut Engine, state: &mut State, name: &[u8], text: &[u8]) -> Outcome {
    outside_input(engine, state, Location::NOWHERE, |call| {
        let symbol = call.macros_mut().intern(Name::new(name))?;
        let mark = (!text.is_empty()).then_some((0, Mark::Literal(text.len() as u32)));
        let origins = call.origins_of_option(name)?;
        let definition = call.macros_mut().text_definition(text, mark.as_slice(), origins)?;
        call.macros_mut().replace(symbol, definition);
        Ok(())
    })
}

/// Defines the name of the builtin that a program has added with this index.
pub fn define_custom(engine: &mut Engine, state: &State, index: usize) -> Outcome {
    let symbol = engine.macros.intern(Name::new(state.custom[index].name.as_bytes()))?;
    engine.macros.replace(symbol, Definition::Builtin { id: table::id_of_custom(index), native: false });
    Ok(())
}

/// Drops every definition of a name, as `-U` does.
pub fn undefine_name(engine: &mut Engine, state: &mut State, name: &[u8]) -> Outcome {
    outside_input(engine, state, Location::NOWHERE, |call| {
        if may_option_change(call, name)? { definitions::remove(call, Name::new(name), true) } else { Ok(()) }
    })
}

/// Starts to look for a pattern in each new definition, as `--warn-macro-sequence` does.
pub fn set_macro_sequence(engine: &mut Engine, state: &mut State, pattern: &[u8]) -> Outcome {
    outside_input(engine, state, Location::NOWHERE, |call| sequences::set_pattern(call, pattern))
}

/// Applies `--warn-macro-sequence` to the definition at `location` in a frozen file.
pub fn check_sequences_of_frozen(
    engine: &mut Engine,
    state: &mut State,
    [name, text]: [&[u8]; 2],
    location: Location,
) -> Outcome {
    outside_input(engine, state, location, |call| sequences::check(call, name, text))
}

/// Switches to the diversion that a frozen file names at `location`.
pub fn divert_for_frozen(engine: &mut Engine, state: &mut State, number: i32, location: Location) -> Outcome {
    outside_input(engine, state, location, |call| diversions::divert_to(call, number))
}

fn outside_input(
    engine: &mut Engine,
    state: &mut State,
    location: Location,
    work: impl FnOnce(&mut Call) -> Outcome,
) -> Outcome {
    work(&mut Call::outside_input(engine, &Args::none(location), state))
}

/// Whether an option may change the definition of a name. Some dialects ignore options that name a builtin.
fn may_option_change(call: &mut Call, name: &[u8]) -> Outcome<bool> {
    let Some(native) = call.macros().definition(Name::new(name)).native() else { return Ok(true) };
    let builtins = call.macros().builtins().clone();
    call.ask_combined(Policy::OptionBuiltins, Subject::Text(name), |policies| {
        policies.option_builtins == OptionBuiltins::Change || !builtins.is_present(native, policies)
    })
}
