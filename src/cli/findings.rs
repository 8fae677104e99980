//! Prints the findings of `--check` and `--lint`. The JSON fields are public: never change or drop one.

use std::str::FromStr;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::{Value, json};

use super::rules::group;
use super::{summary, terminal};
use crate::analysis::chain::Caller;
use crate::analysis::findings::{Edit, Finding, Label};
use crate::analysis::place::{Place, Predefined};
use crate::analysis::portability::CheckResults;
use crate::profile::{Policy, Profile};
use crate::text::{is_unsafe_to_show, printable};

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

/// The options that decide how findings are printed.
#[derive(Clone, Copy)]
pub struct Style {
    pub format: MessageFormat,
    pub shows_all: bool,
    pub is_strict: bool,
    pub has_colour: bool,
}

const POINTER_TO_RULES: &str = "`m4 --explain=RULE` tells more about a rule.";

/// Returns the report of the lint. In the human format, a line with the number of findings comes last.
pub fn of_lint(findings: &[Finding], style: Style) -> String {
    let list = list(findings.iter(), style);
    if style.format != MessageFormat::Human || findings.is_empty() {
        return list;
    }
    format!("{list}{}. {POINTER_TO_RULES}\n", summary::totals(findings))
}

/// Returns the report of a check. In the human format, a summary comes last, and the notes on code that did not run are
/// folded unless they count.
pub fn of_check(results: &CheckResults, targets: &[Profile], style: Style) -> String {
    let findings = &results.findings;
    if style.format != MessageFormat::Human || findings.is_empty() {
        return list(findings.iter(), style);
    }
    let folds = !style.shows_all && !style.is_strict;
    [
        list(findings.iter().filter(|finding| finding.has_run() || !folds), style),
        if folds { summary::folded_notes(findings) } else { summary::idle_macros(&results.coverage) },
        summary::coverage(&results.coverage),
        format!("{}. {POINTER_TO_RULES}\n", summary::totals(findings)),
        summary::dialects(results, targets),
    ]
    .concat()
}

fn list<'f>(findings: impl Iterator<Item = &'f Finding>, style: Style) -> String {
    /// Nobody reads more findings than this in full, so in the human format any further ones take one line each.
    const MAX_IN_FULL: usize = 500;
    let renderer = if style.has_colour { Renderer::styled() } else { Renderer::plain() };
    let render = |(index, finding)| match style.format {
        MessageFormat::Human if style.shows_all || index < MAX_IN_FULL => {
            to_human(finding, &renderer) + "\n\n"
        }
        MessageFormat::Human | MessageFormat::Short => format!("{finding}\n"),
        MessageFormat::Json => terminal::json_line(&to_json(finding)),
    };
    findings.enumerate().map(render).collect()
}

/// Returns a finding as a compiler would show it, with its source line, its callers and advice.
fn to_human(finding: &Finding, renderer: &Renderer) -> String {
    let level = if finding.is_note { Level::NOTE } else { Level::WARNING };
    let mut finished_groups = Vec::new();
    let mut report = Group::with_title(level.clone().primary_title(finding.title()).id(finding.rule));
    let labels =
        finding.labels.iter().map(|Label { place, text }| (place, AnnotationKind::Context, Some(*text)));
    for (place, kind, label) in [(&finding.place, AnnotationKind::Primary, None)].into_iter().chain(labels) {
        let (path, line) = (printable(&place.file), place.start.line as usize);
        report = match snippet(place, kind, label) {
            _ if line == 0 => report.element(Origin::path(path)),
            None => report.element(Origin::path(path).line(line)),
            Some(snippet) if place.is_shown_verbatim() => report.element(snippet.path(path)),
            Some(snippet) => {
                // The renderer would count the column in the text that it shows, so the heading is made apart.
                finished_groups
                    .push(report.element(Origin::path(path).line(line).char_column(place.start.column)));
                Group::with_level(level.clone()).element(snippet)
            }
        };
    }
    let lines =
        |repeats: &[Caller]| repeats[0].omitted_calls_line().into_iter().chain([repeats[0].describe('`')]);
    let calls = finding.callers.shown.chunk_by(|inner, outer| outer.repeats(inner)).flat_map(lines);
    let calls: Vec<_> = calls.chain(finding.callers.library_line('`')).collect();
    if !calls.is_empty() {
        report = report.element(Level::NOTE.message(calls.join("\n")));
    }
    for (profiles, effect) in group(finding.dialect_lines()) {
        report = report.element(Level::NOTE.with_name(profiles.join(", ")).message(effect));
    }
    report = report.element(Level::HELP.message(finding.help));
    let follows_on_line = |one: &Edit, next: &Edit| {
        one.place.is_on_same_line_as(&next.place) && one.place.end <= next.place.start
    };
    for line in finding.edits.chunk_by(follows_on_line).map(mended_line) {
        let parts: Vec<_> = line
            .trim_ascii()
            .split(|&byte| byte == b'\n')
            .map(|part| printable(part.trim_ascii_end()))
            .collect();
        report = report.element(Level::HELP.with_name("fixed").message(parts.join("\n")));
    }
    finished_groups.push(report);
    renderer.render(&finished_groups)
}

/// Returns a line as some `edits` leave it. There is at least one edit, and they are in the order of the line.
fn mended_line(edits: &[Edit]) -> Vec<u8> {
    let mut line = edits[0].place.line.before.clone();
    for (index, Edit { place, replacement }) in edits.iter().enumerate() {
        let distance_to_next =
            edits.get(index + 1).map_or(usize::MAX, |next| next.place.offsets.start - place.offsets.end);
        line.extend(replacement.iter().chain(place.line.after.iter().take(distance_to_next)));
    }
    line
}

/// Returns the line of a place with the place marked, or `None` if the line is empty or was not kept.
fn snippet<'s>(
    place: &Place,
    kind: AnnotationKind,
    label: Option<&'s str>,
) -> Option<Snippet<'s, Annotation<'s>>> {
    let [before, marked, after] = place.line.printable();
    let mark = kind.span(before.len()..before.len() + marked.len()).label(label);
    let line = Some([before, marked, after].concat()).filter(|line| !line.is_empty())?;
    Some(Snippet::source(line).line_start(place.start.line as usize).annotation(mark))
}

fn to_json(finding: &Finding) -> Value {
    let callers = &finding.callers.shown;
    let profile = |(profile, effect): &(_, _)| {
        let mut object = json!({ "profile": profile, "effect": effect });
        if finding.passing_with_g.contains(profile) {
            object["passes_with_g"] = true.into();
        }
        object
    };
    let label = |label: &Label| with_range(json!({ "message": label.text }), &label.place);
    let edit = |edit: &Edit| with_range(json!({ "replacement": text(&edit.replacement) }), &edit.place);
    // One character stands for each that is unsafe to show, so that columns can be counted in a line that is not cut.
    let source = text(&finding.place.line.with(&finding.place.line.marked))
        .replace(|character| character != '\t' && is_unsafe_to_show(character), "\u{fffd}");
    let object = json!({
        "rule": finding.rule,
        "level": finding.level(),
        "message": finding.message,
        "count": finding.count,
        "ran": finding.has_run,
        "source": source,
        "labels": finding.labels.iter().map(label).collect::<Vec<_>>(),
        "edits": finding.edits.iter().map(edit).collect::<Vec<_>>(),
        "calls": callers.iter().map(call_to_json).collect::<Vec<_>>(),
        "policy": finding.policy.map(Policy::name),
        "profiles": finding.effects.iter().map(profile).collect::<Vec<_>>(),
        "help": finding.help,
    });
    let mut object = with_macro(with_range(object, &finding.place), &finding.written_in);
    let left_out: u64 = callers.iter().map(|caller| caller.left_out.calls).sum();
    if left_out > 0 {
        object["calls_left_out"] = left_out.into();
    }
    object
}

fn call_to_json(caller @ Caller { name, place, written_in, .. }: &Caller) -> Value {
    let object = json!({ "macro": text(name), "in": caller.part() });
    with_macro(with_range(object, place), written_in)
}

/// Adds the fields that say where a place is.
fn with_range(mut object: Value, place: &Place) -> Value {
    object["file"] = text(&place.file).into();
    (object["line"], object["column"]) = (place.start.line.into(), place.start.column.into());
    (object["end_line"], object["end_column"]) = (place.end.line.into(), place.end.column.into());
    if let Some((file, line)) = &place.original {
        (object["original_file"], object["original_line"]) = (text(file).into(), (*line).into());
    }
    object
}

/// Adds the field `written_in`, if the text is in a predefined macro.
fn with_macro(mut object: Value, written_in: &Option<Predefined>) -> Value {
    if let Some(Predefined { name, frozen_file }) = written_in {
        object["written_in"] =
            json!({ "macro": text(name), "frozen_file": frozen_file.as_deref().map(text) });
    }
    object
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
