//! Tells the watchers of events that are not questions. [`Watcher`](crate::engine::Watcher) describes each event.

use std::rc::Rc;

use super::reporter::Reporter;
use crate::engine::arguments::Args;
use crate::engine::base::{Location, Outcome};
use crate::engine::macros::Body;
use crate::engine::origins::Passage;
use crate::engine::watch::OpenCall;

impl Reporter<'_, '_> {
    #[inline(always)]
    pub(in crate::engine) fn tell_of_pause<'c>(&mut self, calls: &dyn Fn() -> Vec<OpenCall<'c>>) -> Outcome {
        if !self.watch.needs().pauses {
            return Ok(());
        }
        self.tell_watchers(|watcher, view| watcher.paused(view, calls))
    }

    #[inline(always)]
    pub(in crate::engine) fn tell_of_expansion(&mut self, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        if !self.watch.needs().expansions {
            return Ok(());
        }
        if let Some(body) = body {
            // Watchers look at the parameters of the body, so it must be split by now.
            body.pieces(self.settings.policies().parameters)?;
        }
        self.tell_watchers(|watcher, view| watcher.expanding(view, body, args))
    }

    #[inline(always)]
    pub fn tell_of_choice(&mut self, args: &Args, number: usize) -> Outcome {
        if !self.watch.needs().choices {
            return Ok(());
        }
        self.reborrow().tell_watchers_of_choice(args, number)
    }

    #[inline(never)]
    fn tell_watchers_of_choice(&mut self, args: &Args, number: usize) -> Outcome {
        self.tell_watchers(|watcher, view| watcher.chose(view, args, number))
    }

    pub fn tell_of_definition(&mut self, name: &Passage, text: &Passage) -> Outcome {
        if !self.watch.needs().definitions {
            return Ok(());
        }
        self.tell_watchers(|watcher, view| watcher.defined(view, name, text))
    }

    pub(in crate::engine) fn tell_of_passed_word(
        &mut self,
        word: &Passage,
        next: Option<u8>,
        location: Location,
    ) -> Outcome {
        self.tell_watchers(|watcher, view| watcher.passed_word(view, word, next, location))
    }

    pub(in crate::engine) fn tell_of_comment(&mut self, comment: &Passage) -> Outcome {
        self.tell_watchers(|watcher, view| watcher.comment_in_call(view, comment))
    }

    pub(in crate::engine) fn tell_of_end(&mut self) {
        let _ = self.tell_watchers(|watcher, view| {
            watcher.run_ended(view);
            Ok(())
        });
    }
}
