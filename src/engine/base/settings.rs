//! The settings that are fixed before a run starts.

use super::DebugFlags;
use crate::profile::{Capacities, Policies, Profile};

/// The effect of a warning, which depends on how many times `-E` was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FatalWarnings {
    No,
    /// A warning makes the exit status 1.
    Status,
    /// A warning ends the run.
    Stop,
}

/// How long output may stay in the buffer: until the buffer is full, until the end of a line, or not at
/// all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Lines,
    #[cfg(feature = "cli")]
    None,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub profile: Profile,
    /// The program's name, for messages and for `__program__`.
    pub program: Vec<u8>,
    pub prefix_builtins: bool,
    pub quiet: bool,
    pub fatal_warnings: FatalWarnings,
    pub buffering: Buffering,
    /// Whether the output is the process's standard output. A debug file may turn out to be the same file.
    pub writes_stdout: bool,
    pub debug: DebugFlags,
    /// The maximum number of bytes of each text in a trace, or 0 for no maximum.
    pub trace_length: usize,
    pub nesting_limit: usize,
    /// False if the user has chosen the nesting limit, so that the dialect's own default does not apply.
    pub has_default_nesting_limit: bool,
    /// The limits that the options would give to the real programs. Only reports depend on these.
    pub capacities: Capacities,
    pub include_limit: usize,
    /// The maximum number of calls in a run.
    pub expansion_limit: u64,
    /// The maximum number of steps that a pattern may backtrack in one text, beyond an allowance for each
    /// byte.
    pub search_limit: u64,
    pub memory_limit: usize,
    pub tuning: Tuning,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            profile: Profile::default(),
            program: b"m4".to_vec(),
            prefix_builtins: false,
            quiet: false,
            fatal_warnings: FatalWarnings::No,
            buffering: Buffering::Full,
            writes_stdout: false,
            debug: DebugFlags::default(),
            trace_length: 0,
            nesting_limit: 1_000_000,
            has_default_nesting_limit: true,
            capacities: Capacities::DEFAULT,
            include_limit: 1000,
            expansion_limit: u64::MAX,
            search_limit: 10_000_000_000,
            memory_limit: 1 << 30,
            tuning: Tuning::default(),
        }
    }
}

impl Settings {
    /// Returns the values of the policies. Code outside the engine has to ask a policy instead, so that the
    /// watchers are told.
    #[inline(always)]
    pub(in crate::engine) fn policies(&self) -> &Policies {
        &self.profile.policies
    }

    pub fn choose_nesting_limit(&mut self, depth: usize) {
        (self.nesting_limit, self.has_default_nesting_limit) = (depth, false);
        // This run stops where the real program does, so there is no difference to report.
        self.capacities.nested_calls = usize::MAX;
    }
}

/// Choices that change only speed and memory use. The twin tests vary them, to compare each fast path
/// with the plain code and to reach the edge of each buffer with small inputs.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Whether to use the processor's vector instructions, if it has suitable ones.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only x86-64 has vector code"))]
    pub vectors: bool,
    pub fast_paths: bool,
    /// How many bytes are read from a file at once.
    pub chunk_size: usize,
    /// The minimum number of bytes by which the input buffer grows, beyond those that are needed.
    pub input_growth: usize,
    /// The initial size of the arena of arguments, and how far it grows beyond what is needed.
    pub arena_growth: usize,
    /// How many bytes of output are gathered before they are written.
    pub output_buffer_size: usize,
    /// The minimum number of arguments that `$@` passes as a list reference.
    pub shortest_list: usize,
    /// How many diverted bytes stay in memory before they move to a temporary file.
    pub spill_threshold: usize,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            vectors: true,
            fast_paths: true,
            chunk_size: 64 << 10,
            input_growth: 4 << 10,
            arena_growth: 16 << 10,
            output_buffer_size: 64 << 10,
            shortest_list: 16,
            spill_threshold: 4 << 20,
        }
    }
}
