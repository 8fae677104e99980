//! The findings of a check, in each message format. JSON fields are public: never change or drop one.

use std::str::FromStr;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::json;

use super::rule::{Rule, effect, group};
use crate::engine::{Caller, Finding, Location, Sources, Verdict};
use crate::profile::{Policy, PortabilityWarnings, Profile};
use crate::text::{excerpt, printable};

#[derive(Clone, Copy, Default)]
pub enum MessageFormat {
    #[default]
    Human,
    Short,
    Json,
}

impl FromStr for MessageFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<MessageFormat, String> {
        match name {
            "human" => Ok(MessageFormat::Human),
            "short" => Ok(MessageFormat::Short),
            "json" => Ok(MessageFormat::Json),
            _ => Err(format!("unknown message format `{name}'; the known ones are human, short, json")),
        }
    }
}

pub struct Report<'a> {
    findings: Vec<Finding>,
    sources: &'a Sources,
    own: Profile,
    targets: &'a [Profile],
}

impl<'a> Report<'a> {
    pub fn new(
        mut findings: Vec<Finding>,
        sources: &'a Sources,
        own: Profile,
        targets: &'a [Profile],
    ) -> Self {
        findings.sort_by_key(|finding| {
            let place = finding.witness.place;
            (place.location.file, place.location.line, place.column)
        });
        Report { findings, sources, own, targets }
    }

    /// Whether there is more than notes.
    pub fn has_findings(&self) -> bool {
        self.findings.iter().any(|finding| !finding.hazard.is_note())
    }

    pub fn render(&self, format: MessageFormat, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let render = |finding| match format {
            MessageFormat::Human => self.human(finding, &renderer) + "\n\n",
            MessageFormat::Short => self.short(finding) + "\n",
            MessageFormat::Json => self.json(finding).to_string() + "\n",
        };
        let mut text: String = self.findings.iter().map(render).collect();
        if matches!(format, MessageFormat::Human) && !text.is_empty() {
            let notes = self.findings.iter().filter(|finding| finding.hazard.is_note()).count();
            let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
            let (findings, notes) = (counted(self.findings.len() - notes, "finding"), counted(notes, "note"));
            text += &format!("{findings} and {notes}. `m4 --explain=RULE` tells more about a rule.\n");
        }
        text
    }

    /// What the profile that ran does, then each target that the finding bears on.
    fn effects(&self, finding: &Finding) -> Vec<(&'static str, &'static str)> {
        let describe = |profile: Profile, verdict| {
            let only_warns = verdict == Verdict::Warned
                && profile.policies.portability_warnings == PortabilityWarnings::On;
            let policy = if only_warns && !finding.hazard.is_note() {
                Policy::PortabilityWarnings
            } else {
                finding.hazard.policy()
            };
            (profile.name, effect(policy, profile))
        };
        let affected =
            self.targets.iter().zip(&finding.verdicts).filter(|(_, verdict)| **verdict != Verdict::Same);
        let others = affected.map(|(&target, &verdict)| describe(target, verdict));
        [describe(self.own, Verdict::Differs)].into_iter().chain(others).collect()
    }

    fn file(&self, location: Location) -> &[u8] {
        if location == Location::NOWHERE { b"command line" } else { self.sources.name(location.file) }
    }

    fn place(&self, location: Location) -> String {
        format!("{}:{}", printable(self.file(location)), location.line)
    }

    /// The source line: before the token, the token, and after it.
    fn source(&self, finding: &Finding) -> [String; 3] {
        let place = finding.witness.place;
        let line = self.sources.line(place.location);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let (before, rest) = line.split_at(place.column.min(line.len()));
        let (token, after) = rest.split_at(place.length.min(rest.len()));
        [before, token, &after[..after.len().min(400)]].map(printable)
    }

    fn column(&self, finding: &Finding) -> usize {
        self.source(finding)[0].chars().count() + 1
    }

    fn title(finding: &Finding) -> String {
        if finding.count > 1 {
            format!("{} ({} times)", finding.subject, finding.count)
        } else {
            finding.subject.clone()
        }
    }

    fn level(finding: &Finding) -> &'static str {
        if finding.hazard.is_note() { "note" } else { "warning" }
    }

    fn short(&self, finding: &Finding) -> String {
        let (place, column) = (self.place(finding.witness.place.location), self.column(finding));
        format!(
            "{place}:{column}: {}: {} [{}]",
            Self::level(finding),
            Self::title(finding),
            finding.hazard.name()
        )
    }

    fn human(&self, finding: &Finding, renderer: &Renderer) -> String {
        let location = finding.witness.place.location;
        let level = if finding.hazard.is_note() { Level::NOTE } else { Level::WARNING };
        let report = Group::with_title(level.primary_title(Self::title(finding)).id(finding.hazard.name()));
        let (path, [before, token, after]) = (printable(self.file(location)), self.source(finding));
        let line = format!("{before}{token}{after}");
        let mut report = if line.is_empty() {
            report.element(Origin::path(path).line(location.line as usize))
        } else {
            let caret = AnnotationKind::Primary.span(before.len()..before.len() + token.len());
            report.element(
                Snippet::source(line).path(path).line_start(location.line as usize).annotation(caret),
            )
        };
        let callers = finding
            .witness
            .callers
            .chunk_by(|one, next| one.name == next.name && one.is_open == next.is_open && next.left_out == 0);
        let lines = |same: &[Caller]| same[0].gap().into_iter().chain([self.describe_call(&same[0])]);
        let shown: Vec<_> = callers.flat_map(lines).collect();
        if !shown.is_empty() {
            report = report.element(Level::NOTE.message(shown.join("\n")));
        }
        for (profiles, effect) in group(self.effects(finding)) {
            report = report.element(Level::NOTE.with_name(profiles.join(", ")).message(effect));
        }
        renderer.render(&[report.element(Level::HELP.message(Rule::of(finding.hazard).remedy))])
    }

    fn describe_call(&self, caller: &Caller) -> String {
        format!(
            "in the {} of `{}`, called at {}",
            caller.part(),
            excerpt(&caller.name),
            self.place(caller.location)
        )
    }

    fn json(&self, finding: &Finding) -> serde_json::Value {
        let (location, text) = (finding.witness.place.location, String::from_utf8_lossy);
        let call = |caller: &Caller| {
            let (file, line) = (text(self.file(caller.location)), caller.location.line);
            json!({ "macro": String::from_utf8_lossy(&caller.name), "in": caller.part(), "file": file, "line": line })
        };
        let profile = |(profile, effect)| json!({ "profile": profile, "effect": effect });
        let mut object = json!({
            "rule": finding.hazard.name(),
            "level": Self::level(finding),
            "file": text(self.file(location)),
            "line": location.line,
            "column": self.column(finding),
            "message": finding.subject,
            "count": finding.count,
            "source": self.source(finding).concat(),
            "calls": finding.witness.callers.iter().map(call).collect::<Vec<_>>(),
            "policy": finding.hazard.policy().name(),
            "profiles": self.effects(finding).into_iter().map(profile).collect::<Vec<_>>(),
            "help": Rule::of(finding.hazard).remedy,
        });
        let left_out: u64 = finding.witness.callers.iter().map(|caller| caller.left_out).sum();
        if left_out > 0 {
            object["calls_left_out"] = left_out.into();
        }
        object
    }
}
