//! `--warn-macro-sequence`, which looks for a pattern in each new definition.

use super::{Call, State, patterns};
use crate::engine::{Engine, Location, Outcome};
use crate::text::bytes;

/// What it looks for unless told otherwise: `${...}`, and parameters of several digits.
pub const DEFAULT_MACRO_SEQUENCE: &[u8] = br"\$\({[^}]*}\|[0-9][0-9]+\)";

impl State {
    pub fn watch_for_sequence(&mut self, engine: &mut Engine, source: &[u8]) -> Outcome {
        if let Err(reason) = self.compile(engine, source, b"")? {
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
        let Ok(compiled) = self.compile(engine, &source, text)? else { return Ok(()) };
        let mut matcher = compiled.matcher(text);
        let mut from = 0;
        while let Some(found) = patterns::find(engine, &mut matcher, from, location)? {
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
