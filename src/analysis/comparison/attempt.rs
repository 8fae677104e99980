//! The description of one run that a comparison needs.

use std::time::Duration;

use crate::host::Expected;
use crate::profile::Profile;

/// The settings for one run of a comparison.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    /// The profile to run the input under.
    pub profile: Profile,
    /// The other profiles. The run notes where each of them would act differently.
    pub against: &'a [Profile],
    pub time_limit: Duration,
    /// The output of the run that this one is compared with, if that run is complete.
    pub expected: Option<Expected<'a>>,
}
