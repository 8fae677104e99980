//! `--warn-macro-sequence`, which looks for a pattern in each new definition.

use super::{Call, State, patterns};
use crate::engine::{Engine, Location, Outcome};
use crate::languages::pattern::MEMORY_PER_BYTE;
use crate::profile::Patterns;
use crate::text::bytes;

/// What it looks for unless told otherwise: `${...}`, and parameters of several digits.
pub const DEFAULT_MACRO_SEQUENCE: &[u8] = br"\$\({[^}]*}\|[0-9][0-9]+\)";

impl State {
    pub fn watch_for_sequence(&mut self, engine: &mut Engine, source: &[u8]) -> Outcome {
        engine.budget.charge(source.len().saturating_mul(MEMORY_PER_BYTE))?;
        let multibyte = !source.is_ascii() && engine.host.utf8().is_some();
        if let Err(reason) = self.patterns.get(source, Patterns::Emacs, multibyte) {
            let message = bytes!("--warn-macro-sequence: bad regular expression `", source, "': ", reason);
            return Err(engine.fatal(Location::NOWHERE, &message));
        }
        self.macro_sequence = Some(source.into());
        Ok(())
    }

    /// Warns of each match in the new definition of `name`.
    pub fn check_sequences(
        &mut self,
        engine: &mut Engine,
        name: &[u8],
        text: &[u8],
        location: Location,
    ) -> Outcome {
        let Some(source) = self.macro_sequence.clone() else { return Ok(()) };
        let locale = if source.is_ascii() && text.is_ascii() { None } else { engine.host.utf8().cloned() };
        let Ok(pattern) = self.patterns.get(&source, Patterns::Emacs, locale.is_some()) else {
            return Ok(());
        };
        let mut matcher =
            pattern.matcher(text, locale.as_deref().map(|it| it as _), patterns::limits(engine));
        let mut from = 0;
        while let Some(found) =
            matcher.find(from).map_err(|limit| patterns::refuse(engine, limit, location))?
        {
            from = found.end + usize::from(found.is_empty());
            if !found.is_empty() {
                let message =
                    bytes!("Warning: definition of `", name, "' contains sequence `", text[found], "'");
                engine.warn(location, &message)?;
            }
        }
        Ok(())
    }
}

impl Call<'_, '_> {
    /// Checks the definition that `define` or `pushdef` has just made.
    #[inline(always)]
    pub fn check_sequences(&mut self) -> Outcome {
        if self.state.macro_sequence.is_none() {
            return Ok(());
        }
        let [name, text] = self.arguments();
        self.state.check_sequences(self.engine, name, text, self.args.location)
    }
}
