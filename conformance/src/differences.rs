//! Reads and writes `differences.txt`. That file lists each case whose result under some profile is
//! not the documented one, with the policies that cause the difference.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result};

use crate::profile::Profile;
use crate::run::{Ending, Run};
use crate::suite::{self, Case};
use crate::{data_path, digest};

const FILE: &str = "differences.txt";
/// The command that rewrites the file, which its header names.
const REWRITE: &str = "cargo run -p m4-conformance -- update";

/// How the result of one case under one profile differs from the documented result.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    /// The result under the profile, as [`fingerprint`] writes it.
    pub result: String,
    /// The policies that must be set back to get the documented result.
    pub policies: Vec<String>,
}

/// All listed differences, keyed by the name of the case and the profile.
#[derive(Clone, Default)]
pub struct Differences(pub BTreeMap<(String, Profile), Difference>);

/// Returns a short text that identifies a result, and does not copy the manual's text.
pub fn fingerprint(run: &Run) -> String {
    match run.ending {
        Ending::Endless => "never-ends".to_owned(),
        Ending::Signal(signal) => format!("signal-{signal}"),
        Ending::Status(status) => format!("{status}:{}", digest(&[&run.output, &run.errors])),
    }
}

impl Differences {
    pub fn load() -> Result<Differences> {
        let entry = |record: Vec<String>| {
            let profile = Profile::named(&record[1])
                .with_context(|| format!("{FILE}: unknown profile `{}'", record[1]))?;
            let policies = record[3].split(',').map(str::to_owned).collect();
            Ok(((record[0].clone(), profile), Difference { result: record[2].clone(), policies }))
        };
        suite::records(FILE, 4)?.into_iter().map(entry).collect::<Result<_>>().map(Differences)
    }

    pub fn get(&self, case: &Case, profile: Profile) -> Option<&Difference> {
        self.0.get(&(case.name.clone(), profile))
    }

    /// Returns the names of the listed cases that are missing from `cases`, or are skipped.
    pub fn names_without_case(&self, cases: &[Case]) -> Vec<&str> {
        let is_run = |name: &str| cases.iter().any(|case| case.name == name && case.skip.is_none());
        self.0.keys().map(|(name, _)| name.as_str()).filter(|name| !is_run(name)).collect()
    }

    /// Rewrites `differences.txt`, and the index of the examples in `manual`.
    pub fn save(&self, manual: &[Case]) -> Result<()> {
        let header = |what| format!("# {what}\n# Rewritten by: {REWRITE}\n");
        let entry = |((name, profile), entry): (&(String, Profile), &Difference)| {
            format!("{name} {} {} {}\n", profile.name(), entry.result, entry.policies.join(","))
        };
        let about = "Each result that is not the documented one: case, profile, status and digest, the policies responsible.";
        fs::write(data_path(FILE), header(about) + &self.0.iter().map(entry).collect::<String>())?;
        let index: String = manual.iter().map(|case| format!("{} {}\n", case.name, case.digest)).collect();
        let about = "The digest of each example in the manual, by which it is known in other editions.";
        Ok(fs::write(data_path(suite::INDEX), header(about) + &index)?)
    }
}
