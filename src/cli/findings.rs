//! Prints the findings of `--check` and `--lint`. The JSON fields are public: never change or drop one.

use std::str::FromStr;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::json;

use super::rules::group;
use crate::analysis::{Caller, Finding};
use crate::profile::Policy;
use crate::text::{excerpt, printable};

/// The value of `--message-format`.
#[derive(Clone, Copy, Default, PartialEq)]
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

/// Returns the text of `findings`. In the human format, a line with their number comes last.
pub fn render(findings: &[Finding], format: MessageFormat, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let render = |finding| match format {
        MessageFormat::Human => to_human(finding, &renderer) + "\n\n",
        MessageFormat::Short => format!("{finding}\n"),
        MessageFormat::Json => format!("{}\n", to_json(finding)),
    };
    let mut text: String = findings.iter().map(render).collect();
    if format == MessageFormat::Human && !text.is_empty() {
        let notes = findings.iter().filter(|finding| finding.is_note).count();
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let (findings, notes) = (counted(findings.len() - notes, "finding"), counted(notes, "note"));
        text += &format!("{findings} and {notes}. `m4 --explain=RULE` tells more about a rule.\n");
    }
    text
}

/// Returns a finding as a compiler would show it, with its source line, its callers and advice.
fn to_human(finding: &Finding, renderer: &Renderer) -> String {
    let level = if finding.is_note { Level::NOTE } else { Level::WARNING };
    let report = Group::with_title(level.primary_title(finding.title()).id(finding.rule));
    let (path, number) = (printable(finding.file()), finding.line() as usize);
    let [before, token, _] = &finding.shown.source;
    let line = finding.shown.source.concat();
    let mut report = if number == 0 {
        report.element(Origin::path(path))
    } else if line.is_empty() {
        report.element(Origin::path(path).line(number))
    } else {
        let caret = AnnotationKind::Primary.span(before.len()..before.len() + token.len());
        report.element(Snippet::source(line).path(path).line_start(number).annotation(caret))
    };
    let is_repeat = |one: &Caller, next: &Caller| {
        one.name == next.name && one.is_open == next.is_open && next.left_out == 0
    };
    let lines =
        |repeats: &[Caller]| repeats[0].omitted_calls_line().into_iter().chain([describe_call(&repeats[0])]);
    let calls: Vec<_> = finding.shown.callers.chunk_by(is_repeat).flat_map(lines).collect();
    if !calls.is_empty() {
        report = report.element(Level::NOTE.message(calls.join("\n")));
    }
    for (profiles, effect) in group(finding.effects.iter().copied()) {
        report = report.element(Level::NOTE.with_name(profiles.join(", ")).message(effect));
    }
    renderer.render(&[report.element(Level::HELP.message(finding.help))])
}

fn describe_call(caller: &Caller) -> String {
    let (name, file) = (excerpt(&caller.name), printable(&caller.file));
    format!("in the {} of `{name}`, called at {file}:{}", caller.part(), caller.location.line)
}

fn to_json(finding: &Finding) -> serde_json::Value {
    let callers = &finding.shown.callers;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let call = |caller: &Caller| json!({ "macro": text(&caller.name), "in": caller.part(), "file": text(&caller.file), "line": caller.location.line });
    let profile = |(profile, effect): &(_, _)| json!({ "profile": profile, "effect": effect });
    let mut object = json!({
        "rule": finding.rule,
        "level": finding.level(),
        "file": text(finding.file()),
        "line": finding.line(),
        "column": finding.column(),
        "message": finding.message,
        "count": finding.count,
        "source": finding.shown.source.concat(),
        "calls": callers.iter().map(call).collect::<Vec<_>>(),
        "policy": finding.policy.map(Policy::name),
        "profiles": finding.effects.iter().map(profile).collect::<Vec<_>>(),
        "help": finding.help,
    });
    let left_out: u64 = callers.iter().map(|caller| caller.left_out).sum();
    if left_out > 0 {
        object["calls_left_out"] = left_out.into();
    }
    object
}
