//! One parameter over a range: the intervals that are proved, and the values that are refuted.

use std::collections::{BTreeMap, VecDeque};

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use positrans_check::Values;

use crate::Result;

/// No more intervals than this are put to the prover.
const MOST_TRIES: usize = 300;
/// An interval with no proved end is split only this often.
const BLIND_SPLITS: usize = 3;

/// The rational with the least denominator, and then the least size, strictly between two ends.
fn simplest(low: Option<&BigRational>, high: Option<&BigRational>) -> BigRational {
    match (low, high) {
        (Some(low), _) if !low.is_negative() => {
            let (whole, next) = (low.floor(), low.floor() + BigRational::one());
            let Some(high) = high.filter(|high| **high <= next) else { return next };
            let inverse =
                Some(low - &whole).filter(|rest| !rest.is_zero()).map(|rest| rest.recip());
            simplest(Some(&(high - &whole).recip()), inverse.as_ref()).recip() + whole
        }
        (_, Some(high)) if !high.is_positive() => {
            -simplest(Some(&-high), low.map(|low| -low).as_ref())
        }
        _ => Zero::zero(),
    }
}

/// A hundredth of the range, or of 1 if it lacks an end.
fn tolerance(range: &Values) -> BigRational {
    range.low.as_ref().zip(range.high.as_ref()).map_or(One::one(), |(low, high)| high - low)
        / BigInt::from(100)
}

/// The simplest rational in the middle third between two values.
fn between(x: &BigRational, y: &BigRational) -> BigRational {
    let (low, high) = (x.min(y), x.max(y));
    let third = (high - low) / BigInt::from(3);
    simplest(Some(&(low + &third)), Some(&(high - third)))
}

/// Puts parts of the range to `proves`, split at the simplest rationals, each after its ends.
pub(super) fn cover(range: &Values, mut proves: impl FnMut(Values) -> bool) {
    let mut open = VecDeque::from([(range.clone(), 0)]);
    let mut ends = BTreeMap::new();
    for _ in 0..MOST_TRIES {
        let Some((part, splits)) = open.pop_front() else { break };
        let mut is_proved = |end: &BigRational| {
            *ends.entry(end.clone()).or_insert_with(|| proves(end.clone().into()))
        };
        let verdicts =
            [&part.low, &part.high].into_iter().flatten().map(&mut is_proved).collect_vec();
        if !verdicts.contains(&false) && proves(part.clone()) {
            continue;
        }
        let is_wide = part
            .low
            .as_ref()
            .zip(part.high.as_ref())
            .is_none_or(|(low, high)| high - low > tolerance(range));
        if is_wide
            && (splits < BLIND_SPLITS || (verdicts.contains(&true) && splits < 4 * BLIND_SPLITS))
        {
            let middle = Some(simplest(part.low.as_ref(), part.high.as_ref()));
            let halves =
                [Values { high: middle.clone(), ..part.clone() }, Values { low: middle, ..part }];
            open.extend(halves.map(|half| (half, splits + 1)));
        }
    }
}

/// The union of closed intervals, as the fewest, in order.
pub(super) fn merged(intervals: impl Iterator<Item = Values>) -> Vec<Values> {
    let mut union: Vec<Values> = Vec::new();
    for next in intervals.sorted_by(|x, y| x.low.cmp(&y.low)) {
        match union.last_mut() {
            Some(last) if last.high.is_none() || next.low <= last.high => {
                last.high = last.high.take().zip(next.high).map(|(x, y)| x.max(y))
            }
            _ => union.push(next),
        }
    }
    union
}

/// What the proved intervals leave of a range. An end that is one of theirs is not in the gap.
pub(super) fn gaps(range: &Values, proved: &[Values]) -> Vec<Values> {
    let lows = [range.low.clone()].into_iter().chain(proved.iter().map(|each| each.high.clone()));
    let highs = proved.iter().map(|each| each.low.clone()).chain([range.high.clone()]);
    let is_empty = |k: usize, gap: &Values| {
        let at_an_end =
            (k == 0 && gap.high == range.low) || (k == proved.len() && gap.low == range.high);
        !proved.is_empty() && at_an_end
    };
    let gaps = lows.zip(highs).map(|(low, high)| Values { low, high }).enumerate();
    gaps.filter(|(k, gap)| !is_empty(*k, gap)).map(|(_, gap)| gap).collect()
}

/// The ends of an interval and the simplest value between them; past a missing end, one far out.
pub(super) fn samples(values: &Values) -> Vec<BigRational> {
    if let Some(only) = values.only() {
        return vec![only.clone()];
    }
    let inner = simplest(values.low.as_ref(), values.high.as_ref());
    let far = |step: i32| &inner + BigInt::from(step);
    vec![values.high.clone().unwrap_or(far(10)), values.low.clone().unwrap_or(far(-10)), inner]
}

/// Refutes a value in a gap, and bisects from there towards each proved end, for as long as `fails`
/// sees a failure. It says whether all those ends have been reached, to within the tolerance.
pub(super) fn narrow(
    gap: &Values,
    range: &Values,
    proved: &[Values],
    refuted: &mut Vec<BigRational>,
    fails: &mut dyn FnMut(&BigRational) -> Result<bool>,
) -> Result<bool> {
    let is_proved = |value: &BigRational| {
        proved.iter().any(|each| [&each.low, &each.high].contains(&&Some(value.clone())))
    };
    let is_inside = |value: &&BigRational| {
        gap.low.as_ref().is_none_or(|low| low <= value)
            && gap.high.as_ref().is_none_or(|high| *value <= high)
    };
    if !refuted.iter().any(|value| is_inside(&value)) {
        for value in samples(gap).into_iter().filter(|value| !is_proved(value)) {
            refuted.extend(fails(&value)?.then_some(value));
        }
    }
    let mut is_reached = refuted.iter().any(|value| is_inside(&value));
    for end in [&gap.low, &gap.high].into_iter().flatten().filter(|end| is_proved(end)) {
        let Some(mut nearest) =
            refuted.iter().filter(is_inside).min_by_key(|value| (*value - end).abs()).cloned()
        else {
            continue;
        };
        let mut unseen = end.clone();
        while (&nearest - &unseen).abs() > tolerance(range) {
            let middle = between(&unseen, &nearest);
            if fails(&middle)? {
                refuted.push(middle.clone());
                nearest = middle;
            } else {
                unseen = middle;
            }
        }
        is_reached &= (nearest - end).abs() <= tolerance(range);
    }
    Ok(is_reached)
}
