//! What a builtin is.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Args, Engine, Location, Outcome};
use crate::host::{self, Sandbox};
use crate::profile::{Builtins, PlatformMacros, Policies};
use crate::text::bytes;

/// An index into [`Engine::builtins`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BuiltinId(pub u32);

/// What a builtin can find in its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Text,
    /// A builtin token, as the text of a definition.
    Definition,
    /// Builtin tokens, to hand to another macro.
    Tokens,
    /// Lists by reference. It must use [`Args::item`], not [`Args::get`].
    Lists,
}

type Closure = dyn Fn(&mut Engine, &Args) -> Outcome + Send + Sync;

/// A builtin pushes its expansion onto the input, last part first.
#[derive(Clone)]
pub enum Function {
    Plain(fn(&mut Engine, &Args) -> Outcome),
    Custom(Arc<Closure>),
    /// Names the macro that gets the rest of the arguments, as `indir` does.
    Forward(fn(&mut Engine, &Args) -> Outcome<Option<super::Definition>>),
}

#[derive(Clone)]
pub struct Builtin {
    pub name: Cow<'static, str>,
    pub function: Function,
    /// Without a parenthesis its name is only text.
    pub needs_arguments: bool,
    /// Without arguments, all it does is discard the rest of the line.
    pub skips_line: bool,
    pub takes: Takes,
    /// The smallest set that it belongs to, or `None` if it is never defined at the start.
    pub set: Option<Builtins>,
}

/// A macro that some dialect starts out with.
#[derive(Clone, Copy, PartialEq)]
pub enum Native {
    Builtin(BuiltinId),
    Platform(PlatformMacros),
}

impl Engine<'_> {
    #[inline(always)]
    pub fn builtin(&self, id: BuiltinId) -> &Builtin {
        &self.builtins[id.0 as usize]
    }

    /// Whether some dialect lacks it.
    #[inline]
    pub(super) fn is_extension(&self, id: BuiltinId) -> bool {
        self.builtin(id).set != Some(Builtins::Sysv)
    }

    /// Tells which dialects start out with a macro.
    pub fn presence(&self, native: Native) -> impl Fn(&Policies) -> bool + use<> {
        let set = if let Native::Builtin(id) = native { self.builtin(id).set } else { None };
        move |policies| match native {
            Native::Builtin(_) => set.is_some_and(|set| policies.builtins.contains(set)),
            Native::Platform(platform) => policies.platform_macros == platform,
        }
    }

    pub fn enter_sandbox(&mut self, directories: &[Vec<u8>]) -> Outcome {
        let sandbox = Sandbox::new(directories).map_err(|error| {
            self.refuse(
                Location::NOWHERE,
                &bytes!("--sandbox cannot find the working directory: ", host::reason(&error)),
            )
        })?;
        self.host.sandbox = Some(sandbox);
        Ok(())
    }

    /// Refuses a builtin that is about to reach outside the process.
    pub fn forbid_in_sandbox(&mut self, args: &Args, action: &str) -> Outcome {
        if self.host.sandbox.is_none() {
            return Ok(());
        }
        let message =
            bytes!(args.get(0), ": --sandbox forbids ", action, "; run without --sandbox to allow it");
        Err(self.refuse(args.location, &message))
    }

    pub fn find_builtin(&self, name: &[u8]) -> Option<BuiltinId> {
        let found = self.builtins.iter().position(|builtin| builtin.name.as_bytes() == name);
        found.map(|index| BuiltinId(index as u32))
    }
}
