//! The fast path outside calls. It gathers text, strings and comments in the arena up to the next
//! macro, and outputs them at once.

use super::arguments::Callee;
use super::cursors::{Cursors, LONGEST_RUN};
use super::vectors::{Scan, prose_length};
use super::{Flow, Leave, before_joint, require};
use crate::engine::base::{BLOCK, Outcome};
use crate::engine::calls::Builtins;
use crate::engine::syntax::Class;
use crate::text::{continues_word, looks_like_call};

impl<B: Builtins> Cursors<'_, '_, B> {
    /// For a run that is watched. `SYNC` tells that sync lines are written, and `JOINTS` that the engine minds joints.
    #[inline(always)]
    pub fn pass_text<const SYNC: bool, const JOINTS: bool>(mut self, scan: impl Scan) -> Outcome {
        if let Some(length) = self.with_engine(|engine| engine.rest_of_expansion()) {
            self.stop_after(length);
        }
        while self.pass_token::<SYNC, JOINTS>(scan).is_ok() {}
        self.flush()
    }

    /// The same for any other run, which leaves a short text in the arena for now.
    #[inline(always)]
    pub fn gather_text<const SYNC: bool>(&mut self, scan: impl Scan) -> Flow {
        let before = self.ready().len();
        if SYNC && self.writes_sync_lines() {
            while self.pass_token::<true, false>(scan).is_ok() {}
        } else {
            while self.pass_token::<false, false>(scan).is_ok() {}
        }
        if self.top() > LONGEST_RUN {
            return Ok(self.flush()?);
        }
        require(self.ready().len() < before)
    }

    #[inline(always)]
    fn pass_token<const SYNC: bool, const JOINTS: bool>(&mut self, scan: impl Scan) -> Flow {
        let (class, mut length) = (self.class(0)?, 1);
        if class == Class::Word {
            let (found, has_arguments);
            (length, found, has_arguments) = self.look_up_word(scan)?;
            require(!JOINTS || length < BLOCK)?;
            if let Some((_, symbol)) = found {
                require(!self.engine().is_watched())?;
                if let Some(length) = self.dnl_length(symbol, length) {
                    self.skip_call(length);
                    return Ok(());
                }
                require(!JOINTS && self.callee::<false>(symbol, has_arguments) == Callee::None)?;
            }
        }
        if !SYNC {
            return self.copy_text::<false, JOINTS>(scan, class, length);
        }
        let before = self.top();
        let line = if self.sync_lines().is_at_line_start() { Some(self.copy_directive()?) } else { None };
        let start = self.top();
        self.copy_text::<true, JOINTS>(scan, class, length).inspect_err(|_| self.drop_text_from(before))?;
        let (lines, token) = self.sync_lines_and_text_from(start);
        if let Some(line) = line {
            lines.resume_at(line);
        }
        match (class, token) {
            (Class::Comment, [.., b'\n']) => lines.count_one_line(b'\n'),
            (Class::Quote | Class::Comment | Class::Delimiter, _) => lines.count(token),
            (_, [.., last]) => lines.count_one_line(*last),
            _ => {}
        }
        Ok(())
    }

    /// Copies a string, a comment, or a token of `length` bytes with the prose after it. Under `SYNC`,
    /// prose ends with its line.
    #[inline(always)]
    fn copy_text<const SYNC: bool, const JOINTS: bool>(
        &mut self,
        scan: impl Scan,
        class: Class,
        mut length: usize,
    ) -> Flow {
        let (engine, ready) = (self.engine(), self.ready());
        match class {
            Class::Delimiter | Class::Unusual => return self.copy_delimited(JOINTS),
            Class::Quote => return self.copy_string(scan),
            Class::Comment => {
                let close = engine.syntax.comments().close[0];
                length = 2 + memchr::memchr(close, &ready[1..]).ok_or(Leave::Unusual)?;
            }
            _ if SYNC && ready[0] == b'\n' => {}
            _ => {
                let ([quote, comment], most) = (engine.syntax.stops(), ready.len().min(LONGEST_RUN));
                let stops = [quote, comment, if SYNC { b'\n' } else { quote }];
                let may_be_macro = |first, last, length| engine.symbols.may_have(first, last, length);
                length =
                    prose_length(scan, |offset| self.block(offset).ok(), length..most, stops, may_be_macro);
                if JOINTS {
                    length = before_joint(ready, length)?;
                    if engine.needs().words && !engine.output.is_discarding() {
                        length = self.before_seeming_call(scan, length)?;
                    }
                }
                length += usize::from(SYNC && length < most && ready[length] == b'\n');
            }
        }
        self.copy_many(length)
    }

    /// How much to take of `length` bytes of prose, so as to leave a word that looks like a call to the main loop.
    #[inline(always)]
    fn before_seeming_call(&self, scan: impl Scan, length: usize) -> Flow<usize> {
        // Any such word ends before one of these.
        const ENDS: [u8; 3] = *b"(\n\r";
        let ready = self.ready();
        for first in (0..=length).step_by(BLOCK) {
            let masks = scan.masks(self.block(first)?, ENDS);
            let mut ends = masks.stop & (masks.word << 1 | 1);
            while ends != 0
                && let end = first + ends.trailing_zeros() as usize
                && end <= length
            {
                ends &= ends - 1;
                let start = ready[..end]
                    .iter()
                    .rposition(|&byte| !continues_word(byte))
                    .map_or(0, |before| before + 1);
                let start = start + ready[start..end].iter().take_while(|byte| byte.is_ascii_digit()).count();
                if start < end && looks_like_call(&ready[start..end], ready.get(end).copied()) {
                    return require(start > 0).map(|()| start);
                }
            }
        }
        Ok(length)
    }
}
