//! The cases to judge: the manual's examples with what we know about them, and our own.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use regex::bytes::Regex;

use crate::extract::{Example, LOST, extract};
use crate::locate::{self, EDITION};
use crate::profile::Profile;
use crate::run::{Ending, Job, Run};
use crate::{data_path, digest};

/// The name and digest of each example in our edition.
pub const INDEX: &str = "manual-index.txt";

pub struct Case {
    /// As in `manual::diversions::undivert::3`.
    pub name: String,
    /// Where it is written.
    pub place: String,
    /// The row of the matrix that it counts in.
    pub section: String,
    pub digest: String,
    /// The profile that its expected result is for.
    pub home: Profile,
    /// Without the option that chooses a profile.
    pub job: Job,
    pub expected: Run,
    /// Text that varies from run to run.
    masks: Vec<Regex>,
    pub skip: Option<String>,
    /// It is from another edition only, so we have no records for it.
    pub is_foreign: bool,
}

impl Case {
    fn new(name: String, place: String, section: String, example: &Example) -> Case {
        let mut case = Case {
            name,
            place,
            section,
            digest: digest(
                &[&example.commands.concat(), &example.input, &example.output, &example.errors]
                    .map(String::as_bytes),
            ),
            home: Profile::Gnu,
            job: Job::new(["-d"], example.input.clone()),
            expected: Run {
                output: example.output.clone().into(),
                errors: example.errors.clone().into(),
                ending: Ending::Status(example.status),
            },
            masks: Vec::new(),
            skip: None,
            is_foreign: false,
        };
        match &example.commands[..] {
            [] if example.input.is_empty() => case.skip = Some("shows only a result".to_owned()),
            [] => {}
            [command] if command.contains('|') => {
                let (chosen, words): (Vec<_>, Vec<_>) =
                    command.split(' ').partition(|word| word.starts_with("--profile="));
                case.home = chosen.last().and_then(|word| Profile::chosen_by(word)).unwrap_or(Profile::Gnu);
                case.job = Job { script: Some(words.join(" ")), arguments: Vec::new(), ..case.job }
            }
            [command, ..] if command.split(' ').next() != Some("m4") => {
                case.skip = Some("is not a run of m4".to_owned())
            }
            _ if example.input.is_empty() && example.output.is_empty() && example.errors.is_empty() => {
                case.skip = Some("shows only how to call m4".to_owned());
            }
            [command] => {
                let words = command.split_whitespace().skip(1);
                case.home = words.clone().filter_map(Profile::chosen_by).last().unwrap_or(Profile::Gnu);
                case.job.arguments =
                    words.filter(|word| Profile::chosen_by(word).is_none()).map(str::to_owned).collect();
            }
            _ => case.skip = Some("has several command lines".to_owned()),
        }
        case
    }

    /// Takes out of a result whatever varies from run to run.
    pub fn mask(&self, run: Run) -> Run {
        let mask = |text| {
            self.masks
                .iter()
                .fold(text, |text: Vec<u8>, mask| mask.replace_all(&text, &b"${keep}"[..]).into_owned())
        };
        Run { output: mask(run.output), errors: mask(run.errors), ending: run.ending }
    }

    /// Whether a masked result is the documented one.
    pub fn is_met_by(&self, run: &Run) -> bool {
        let [expected, run] =
            [self.mask(self.expected.clone()), run.clone()].map(|run| match self.is_foreign {
                true => Run { output: loosened(&run.output), errors: loosened(&run.errors), ..run },
                false => run,
            });
        let lines =
            |text: &[u8]| String::from_utf8_lossy(text).split('\n').map(str::to_owned).collect::<Vec<_>>();
        let (wanted, found) = (lines(&expected.errors), lines(&run.errors));
        let fits = |(wanted, found): (&String, &String)| {
            wanted
                .strip_suffix(LOST)
                .map_or(wanted == found, |start| found.len() > start.len() && found.starts_with(start))
        };
        // A manual rarely states the status, and we have it on record only for our own edition.
        let ends_well =
            expected.ending == run.ending || self.is_foreign && matches!(run.ending, Ending::Status(_));
        ends_well
            && (&expected.output, wanted.len()) == (&run.output, found.len())
            && wanted.iter().zip(&found).all(fits)
    }

    fn note(&mut self, kind: &str, text: &str) -> Result<()> {
        match kind {
            "status" => self.expected.ending = Ending::Status(text.parse()?),
            "option" => self.job.arguments.push(text.to_owned()),
            "skip" => self.skip = Some(text.to_owned()),
            "mask" => self.masks.push(Regex::new(text)?),
            "drop" => {
                let without = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace(text, "").into_bytes();
                (self.job.input, self.expected.output) =
                    (without(&self.job.input), without(&self.expected.output));
            }
            _ => bail!("unknown note `{kind}'"),
        }
        Ok(())
    }
}

/// Some editions show a tab as a space, and drop the spaces at the end of a line.
fn loosened(text: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(text).replace('\t', " ");
    text.split('\n').map(str::trim_end).collect::<Vec<_>>().join("\n").into_bytes()
}

/// The lines of a data file that are not comments, each split into at most `fields`.
pub fn records(name: impl AsRef<Path>, fields: usize) -> Result<Vec<Vec<String>>> {
    let path = data_path("").join(name);
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let split = |line: &str| {
        let record: Vec<_> = line.splitn(fields, ' ').map(str::to_owned).collect();
        ensure!(record.len() == fields, "{}: not {fields} fields in `{line}'", path.display());
        Ok(record)
    };
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(split).collect()
}

/// Skips the cases that a file lists, each with its reason.
pub fn skip_listed(cases: &mut [Case], list: &Path) -> Result<()> {
    for record in records(list, 2)? {
        let case = cases.iter_mut().find(|case| case.name == record[0]);
        case.with_context(|| format!("{}: there is no case {}", list.display(), record[0]))?
            .note("skip", &record[1])?;
    }
    Ok(())
}

fn slug(title: &str) -> String {
    let words =
        title.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// Makes cases of the examples of one section. A `$ cat NAME` among them supplies that file.
fn section_cases(
    prefix: &str,
    section: &str,
    examples: &[Example],
    place: impl Fn(usize) -> String,
) -> Vec<Case> {
    let file = |example: &Example| {
        let name =
            example.commands.first()?.strip_prefix("cat ").filter(|name| !name.starts_with("examples/"))?;
        Some((name.to_owned(), format!("{}{}", example.input, example.output).into_bytes()))
    };
    let case = |(number, example): (usize, &Example)| {
        let mut case =
            Case::new(format!("{prefix}::{number}"), place(example.line), section.to_owned(), example);
        case.job.files = examples.iter().filter_map(file).collect();
        if file(example).is_some() {
            case.skip = Some("shows a file, which the examples beside it are given".to_owned());
        }
        case
    };
    (1..).zip(examples).map(case).collect()
}

pub struct Manual {
    pub cases: Vec<Case>,
    /// Says so if the edition is not the one that our records are for.
    pub caveat: Option<String>,
}

pub fn manual(path: &Path) -> Result<Manual> {
    let text = locate::read_manual(path)?;
    let edition = regex::Regex::new(r"GNU\s+M4\s+\(version\s+([\d.]+\w*)")?
        .captures(&text)
        .map(|found| found[1].to_owned());
    let is_ours = edition.as_deref() == Some(EDITION);
    let mut cases = Vec::new();
    for examples in extract(&text).chunk_by(|one, next| one.section == next.section) {
        let Example { chapter, section, .. } = &examples[0];
        let mut path: Vec<_> =
            ["manual", chapter, section].map(slug).into_iter().filter(|part| !part.is_empty()).collect();
        path.dedup();
        cases.extend(section_cases(&path.join("::"), section, examples, |line| {
            format!("the manual, section {section}, line {line}")
        }));
    }
    if !is_ours {
        let names: HashMap<_, _> =
            records(INDEX, 2)?.into_iter().map(|record| (record[1].clone(), record[0].clone())).collect();
        let home = edition.as_ref().and_then(|edition| Profile::named(&format!("gnu-{edition}")));
        for case in &mut cases {
            case.is_foreign = !names.contains_key(&case.digest);
            if case.is_foreign && case.home == Profile::Gnu {
                case.home = home.unwrap_or(Profile::Gnu);
            }
            case.name = names
                .get(&case.digest)
                .cloned()
                .unwrap_or_else(|| case.name.replacen("manual", "other_edition", 1));
        }
    }
    let statuses = records("manual-statuses.txt", 2)?
        .into_iter()
        .map(|record| vec![record[0].clone(), "status".to_owned(), record[1].clone()]);
    for note in records("manual-notes.txt", 3)?.into_iter().chain(statuses) {
        // An example that another edition has changed still needs what its prose implies.
        let changed = note[0].replacen("manual", "other_edition", 1);
        cases
            .iter_mut()
            .filter(|case| case.name == note[0] || case.name == changed && note[1] != "status")
            .try_for_each(|case| case.note(&note[1], &note[2]))?;
    }
    for case in
        cases.iter_mut().filter(|case| case.job.arguments.iter().any(|argument| argument == "examples"))
    {
        case.job.examples = Some(locate::examples()?);
    }
    let foreign = cases.iter().filter(|case| case.is_foreign).count();
    let caveat = (!is_ours).then(|| {
        let edition = edition.map_or("of an unknown edition".to_owned(), |edition| format!("edition {edition}"));
        format!("this manual is {edition}, and our records are for {EDITION}; {foreign} of its {} examples are new, and are judged by their documented output and errors alone", cases.len())
    });
    Ok(Manual { cases, caveat })
}

/// Our own cases: `cases/FOLDER/BEHAVIOUR.txt`.
pub fn own_cases() -> Result<Vec<Case>> {
    let sorted = |folder: &Path| -> Result<Vec<PathBuf>> {
        let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths.sort();
        Ok(paths)
    };
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut cases = Vec::new();
    for folder in sorted(&data_path("cases"))? {
        for file in sorted(&folder)? {
            let (folder, name) = (stem(&folder), stem(&file));
            let examples = extract(&fs::read_to_string(&file)?);
            let place = |line| format!("conformance/cases/{folder}/{name}.txt:{line}");
            let found = section_cases(
                &format!("cases::{folder}::{}", slug(&name)),
                &format!("cases/{folder}"),
                &examples,
                place,
            );
            let runs: Vec<_> = found.into_iter().filter(|case| case.skip.is_none()).collect();
            ensure!(!runs.is_empty(), "{} has no example to run", file.display());
            cases.extend(runs);
        }
    }
    Ok(cases)
}
