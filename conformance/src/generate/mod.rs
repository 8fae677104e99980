//! Seeded generators of m4 input. The same seed always gives the same job.

mod corners;
mod languages;
mod large;
mod libraries;
mod mendable;
mod program;

pub use corners::corners;
pub use languages::{expressions, formats, patterns};
pub use large::{LARGE_PROGRAMS, large};
pub use libraries::library;
pub use mendable::mendable;
pub use program::{FIRST_HALF, Flavour, program};

/// A seeded source of random choices. The recordings depend on the order in which choices are drawn.
struct Dice(fastrand::Rng);

impl Dice {
    fn new(seed: u64) -> Dice {
        Dice(fastrand::Rng::with_seed(seed))
    }

    /// Returns a number from 0 up to, but not including, `bound`.
    fn below(&mut self, bound: usize) -> usize {
        self.0.u32(..bound as u32) as usize
    }

    /// Returns `true` once in `odds` times, on average.
    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Returns one of the space-separated words in `choices`. In a word, `∅` is nothing and `␣` is a space.
    fn word(&mut self, choices: &str) -> String {
        self.pick(&choices.split(' ').collect::<Vec<_>>()).replace('∅', "").replace('␣', " ")
    }

    /// Calls `make` from 0 to `max_count` times, and returns the texts joined.
    fn several(&mut self, max_count: usize, mut make: impl FnMut(&mut Dice) -> String) -> String {
        (0..self.below(max_count + 1)).map(|_| make(self)).collect()
    }
}
