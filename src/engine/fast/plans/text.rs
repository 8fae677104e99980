//! Moves the text of a plan and of its arguments: to the arena, with any sync lines, or onto the input.

use std::hint::cold_path;

use super::running::Running;
use super::{Ahead, Op, Plan, Stretch, Token};
use crate::engine::base::{BLOCK, Block, Outcome, block};
use crate::engine::fast::cursors::{Cursors, Slots};
use crate::engine::fast::vectors::Scan;
use crate::engine::state::Engine;

impl<B> Cursors<'_, '_, B> {
    #[inline(always)]
    pub(super) fn add_text<const SYNC: bool>(
        &mut self,
        scan: impl Scan,
        plan: &Plan,
        op: &Op,
        start: &mut usize,
    ) -> Outcome {
        if SYNC && op.token != Token::Inner && self.writes_sync_lines() {
            return self.add_token(scan, plan, op, start);
        }
        self.append_stretch(plan, op.text);
        Ok(())
    }

    /// The caller has seen that the bounds have room for them.
    #[inline(always)]
    pub(super) fn add_pieces(&mut self, running: &Running, pieces: Stretch) -> Slots {
        // SAFETY: the texts are padded, and the plan has its room.
        unsafe { self.add_slots(running.texts(pieces.range())) }
    }

    /// Adds an argument with the text around it, if that makes one word which is no macro.
    #[inline(always)]
    pub(super) fn add_plain_word<const SYNC: bool>(
        &mut self,
        scan: impl Scan,
        running: &Running,
        [before, after]: [Stretch; 2],
        mut argument: u8,
    ) -> bool {
        if argument == Ahead::LIST && running.count() <= 1 {
            argument = 1;
        }
        if argument == Ahead::LIST
            || running.range(argument).len() >= BLOCK
            || SYNC && self.writes_sync_lines() && self.sync_lines().is_at_line_start()
        {
            return false;
        }
        let is_alone = before.range().is_empty() && after.range().is_empty();
        if is_alone {
            return is_plain_word(
                scan,
                self.engine(),
                running.block_of(argument),
                running.range(argument).len(),
            ) && self.append_argument(running, argument);
        }
        let start = self.top();
        self.append_stretch(running.plan(), before);
        self.append_argument(running, argument);
        self.append_stretch(running.plan(), after);
        let is_plain = is_plain_word(scan, self.engine(), self.block_in_arena(start), self.top() - start);
        if !is_plain {
            self.drop_text_from(start);
        }
        is_plain
    }

    #[inline(always)]
    pub(super) fn append_stretch(&mut self, plan: &Plan, stretch: Stretch) {
        // SAFETY: a stretch lies in the text of its plan, which is padded. The plan has its room.
        unsafe { self.append(plan.text.as_ptr(), stretch.range()) }
    }

    #[inline(always)]
    pub(super) fn append_argument(&mut self, args: &Running, index: u8) -> bool {
        // SAFETY: the arguments are in order, and padded. The plan has its room.
        unsafe { self.append(args.source(), args.range(index)) };
        true
    }

    #[inline(always)]
    pub(super) fn append_count(&mut self, args: &Running) -> bool {
        self.append_few(&[b'1', b'0' + args.count() % 10][usize::from(args.count() < 10)..])
    }

    #[inline(always)]
    pub(super) fn append_list(&mut self, args: &Running, [open, close]: [&[u8]; 2]) -> bool {
        for index in 1..args.count() + 1 {
            self.append_few(&b","[..usize::from(index > 1)]);
            self.append_few(open);
            self.append_argument(args, index);
            self.append_few(close);
        }
        true
    }

    /// Reads `$@` in a call.
    #[inline(always)]
    pub(super) fn read_list(&mut self, args: &Running) -> bool {
        if self.is_outside_calls() || !self.has_bounds_room(args.count().into()) {
            return false;
        } else if self.argument().parentheses > 0 {
            return self.append_list(args, [&[]; 2]);
        }
        for index in 1..args.count() + 1 {
            if index > 1 {
                self.begin_argument(self.engine().input.text_location());
            }
            self.append_argument(args, index);
        }
        true
    }

    #[inline(always)]
    pub(super) fn push_stretch(&mut self, plan: &Plan, stretch: Stretch) {
        if stretch.start != stretch.end {
            // SAFETY: a stretch lies in the text of its plan, which is padded.
            unsafe { self.push(plan.text.as_ptr(), stretch.range()) }
        }
    }

    /// Pushes one argument, or all with commas between.
    #[inline(always)]
    pub(super) fn push_arguments(&mut self, args: &Running, argument: u8) {
        let (first, mut last) =
            if argument == Ahead::LIST { (1, args.count().max(1)) } else { (argument, argument) };
        loop {
            // SAFETY: the arguments are in order and padded, and so is the comma.
            unsafe {
                self.push(args.source(), args.range(last));
                if last == first {
                    return;
                }
                self.push([b','; BLOCK].as_ptr(), BLOCK - 1..BLOCK);
            }
            last -= 1;
        }
    }

    /// Adds tokens that do nothing here but open and close `parentheses`, if that is usual.
    #[inline(always)]
    pub(super) fn add_as_text<const SYNC: bool>(
        &mut self,
        plan: &Plan,
        written: Stretch,
        parentheses: isize,
    ) -> bool {
        cold_path();
        if SYNC && self.writes_sync_lines() {
            let has_newline =
                || plan.text[written.range()].iter().fold(false, |found, &byte| found | (byte == b'\n'));
            if self.sync_lines().is_at_line_start() || written.range().len() > 1 && has_newline() {
                return false;
            }
        }
        self.append_stretch(plan, written);
        if !self.is_outside_calls() {
            self.argument().parentheses = self.argument().parentheses.wrapping_add_signed(parentheses);
        }
        true
    }

    /// Adds the text of an op to the output, with any sync line that it needs.
    #[inline(always)]
    fn add_token(&mut self, scan: impl Scan, plan: &Plan, op: &Op, start: &mut usize) -> Outcome {
        let mut text = op.text;
        loop {
            if op.token != Token::End {
                self.begin_line()?;
                *start = self.top();
            }
            if op.token != Token::Lines {
                break;
            }
            let mut end = usize::from(text.start);
            loop {
                let newlines = scan.masks(block(&plan.text, end), [b'\n'; 3]).stop;
                end += newlines.trailing_zeros() as usize;
                if newlines != 0 || end >= text.end.into() {
                    break;
                }
            }
            if end + 1 >= text.end.into() {
                break;
            }
            self.append_stretch(plan, Stretch { end: end as u16 + 1, ..text });
            self.sync_lines().count_one_line(b'\n');
            text.start = end as u16 + 1;
        }
        self.append_stretch(plan, text);
        match op.token {
            Token::Prose | Token::Lines => {
                self.sync_lines().count_one_line(plan.text[usize::from(op.text.end) - 1])
            }
            Token::Whole | Token::End => {
                let (lines, token) = self.sync_lines_and_text_from(*start);
                lines.count(token);
            }
            Token::Start | Token::Inner => {}
        }
        Ok(())
    }
}

/// Whether the first `length` bytes of a block are nothing, digits, or one word that is no macro.
#[inline(always)]
fn is_plain_word(scan: impl Scan, engine: &Engine, bytes: &Block, length: usize) -> bool {
    length == 0
        || length < BLOCK
            && length <= scan.word_length(bytes)
            && if bytes[0].is_ascii_digit() {
                length <= scan.masks(bytes, [0; 3]).digit.trailing_ones() as usize
            } else {
                engine.symbols.find_word(bytes, length).is_none()
            }
}

impl Plan {
    #[inline(never)]
    pub(super) fn push_spelled(&self, engine: &mut Engine, stretch: Stretch, args: &Running) -> Outcome {
        let mut text = Vec::with_capacity(256);
        self.spell(stretch.range(), args, &mut text);
        engine.input.push(&text)
    }
}
