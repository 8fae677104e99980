//! What is fixed before a run starts.

use super::DebugFlags;
use crate::profile::Profile;

/// How many times `-E` was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FatalWarnings {
    No,
    Status,
    Stop,
}

/// When output is written, at the latest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Lines,
    None,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub profile: Profile,
    /// The name in messages and in `__program__`.
    pub program: Vec<u8>,
    pub prefix_builtins: bool,
    pub quiet: bool,
    pub fatal_warnings: FatalWarnings,
    pub buffering: Buffering,
    /// Output goes to the standard output of the process, which a debug file may turn out to be.
    pub writes_stdout: bool,
    pub debug: DebugFlags,
    /// Where traces cut text short; 0 for nowhere.
    pub trace_length: usize,
    pub nesting_limit: usize,
    pub include_limit: usize,
    pub expansion_limit: u64,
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
            include_limit: 1000,
            expansion_limit: u64::MAX,
            search_limit: 10_000_000_000,
            memory_limit: 1 << 30,
            tuning: Tuning::default(),
        }
    }
}

/// Choices that change only the speed. Tests vary them to hold each fast path to its plain twin.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub vectors: bool,
    pub fast_paths: bool,
    /// The bytes read from a file at once.
    pub chunk: usize,
    /// The fewest arguments that are passed by reference.
    pub shortest_list: usize,
    /// How often a body is called before it gets a plan.
    pub calls_before_plan: u8,
    /// The diverted bytes that stay in memory.
    pub spill_at: usize,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            vectors: true,
            fast_paths: true,
            chunk: 64 << 10,
            shortest_list: 16,
            calls_before_plan: 24,
            spill_at: 4 << 20,
        }
    }
}
