//! Finds which policy causes a difference, where several policies act together on one result.

use super::hazard::Differ;
use crate::profile::{Policies, Policy};

/// Returns whether `policy`, which is one of the `candidates`, causes the dialects `one` and `other` to
/// differ.
///
/// A policy is to blame if changing it alone changes the result. If no single policy does, the candidates
/// are changed one after another, and the blame goes to the one that completes the difference.
pub fn is_to_blame(
    policy: Policy,
    candidates: &[Policy],
    differ: Differ,
    [one, other]: [&Policies; 2],
) -> bool {
    if one.agrees_with(other, policy) || !differ(one, other) {
        return false;
    }
    let is_enough_alone = |candidate: Policy| differ(one, &one.with_value_from(candidate, other));
    if candidates.iter().copied().any(is_enough_alone) {
        return is_enough_alone(policy);
    }
    let mut mixed = *one;
    for &candidate in candidates {
        mixed = mixed.with_value_from(candidate, other);
        if differ(one, &mixed) {
            return candidate == policy;
        }
    }
    false
}
