//! `divert`, `divnum` and `undivert`.

use std::io::{self, Read};

use super::{Call, Purpose};
use crate::engine::{About, Engine, Location, Outcome, Site, Subject};
use crate::host::{self, Asker, Reader};
use crate::profile::{Directories, Diversions, EmptyCall, UndivertCurrent, UndivertFiles};
use crate::text::{bytes, is_space, leading_integer};

/// `divert(NUMBER)`: sends output to that diversion. 0 is the output itself, and a negative one discards.
pub fn divert(call: &mut Call) -> Outcome {
    call.takes(0, 1)?;
    let Some(number) = call.number(1, Purpose::Exact)? else { return Ok(()) };
    divert_to(call.engine, number, call.site())?;
    call.engine.sync_after_divert();
    Ok(())
}

/// The same for a frozen file too.
#[inline]
pub fn divert_to(engine: &mut Engine, number: i32, site: Site) -> Outcome {
    let about = About { site, subject: Subject::Number(number.into()), args: None };
    if number > 9 && engine.ask::<Diversions>(about)? == Diversions::Nine {
        return engine.output.divert_to_nowhere(number);
    }
    engine.output.divert(number)
}

/// `divnum`: the number of the current diversion.
pub fn divnum(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    call.expand_to_number(call.engine.output.current())
}

/// `undivert(DIVERSION, ...)`: moves those diversions, or all, to the current one. A name is that of a file to copy.
pub fn undivert(call: &mut Call) -> Outcome {
    let (args, is_diverted) =
        (call.args, call.engine.output.has_diverted_text() || call.engine.output.current() > 0);
    let is_lone_and_empty = args.count == 1 && args.get(1).is_empty();
    if args.count == 0
        || is_lone_and_empty && call.decide(|policy| is_diverted && EmptyCall::Nothing == policy)?
    {
        refuse_current(call, call.engine.output.current())?;
        return call.engine.undivert_all();
    }
    for (index, text) in (1..).zip(args.iter()) {
        let leading = leading_integer(text);
        let number = if leading.length == text.len() && !text.first().copied().is_some_and(is_space) {
            Some(leading.value as i32)
        } else if call.ask_about::<UndivertFiles>(Subject::Text(text))? == UndivertFiles::Yes {
            copy_named_file(call, text).map(|()| None)?
        } else {
            call.number(index, Purpose::Undivert)?
        };
        if let Some(number) = number {
            refuse_current(call, number)?;
            call.engine.undivert(number)?;
        }
    }
    Ok(())
}

/// Some dialects do not let a diversion from 1 to 9 be brought back into itself.
#[inline]
fn refuse_current(call: &mut Call, number: i32) -> Outcome {
    if number == call.engine.output.current()
        && (1..=9).contains(&number)
        && call.ask_about::<UndivertCurrent>(Subject::Number(number.into()))? == UndivertCurrent::Error
    {
        call.reject(&bytes!("cannot undivert diversion ", number.to_string(), " into itself"))?;
    }
    Ok(())
}

fn copy_named_file(call: &mut Call, name: &[u8]) -> Outcome {
    match call.engine.find_file(name, call.site(), Asker::Input)? {
        Ok(found) => copy_to_output(call, found.reader),
        Err(error) => {
            let message = bytes!("cannot undivert `", name, "': ", host::reason(&error));
            let is_directory = error.kind() == io::ErrorKind::IsADirectory;
            if is_directory && call.decide(|policy| Directories::Error == policy)? {
                Err(call.engine.fatal(call.args.location, &message))
            } else {
                call.error(&message)
            }
        }
    }
}

pub fn copy_to_output(call: &mut Call, mut reader: Reader) -> Outcome {
    let (engine, mut chunk) = (&mut *call.engine, vec![0; 16 << 10]);
    while !engine.output.is_discarding() {
        match reader.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => engine.write(&chunk[..length])?,
            Err(error) => {
                let message = bytes!("error reading inserted file: ", host::reason(&error));
                return Err(engine.fatal(Location::NOWHERE, &message));
            }
        }
    }
    Ok(())
}
