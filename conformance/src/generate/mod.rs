//! Seeded generators of m4 input. The same seed always gives the same job.

mod corners;
mod languages;
mod large;
mod libraries;
mod program;

pub use corners::corners;
pub use languages::{expressions, formats, patterns};
pub use large::{LARGE_PROGRAMS, large};
pub use libraries::library;
pub use program::{FIRST_HALF, Flavour, program};

struct Dice(fastrand::Rng);

impl Dice {
    fn new(seed: u64) -> Dice {
        Dice(fastrand::Rng::with_seed(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.u32(..bound as u32) as usize
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// One of the words in `choices`, in which `∅` is the empty one and `␣` a space.
    fn word(&mut self, choices: &str) -> String {
        self.pick(&choices.split(' ').collect::<Vec<_>>()).replace('∅', "").replace('␣', " ")
    }

    fn several(&mut self, most: usize, mut make: impl FnMut(&mut Dice) -> String) -> String {
        (0..self.below(most + 1)).map(|_| make(self)).collect()
    }
}
