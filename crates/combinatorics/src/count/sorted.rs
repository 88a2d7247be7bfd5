//! Counting row by row, with columns of equal remaining sum treated as one kind.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// For each ascending list of positive remaining column sums, the number of ways to reach it.
type Ways = FxHashMap<Vec<u64>, BigUint>;

/// The count for positive margins in ascending order, with at least two rows.
pub(super) fn count(rows: &[u64], columns: &[u64]) -> BigUint {
    let mut ways = Ways::from_iter([(columns.to_vec(), BigUint::one())]);
    let last_free = rows.len() - 2;
    for &row in &rows[..last_free] {
        let share = ways.len().div_ceil(4 * rayon::current_num_threads());
        let states: Vec<_> = ways.into_iter().collect();
        let advance = |states: &[(Vec<u64>, BigUint)]| {
            let mut reached = Ways::default();
            for (room, ways) in states {
                let (after, sorted) = (room.clone(), Vec::new());
                Spread { room, after, sorted, reached: &mut reached }.place(0, u64::MAX, row, ways);
            }
            reached
        };
        ways = states.par_chunks(share).map(advance).reduce_with(merge).unwrap_or_default();
    }
    ways.par_iter().map(|(room, ways)| ways * bounded_compositions(rows[last_free], room)).sum()
}

fn merge(mut into: Ways, from: Ways) -> Ways {
    from.into_iter().for_each(|(room, ways)| *into.entry(room).or_default() += ways);
    into
}

/// The ways to fill one row, up to the order of columns that have equal room.
struct Spread<'a> {
    room: &'a [u64],
    after: Vec<u64>,
    sorted: Vec<u64>,
    reached: &'a mut Ways,
}

impl Spread<'_> {
    /// Places `left` units in the columns from `start` on. Within a run of equal columns the
    /// amounts go down; `cap` is the most that the current run may still take in a column.
    fn place(&mut self, mut start: usize, mut cap: u64, left: u64, ways: &BigUint) {
        if left == 0 {
            return self.record(ways);
        }
        while let Some(&room) = self.room.get(start) {
            let end = self.room.partition_point(|&other| other <= room);
            let run = (end - start) as u64;
            let later: u64 = self.room[end..].iter().sum();
            let least = left.saturating_sub(later).div_ceil(run).max(1);
            for amount in least..=cap.min(room).min(left) {
                let mut ways = ways.clone();
                for taken in 1..=run.min(left / amount) {
                    if run != 1 {
                        ways = ways * (run + 1 - taken) / taken;
                    }
                    let next = start + taken as usize;
                    self.after[next - 1] = room - amount;
                    let cap = if next == end { u64::MAX } else { amount - 1 };
                    self.place(next, cap, left - taken * amount, &ways);
                }
                self.after[start..end].fill(room);
            }
            (start, cap) = (end, u64::MAX);
        }
    }

    fn record(&mut self, ways: &BigUint) {
        self.sorted.clear();
        self.sorted.extend(self.after.iter().filter(|&&room| room != 0));
        self.sorted.sort_unstable();
        match self.reached.get_mut(&self.sorted) {
            Some(total) => *total += ways,
            None => drop(self.reached.insert(self.sorted.clone(), ways.clone())),
        }
    }
}

/// The number of x with 0 ≤ x_j ≤ `room[j]` and Σ x_j = `total`: the coefficient of z^total in
/// ∏ (1 − z^(room_j + 1)) / (1 − z).
fn bounded_compositions(total: u64, room: &[u64]) -> BigUint {
    let total = total as usize;
    let mut series = vec![BigUint::zero(); total + 1];
    series[0] = BigUint::one();
    for &most in room {
        for degree in 1..=total {
            let (lower, upper) = series.split_at_mut(degree);
            upper[0] += &lower[degree - 1];
        }
        for (low, degree) in (most as usize + 1..total + 1).enumerate().rev() {
            let (lower, upper) = series.split_at_mut(degree);
            upper[0] -= &lower[low];
        }
    }
    series.swap_remove(total)
}
