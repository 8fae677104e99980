//! The macros that name the platform.

use super::{PlatformMacros, Policies};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlatformMacro {
    Gnu,
    GnuUnix,
    Unix,
    GnuWindows,
    Windows,
}

impl PlatformMacro {
    pub const ALL: [PlatformMacro; 5] =
        [Self::Gnu, Self::GnuUnix, Self::Unix, Self::GnuWindows, Self::Windows];

    pub fn name(self) -> &'static str {
        match self {
            Self::Gnu => "__gnu__",
            Self::GnuUnix => "__unix__",
            Self::Unix => "unix",
            Self::GnuWindows => "__windows__",
            Self::Windows => "windows",
        }
    }

    pub fn is_among(self, macros: PlatformMacros) -> bool {
        match self {
            Self::Gnu => matches!(macros, PlatformMacros::Gnu | PlatformMacros::GnuWindows),
            Self::GnuUnix => macros == PlatformMacros::Gnu,
            Self::Unix => matches!(macros, PlatformMacros::Unix | PlatformMacros::UnixWord),
            Self::GnuWindows => macros == PlatformMacros::GnuWindows,
            Self::Windows => macros == PlatformMacros::Windows,
        }
    }

    /// Whether some profile has it on the system that this is built for.
    pub fn is_in_some_profile(self) -> bool {
        cfg!(windows) || !matches!(self, Self::GnuWindows | Self::Windows)
    }
}

impl Policies {
    /// GNU m4 names the system that it is built for. The other programs run only on Unix.
    pub(super) const fn on_this_system(mut self) -> Policies {
        self.platform_macros = match self.platform_macros {
            PlatformMacros::Gnu if cfg!(windows) => PlatformMacros::GnuWindows,
            PlatformMacros::Unix if cfg!(windows) => PlatformMacros::Windows,
            macros => macros,
        };
        self
    }
}
