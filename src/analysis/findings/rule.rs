//! The one kind of rule, which `--check` and `--lint` both have.

/// One kind of thing that a finding can report: its name, and the text that findings and `--explain` show.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command explains rules"))]
pub struct Rule {
    /// The name that `--allow` and `--explain` take. Users depend on it, so never change or drop one.
    pub name: &'static str,
    /// One line that says what the rule finds.
    pub title: &'static str,
    /// An explanation of why the finding matters.
    pub reason: &'static str,
    /// Advice on what the user should write instead.
    pub remedy: &'static str,
    /// An input that the rule reports. A test runs it. If its first line starts with `$ m4`, that line
    /// holds the options of the run.
    pub bad: &'static str,
    /// A corrected input that the rule does not report, in the same form as `bad`. A test runs it too.
    pub good: &'static str,
}
