//! `divert`, `divnum` and `undivert`.

use std::io::{self, Read};

use super::call::Call;
use super::numbers::Purpose;
use crate::engine::{Fatal, Outcome, Severity, Subject};
use crate::host::{self, InputStream};
use crate::profile::{Directories, Diversions, EmptyCall, Policies, Policy, UndivertCurrent, UndivertFiles};
use crate::text::{bytes, is_space, leading_integer};

/// `divert(NUMBER)`: sends output to that diversion. Diversion 0 is the output itself, and a negative
/// number discards the output.
pub fn divert(call: &mut Call) -> Outcome {
    call.takes(0, 1)?;
    let Some(number) = call.number(1, Purpose::Exact)? else { return Ok(()) };
    divert_to(call, number)?;
    call.writer_mut().sync_after_divert();
    Ok(())
}

/// Switches to a diversion. Some dialects discard the text of any diversion above 9.
#[inline]
pub fn divert_to(call: &mut Call, number: i32) -> Outcome {
    if number > 9 && call.ask_about::<Diversions>(Subject::Number(number.into()))? == Diversions::Nine {
        return call.writer_mut().divert_to_nowhere(number);
    }
    call.writer_mut().divert(number)
}

/// `divnum`: expands to the number of the current diversion.
pub fn divnum(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    call.expand_to_number(call.writer().current_diversion())
}

/// `undivert(DIVERSION, ...)`: appends the given diversions, or all, to the current diversion and empties
/// them. In some dialects, an argument that is not a number names a file to copy.
pub fn undivert(call: &mut Call) -> Outcome {
    let (args, is_diverted) =
        (call.args, call.writer().has_diverted_text() || call.writer().current_diversion() > 0);
    let is_lone_and_empty = args.count == 1 && args.get(1).is_empty();
    if args.count == 0
        || is_lone_and_empty && call.ask_outcome(|policy| is_diverted && EmptyCall::Nothing == policy)?
    {
        report_if_current(call, call.writer().current_diversion())?;
        return call.output().undivert_all();
    }
    for (index, text) in (1..).zip(args.iter()) {
        let leading = leading_integer(text);
        let number = if leading.length == text.len() && !text.first().copied().is_some_and(is_space) {
            Some(leading.value as i32)
        } else {
            undivert_text(call, index)?
        };
        if let Some(number) = number {
            report_if_current(call, number)?;
            call.output().undivert(number)?;
        }
    }
    Ok(())
}

/// Deals with the argument at `index`, which is not plainly a number. Copies the file that the argument names, or
/// returns the diversion that the dialect takes it for.
#[cold]
fn undivert_text(call: &mut Call, index: usize) -> Outcome<Option<i32>> {
    let text = call.args.get(index);
    let is_name = |policy| match policy {
        UndivertFiles::Yes => true,
        UndivertFiles::IfReadable => leading_integer(text).length < text.len(),
        UndivertFiles::No => false,
    };
    if call.ask_outcome_about(Subject::Text(text), is_name)? {
        copy_named_file(call, text).map(|()| None)
    } else {
        call.number(index, Purpose::Undivert)
    }
}

/// Reports an error if `number` is the current diversion, is one that keeps text, and the dialect forbids
/// undiverting a diversion into itself.
#[inline]
fn report_if_current(call: &mut Call, number: i32) -> Outcome {
    let is_error = |policies: &Policies| {
        policies.undivert_current == UndivertCurrent::Error
            && (number <= 9 || policies.diversions == Diversions::Any)
    };
    if number == call.writer().current_diversion()
        && number > 0
        && call.ask_combined(Policy::UndivertCurrent, Subject::Number(number.into()), is_error)?
    {
        call.report(
            Severity::DialectError,
            &bytes!("cannot undivert diversion ", number.to_string(), " into itself"),
        )?;
    }
    Ok(())
}

fn copy_named_file(call: &mut Call, name: &[u8]) -> Outcome {
    let found = call.find_file(name)?;
    // The dialects that copy files agree on a file that opens under its own name.
    let is_at_hand = found.as_ref().is_ok_and(|found| !found.by_search);
    if !is_at_hand
        && call.ask_outcome_about(Subject::Text(name), |policy| UndivertFiles::IfReadable == policy)?
    {
        return Ok(());
    }
    match found {
        Ok(found) => copy_to_output(call, found.stream),
        Err(error) => {
            let message = bytes!("cannot undivert `", name, "': ", host::reason(&error));
            let is_directory = error.kind() == io::ErrorKind::IsADirectory;
            if is_directory && call.ask_outcome(|policy| Directories::Error == policy)? {
                Err(call.abort(Fatal::Error, &message))
            } else {
                call.report(Severity::Error, &message)
            }
        }
    }
}

/// Copies a file to the current diversion, without expanding it.
pub fn copy_to_output(call: &mut Call, mut file: InputStream) -> Outcome {
    let (mut chunk, source) = (vec![0; 16 << 10], call.source_of_result()?);
    while !call.writer().is_discarding() {
        match file.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => call.output().write(&chunk[..length], source)?,
            Err(error) => {
                let message = bytes!("error reading inserted file: ", host::reason(&error));
                return Err(call.abort_without_location(&message));
            }
        }
    }
    Ok(())
}
