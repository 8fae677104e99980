//! The macros that name the platform.

use super::{PlatformMacros, Policies};

/// A predefined macro that input can test to learn which system or m4 it runs on.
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

    /// Returns whether this macro is defined when the policy `platform-macros` has the value `macros`.
    pub fn is_among(self, macros: PlatformMacros) -> bool {
        match self {
            Self::Gnu => matches!(macros, PlatformMacros::Gnu | PlatformMacros::GnuWindows),
            Self::GnuUnix => macros == PlatformMacros::Gnu,
            Self::Unix => matches!(macros, PlatformMacros::Unix | PlatformMacros::UnixWord),
            Self::GnuWindows => macros == PlatformMacros::GnuWindows,
            Self::Windows => macros == PlatformMacros::Windows,
        }
    }

    /// Returns whether any profile defines this macro on the system that polym4 is built for.
    pub fn is_in_some_profile(self) -> bool {
        cfg!(windows) || !matches!(self, Self::GnuWindows | Self::Windows)
    }
}

impl Policies {
    /// Returns these policies with the platform macros of the system that polym4 is built for, as GNU m4
    /// has them. The other dialects run only on Unix, so their profiles do not call this.
    pub(super) const fn on_this_system(mut self) -> Policies {
        self.platform_macros = match self.platform_macros {
            PlatformMacros::Gnu if cfg!(windows) => PlatformMacros::GnuWindows,
            PlatformMacros::Unix if cfg!(windows) => PlatformMacros::Windows,
            macros => macros,
        };
        self
    }
}
