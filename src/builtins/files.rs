//! `include`, `sinclude`, `mkstemp` and `maketemp`.

use super::Call;
use crate::engine::Outcome;
use crate::host::{self, Asker};
use crate::profile::Maketemp;
use crate::text::bytes;

/// `include(FILE)`: the text of the file.
pub fn include(call: &mut Call) -> Outcome {
    read_file(call, false)
}

/// `sinclude(FILE)`: the same, but nothing if it cannot be read.
pub fn sinclude(call: &mut Call) -> Outcome {
    read_file(call, true)
}

fn read_file(call: &mut Call, is_silent: bool) -> Outcome {
    if !call.takes(1, 1)? {
        return Ok(());
    }
    let [name] = call.arguments();
    match call.engine.find_file(name, call.site(), Asker::Input)? {
        Ok(found) => call.engine.push_file(found.reader, &found.name, call.args.location),
        Err(_) if is_silent => Ok(()),
        Err(error) => {
            call.engine.note_missed_file();
            call.fail(&bytes!("cannot open `", name, "': ", host::reason(&error)))
        }
    }
}

/// `mkstemp(TEMPLATE)`: the name of a new empty file, with random text for the last `X`s.
pub fn mkstemp(call: &mut Call) -> Outcome {
    if call.takes(1, 1)? { create(call) } else { Ok(()) }
}

fn create(call: &mut Call) -> Outcome {
    call.forbid_in_sandbox("creating a file")?;
    let [template] = call.arguments();
    match call.engine.host.create_temporary(template) {
        Ok(name) => call.expand_to_quoted(&name),
        Err(error) => call.error(&bytes!(
            call.name(),
            ": cannot create tempfile `",
            template,
            "': ",
            host::reason(&error)
        )),
    }
}

/// `maketemp(TEMPLATE)`: as `mkstemp`, or in older dialects only a name with the process id in it.
pub fn maketemp(call: &mut Call) -> Outcome {
    if !call.takes(1, 1)? {
        return Ok(());
    }
    match call.ask()? {
        Maketemp::Create => return create(call),
        Maketemp::PidWarn => call.warn(b"recommend using mkstemp instead")?,
        Maketemp::Pid => {}
    }
    let (mut name, mut rest) = (call.args.get(1).to_vec(), call.engine.host.process_id());
    // The first byte always stays.
    for byte in name.iter_mut().skip(1).rev().take_while(|byte| **byte == b'X') {
        *byte = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    call.expand_to(&name)
}
