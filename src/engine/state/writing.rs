//! Writes to the output and moves diversions, and tells the watchers that follow the text.

use super::Engine;
use crate::engine::base::Outcome;

impl Engine<'_> {
    #[inline(always)]
    pub(in crate::engine) fn tell_of_text(&mut self, text: &[u8]) -> Outcome {
        if self.needs().output && !self.output.is_discarding() {
            self.tell_of_text_in(self.output.current(), text)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn tell_of_text_in(&mut self, diversion: i32, text: &[u8]) -> Outcome {
        self.settle_history(self.input.height());
        let location = self.input.location();
        self.tell(|watcher, view| watcher.wrote(view, diversion, text, location))
    }

    /// Writes text as it is, to the current diversion.
    #[inline(always)]
    pub fn write(&mut self, text: &[u8]) -> Outcome {
        self.tell_of_text(text)?;
        self.output.write(text)
    }

    /// Writes past any diversion, as a shell command does.
    pub fn write_directly(&mut self, text: &[u8]) -> Outcome {
        self.tell_of_text_in(0, text)?;
        self.output.write_directly(text)
    }

    /// Moves a diversion to the current one.
    pub fn undivert(&mut self, number: i32) -> Outcome {
        if number > 0 && number != self.output.current() {
            self.tell(|watcher, view| watcher.undiverted(view, number))?;
        }
        self.output.undivert(number)
    }

    pub fn undivert_all(&mut self) -> Outcome {
        self.output.diverted().into_iter().try_for_each(|(number, _)| self.undivert(number))
    }

    /// Outputs all diverted text, as at the end of the input.
    pub fn write_diversions(&mut self) -> Outcome {
        self.output.divert(0)?;
        self.undivert_all()
    }
}
