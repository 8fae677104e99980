//! The profiles, as options on a command line, and the policies that an m4 says they pick.

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::run::{Job, M4};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Profile {
    Gnu,
    Traditional,
    Posix,
    Sysv,
}

impl Profile {
    pub const ALL: [Profile; 4] = [Profile::Gnu, Profile::Traditional, Profile::Posix, Profile::Sysv];

    pub fn name(self) -> &'static str {
        ["gnu", "traditional", "posix", "sysv"][self as usize]
    }

    /// The first two need no option of ours, so GNU m4 can be judged under them.
    pub fn option(self) -> Option<&'static str> {
        [None, Some("-G"), Some("--profile=posix"), Some("--profile=sysv")][self as usize]
    }

    pub fn named(name: &str) -> Option<Profile> {
        Profile::ALL.into_iter().find(|profile| profile.name() == name)
    }

    pub fn chosen_by(option: &str) -> Option<Profile> {
        match option {
            "-G" | "--traditional" => Some(Profile::Traditional),
            _ => Profile::named(option.strip_prefix("--profile=")?),
        }
    }
}

pub struct Policy {
    pub name: String,
    values: [String; 4],
}

impl Policy {
    pub fn value(&self, profile: Profile) -> &str {
        &self.values[profile as usize]
    }
}

/// Reads `--list-policies`.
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
