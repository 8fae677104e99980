use crate::analysis::findings::{At, Collector, Occurrence, Rule};
use crate::analysis::lint::mistakes::is_editable;
use crate::engine::{Link, Outcome, Span, View};

pub const RULE: Rule = Rule {
    name: "lost-diversion",
    title: "`divert(-1)` is never ended, so there is no output",
    reason: "A negative diversion discards all text until the next call of `divert`.",
    remedy: "Call `divert(0)` after the definitions.",
    bad: "divert(-1)define(`x', `1')x",
    good: "divert(-1)define(`x', `1')divert(0)x",
};

/// Follows where the run began to discard its output.
#[derive(Default)]
pub struct Discarding {
    /// The last call that was made while text was not discarded. If it is discarded now, that call is the cause.
    last_call: Option<Span>,
    /// Whether the last call at the top level was of a macro that is text, and its expansion was discarded.
    has_lost_expansion: bool,
}

impl Discarding {
    #[inline]
    pub fn record_call(&mut self, view: &View, link: &Link) {
        if !view.writer.is_discarding() {
            *self = Discarding { last_call: Some(link.name), has_lost_expansion: false };
        } else if link.depth == 0 && view.macros[link.symbol].name() != b"dnl" {
            self.has_lost_expansion = link.is_text;
        }
    }

    /// Reports the call that began the discarding. The run must have ended with no output.
    pub fn report(&self, collector: &mut Collector, view: &View) -> Outcome {
        let Some(call) =
            self.last_call.filter(|call| self.has_lost_expansion && is_editable(view, call.start))
        else {
            return Ok(());
        };
        let describe =
            || "all text is discarded from here to the end, so there is no output".to_owned().into();
        let entry = collector.entry(
            view,
            (&RULE, At::Earlier(&Occurrence::in_source(call, None))),
            &Vec::new,
            describe,
        )?;
        entry.into_iter().for_each(|entry| collector.count(entry, 1));
        Ok(())
    }
}
