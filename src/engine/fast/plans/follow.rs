//! Follows plans, for as long as there is no text to scan.
//!
//! Before a plan goes on, the arena is seen to have room for all that it may add.

use std::hint::cold_path;

use super::running::only_text;
use super::{Action, MOST_SLOTS, Op, Plans, Stretch, UNKNOWN};
use crate::engine::arguments::Args;
use crate::engine::base::BLOCK;
use crate::engine::calls::Builtins;
use crate::engine::fast::arguments::Callee;
use crate::engine::fast::cursors::Cursors;
use crate::engine::fast::numbers::number_of;
use crate::engine::fast::vectors::Scan;
use crate::engine::fast::{Flow, Leave, likely, require};
use crate::engine::macros::{BuiltinId, Definition, SymbolId};
use crate::engine::state::Engine;
use crate::text::{is_space, same};

/// What a plan has stopped for.
#[derive(Clone, Copy)]
enum Next<'p> {
    /// The innermost call is complete.
    Finish,
    /// An op makes a whole call, with the pieces of its slots and the count of its arguments.
    Call(SymbolId, Stretch, u8, &'p Op),
}

impl<B: Builtins> Cursors<'_, '_, B> {
    /// Nothing is ready, so a fence may be next.
    #[inline(always)]
    pub fn follow_plans<const SYNC: bool>(&mut self, scan: impl Scan, plans: &mut Plans) -> Flow {
        loop {
            let running = plans.innermost().ok_or(Leave::Unusual)?;
            self.reach_fence()?;
            let plan = running.plan();
            require(plan.is_up_to_date(self.engine()) || self.with_engine(|engine| plan.renew(engine)))?;
            if !self.has_room_for(running.room) {
                return Err(Leave::NeedsRoom);
            }
            self.follow::<SYNC>(scan, plans)?;
            if !self.ready().is_empty() {
                return Ok(());
            }
        }
    }

    /// Follows the innermost plan until it ends, or something else comes first.
    #[inline(always)]
    fn follow<const SYNC: bool>(&mut self, scan: impl Scan, plans: &mut Plans) -> Flow {
        let running = plans.innermost().ok_or(Leave::Unusual)?;
        let (plan, mut next, mut token_start) = (running.plan(), running.next, 0);
        // Pauses after an op. Something may be pushed once the input is ready for what follows the op.
        macro_rules! pause {
            ($op:ident $(, $push:expr)?) => {
                pause!($op, running; $($push)?)
            };
            ($op:ident, $running:ident; $($push:expr)?) => {
                if $op.is_last {
                    self.pop_fence($running.fence);
                } else {
                    self.set_fence($op.ahead.get($running.plan(), $running));
                }
                $($push;)?
                if $op.is_last {
                    // SAFETY: it is the one that is followed, and is not used again.
                    unsafe { plans.pop() };
                } else {
                    plans.pause(next);
                }
            };
        }
        let next_step = loop {
            // SAFETY: it is an op of the plan. Each row of them ends in one that does not go on to the next.
            let op = unsafe { &*next };
            self.add_text::<SYNC>(scan, plan, op, &mut token_start)?;
            next = next.wrapping_add(1);
            // An action that is not usual does nothing.
            let is_usual = match op.action {
                Action::Nothing => true,
                Action::Argument(index) => self.append_argument(running, index),
                Action::Count | Action::Joined | Action::Quoted => {
                    cold_path();
                    match op.action {
                        Action::Count => self.append_count(running),
                        Action::Joined => self.append_list(running, [&[]; 2]),
                        _ => self.append_list(running, plan.quotes.both()),
                    }
                }
                Action::List => self.read_list(running),
                Action::Guard => {
                    !matches!(op.ahead.get(plan, running), next if next == UNKNOWN || is_space(next))
                }
                Action::Call { symbol, written, name } => {
                    let entry = &self.engine().symbols[symbol];
                    match self.callee::<false>(entry, true) {
                        Callee::Framed => {
                            let ((body, builtin), location) =
                                (entry.to_call(), self.engine().input.text_location());
                            self.flush()?;
                            self.count_call();
                            self.append_stretch(
                                plan,
                                Stretch { end: written.start + u16::from(name), ..written },
                            );
                            self.open(name.into(), body, builtin, location);
                            self.begin_argument(location);
                            true
                        }
                        Callee::None => self.add_as_text::<SYNC>(plan, written, 1),
                        _ => false,
                    }
                }
                Action::Name { symbol, written, piece } => {
                    let entry = &self.engine().symbols[symbol];
                    match self.callee::<false>(entry, false) {
                        Callee::Framed => {
                            if let Some(text) = only_text(entry, self.engine())
                                && self.has_room_for(text.room(0) + running.room)
                            {
                                self.count_call();
                                self.add_text::<SYNC>(scan, text, &text.ops[0], &mut token_start)?;
                                continue;
                            }
                            break Next::Call(symbol, Stretch { start: piece, end: piece + 1 }, 0, op);
                        }
                        Callee::Tiny
                            if !(SYNC && self.is_outside_calls())
                                && self.append_if_number(symbol, running.room) =>
                        {
                            self.count_call();
                            true
                        }
                        Callee::Tiny if self.can_push(BLOCK) => {
                            self.count_call();
                            pause!(op, self.push_tiny(symbol));
                            return Ok(());
                        }
                        Callee::None => self.add_as_text::<SYNC>(plan, written, 0),
                        _ => false,
                    }
                }
                Action::WholeCall { symbol, pieces, count } => {
                    if self.callee::<false>(&self.engine().symbols[symbol], true) == Callee::Framed {
                        break Next::Call(symbol, pieces, count, op);
                    }
                    false
                }
                Action::Builtin { symbol, builtin, pieces, .. }
                | Action::Number { symbol, builtin, pieces, .. }
                    if self.has_bounds_room(MOST_SLOTS + 1) && self.skip_builtin(symbol, builtin) =>
                {
                    self.flush()?;
                    let (slots, mut symbol) = (self.add_pieces(running, pieces), None);
                    match op.action {
                        Action::Number { formula, .. }
                            if !(SYNC && self.is_outside_calls())
                                && let Some(number) =
                                    number_of(formula, self.engine(), &self.view_slots(&slots)) =>
                        {
                            self.drop_slots(slots);
                            self.append_number(number);
                            continue;
                        }
                        Action::Builtin { named, .. } => symbol = named,
                        _ => {}
                    }
                    pause!(op);
                    return Ok(self.with_slots(
                        slots,
                        symbol,
                        #[inline(always)]
                        |engine, builtins, args| builtins.call(engine, builtin, args),
                    )?);
                }
                Action::Tests { symbol, builtin } => {
                    self.has_bounds_room(3) && self.skip_builtin(symbol, builtin)
                }
                Action::Test { pieces, is_ifdef, then } => {
                    let slots = self.add_pieces(running, pieces);
                    if holds(self.engine(), &self.view_slots(&slots), 0, is_ifdef) {
                        next = plan.ops.as_ptr().wrapping_add(then.into());
                    }
                    self.drop_slots(slots);
                    true
                }
                Action::TestDefined { symbol, then } => {
                    if self.engine().symbols[symbol].definition.is_defined() {
                        next = plan.ops.as_ptr().wrapping_add(then.into());
                    }
                    true
                }
                Action::TestSame { first_piece, then } => {
                    let mut texts = running.texts(first_piece.into()..usize::from(first_piece) + 2);
                    if let (Some((one, _)), Some((other, _))) = (texts.next(), texts.next())
                        && one.is_same(scan, other)
                    {
                        next = plan.ops.as_ptr().wrapping_add(then.into());
                    }
                    true
                }
                Action::Dnl { symbol, builtin } => self.skip_builtin(symbol, builtin),
                Action::Comma { .. } if self.is_outside_parentheses() => {
                    let has_room = self.has_bounds_room(1);
                    if has_room {
                        self.begin_argument(self.engine().input.text_location());
                    }
                    has_room
                }
                Action::Close { .. } if self.is_outside_parentheses() => {
                    pause!(op);
                    break Next::Finish;
                }
                Action::Open { written } => self.add_as_text::<SYNC>(plan, written, 1),
                Action::Comma { written } => self.add_as_text::<SYNC>(plan, written, 0),
                Action::Close { written } => self.add_as_text::<SYNC>(plan, written, -1),
                Action::Rescan { is_closed: true, before, argument, after }
                    if self.add_plain_word::<SYNC>(scan, running, [before, after], argument) =>
                {
                    true
                }
                Action::Rescan { before, argument, after, .. } if self.can_push(running.room) => {
                    pause!(op, {
                        self.push_stretch(plan, after);
                        self.push_arguments(running, argument);
                        self.push_stretch(plan, before);
                    });
                    return Ok(());
                }
                Action::RescanAll(stretch) => {
                    cold_path();
                    pause!(op, self.with_engine(|engine| plan.push_spelled(engine, stretch, running))?);
                    return Ok(());
                }
                Action::Choose { builtin, count, has_more, then } => {
                    let holds = self.choose(builtin, count.into(), has_more);
                    if holds == Some(true) {
                        next = plan.ops.as_ptr().wrapping_add(then.into());
                    }
                    holds.is_some()
                }
                Action::Jump(target) => {
                    next = plan.ops.as_ptr().wrapping_add(target.into());
                    true
                }
                Action::End => {
                    pause!(op);
                    return Ok(());
                }
                Action::Builtin { .. } | Action::Number { .. } | Action::Rescan { .. } | Action::GiveUp => {
                    false
                }
            };
            if !likely(is_usual) {
                plans.stop_at(op);
                return Err(Leave::Unusual);
            }
        };
        if let Next::Call(symbol, pieces, count, op) = next_step {
            if plans.call(scan, self, op, symbol, (pieces.range(), count)).is_some() {
                self.count_call();
                return Ok(self.flush_if_long()?);
            }
            if !self.has_bounds_room(MOST_SLOTS + 1) {
                plans.stop_at(op);
                return Err(Leave::Unusual);
            }
            let (running, (body, builtin)) =
                (plans.innermost().ok_or(Leave::Unusual)?, self.engine().symbols[symbol].to_call());
            self.flush()?;
            self.count_call();
            let slots = self.add_pieces(running, pieces);
            self.frame_slots(slots, body, builtin);
            pause!(op, running;);
        }
        self.finish::<false>(scan, plans, matches!(next_step, Next::Call(..)))
    }

    /// Counts a call whose work the plan does, if the name still is that of the builtin.
    #[inline(always)]
    fn skip_builtin(&mut self, symbol: SymbolId, builtin: BuiltinId) -> bool {
        let entry = &self.engine().symbols[symbol];
        let is_usual = matches!(entry.definition, Definition::Builtin { id, .. } if id == builtin)
            && self.is_usual(entry);
        if likely(is_usual) {
            self.count_call();
        }
        is_usual
    }

    /// Whether the last test of the innermost call holds. That ends the call, and so does having no more
    /// tests. `None` if the call is not the one that was expected.
    #[inline(always)]
    fn choose(&mut self, builtin: BuiltinId, count: usize, has_more: bool) -> Option<bool> {
        (self.argument().parentheses == 0 && self.has_bounds_room(2)).then_some(())?;
        let call = self.close()?;
        let (engine, frame, args) = (call.engine(), call.frame(), call.arguments());
        let mut is_expected =
            frame.builtin == builtin && frame.location == engine.input.text_location() && args.count == count;
        let mut first = 1;
        while is_expected && first + 1 < count {
            is_expected = !holds(engine, &args, first, false);
            first += 3;
        }
        if !likely(is_expected) {
            call.reopen();
            return None;
        }
        let holds = holds(engine, &args, first, count == 1);
        if holds || !has_more {
            call.discard();
        } else {
            // The branch that was not taken stays empty.
            self.cut(0);
        }
        Some(holds)
    }
}

/// Whether the test holds that starts with the slot `first`.
#[inline(always)]
fn holds(engine: &Engine, args: &Args, first: usize, is_ifdef: bool) -> bool {
    if is_ifdef {
        engine.symbols.definition(args.name(first)).is_defined()
    } else {
        same(args.get(first), args.get(first + 1))
    }
}
