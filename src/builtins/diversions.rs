//! `divert`, `divnum` and `undivert`.

use std::io::Read;

use super::Call;
use crate::engine::{About, Engine, Location, Outcome, Site, Subject};
use crate::host::{self, Asker};
use crate::profile::{Diversions, UndivertFiles};
use crate::text::{bytes, is_space, leading_integer};

/// `divert(NUMBER)`: sends output to that diversion. 0 is the output itself, and a negative one discards.
pub fn divert(call: &mut Call) -> Outcome {
    call.takes(0, 1)?;
    let Some(number) = call.number(1)? else { return Ok(()) };
    divert_to(call.engine, number, call.site())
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
    let args = call.args;
    if args.count == 0 {
        return call.engine.output.undivert_all();
    }
    for text in args.iter() {
        let leading = leading_integer(text);
        let is_number = leading.length == text.len() && !text.first().copied().is_some_and(is_space);
        if !is_number && call.ask_about::<UndivertFiles>(Subject::Text(text))? == UndivertFiles::Yes {
            copy_file(call, text)?;
        } else if is_number || call.forgives_non_number(text)? {
            call.engine.output.undivert(leading.value as i32)?;
        }
    }
    Ok(())
}

fn copy_file(call: &mut Call, name: &[u8]) -> Outcome {
    let mut reader = match call.engine.find_file(name, call.site(), Asker::Input)? {
        Ok(found) => found.reader,
        Err(error) => return call.error(&bytes!("cannot undivert `", name, "': ", host::reason(&error))),
    };
    let (engine, mut chunk) = (&mut *call.engine, vec![0; 16 << 10]);
    while !engine.output.is_discarding() {
        match reader.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => engine.output.write(&chunk[..length])?,
            Err(error) => {
                let message = bytes!("error reading inserted file: ", host::reason(&error));
                return Err(engine.fatal(Location::NOWHERE, &message));
            }
        }
    }
    Ok(())
}
