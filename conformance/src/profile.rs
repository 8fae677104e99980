//! The profiles and policies as the harness sees them: through an m4's options and its `--list-policies`.

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::run::{Job, M4};

/// A profile of polym4. The order matters: GNU m4 itself has only the profiles up to `Traditional`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Profile {
    Gnu,
    Traditional,
    Posix,
    Sysv,
    Macos,
    Freebsd,
    Openbsd,
    #[value(name = "gnu-1.4.20")]
    Gnu1_4_20,
    #[value(name = "gnu-1.4.21")]
    Gnu1_4_21,
    FreebsdG,
    OpenbsdG,
}

impl Profile {
    pub const ALL: [Profile; 11] = {
        use Profile::*;
        [Gnu, Traditional, Posix, Sysv, Macos, Freebsd, Openbsd, Gnu1_4_20, Gnu1_4_21, FreebsdG, OpenbsdG]
    };

    pub fn name(self) -> &'static str {
        [
            "gnu",
            "traditional",
            "posix",
            "sysv",
            "macos",
            "freebsd",
            "openbsd",
            "gnu-1.4.20",
            "gnu-1.4.21",
            "freebsd-g",
            "openbsd-g",
        ][self as usize]
    }

    /// Returns the option that selects this profile, or `None` for the default profile.
    /// `gnu` and `traditional` need no option of polym4's own, so GNU m4 can be judged under them.
    pub fn option(self) -> Option<String> {
        match self {
            Profile::Gnu => None,
            Profile::Traditional => Some("-G".to_owned()),
            _ => Some(format!("--profile={}", self.name())),
        }
    }

    /// Returns whether the profile copies its real program's messages and exact exit status. The other
    /// profiles copy only the output, and whether the run succeeds.
    pub fn is_exact(self) -> bool {
        matches!(self, Profile::Gnu | Profile::Traditional | Profile::Gnu1_4_20 | Profile::Gnu1_4_21)
    }

    /// Returns whether the profile follows its real program as that runs with `-g`.
    pub fn is_g_form(self) -> bool {
        matches!(self, Profile::FreebsdG | Profile::OpenbsdG)
    }

    pub fn named(name: &str) -> Option<Profile> {
        Profile::ALL.into_iter().find(|profile| profile.name() == name)
    }

    /// Returns the profile that a command-line option selects, or `None` for any other option.
    pub fn chosen_by(option: &str) -> Option<Profile> {
        match option {
            "-G" | "--traditional" => Some(Profile::Traditional),
            _ => Profile::named(option.strip_prefix("--profile=")?),
        }
    }
}

/// A policy, with the name of its value in each profile.
pub struct Policy {
    pub name: String,
    values: [String; Profile::ALL.len()],
}

impl Policy {
    pub fn value(&self, profile: Profile) -> &str {
        &self.values[profile as usize]
    }
}

/// Returns the policies that `m4 --list-policies` prints.
pub fn policies(m4: &M4) -> Result<Vec<Policy>> {
    let listing = m4.run(&Job::new(["--list-policies"], ""))?.output;
    let mut policies: Vec<Policy> = Vec::new();
    for line in String::from_utf8_lossy(&listing).lines() {
        let word = line.split_whitespace().next().unwrap_or_default();
        match (word.strip_suffix(':'), policies.last_mut(), line.rsplit_once('[')) {
            (Some(name), ..) => policies.push(Policy { name: name.to_owned(), values: Default::default() }),
            (_, Some(policy), Some((_, profiles))) => {
                for profile in profiles.trim_end_matches(']').split(", ").filter_map(Profile::named) {
                    policy.values[profile as usize] = word.to_owned();
                }
            }
            _ => {}
        }
    }
    ensure!(!policies.is_empty(), "{} has no profiles; judge it with --profile gnu", m4.path.display());
    Ok(policies)
}
