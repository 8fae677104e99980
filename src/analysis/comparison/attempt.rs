//! The description of one run that a comparison needs.

use std::time::Duration;

use crate::profile::Profile;

/// One run to make.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub profile: Profile,
    /// The profiles to take notes against.
    pub against: &'a [Profile],
    pub time_limit: Duration,
}
