//! The entries of a form, counted from their definition.
//!
//! Fix one histogram a of the first orbit, and fill in b one bin after another. Fillings that have
//! led to the same columns so far are counted together.

use std::sync::RwLock;

use itertools::{Itertools, iproduct};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use positrans_base::ensure;
use positrans_combinatorics::Histogram;
use positrans_kernels::expression::{Binary, Expression};
use positrans_kernels::{Formula, Kernel, Named, Real};
use rustc_hash::FxHashMap;

use crate::Rejection;
use crate::ball::Ball;
use crate::checker::{Checker, Checking, at_step};

/// The histograms that begin with the head, and whose other bins that are not empty are the tail.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub head: Vec<u8>,
    pub tail: Vec<u8>,
}

/// The counts of a and b in each bin that is not empty in both, sorted.
type Columns = Vec<(u8, u8)>;
/// How many times each kind of filling arises.
type Counted<T> = FxHashMap<T, BigInt>;

pub(super) struct Sums<'a> {
    checker: &'a Checker,
    kernel: Kernel,
    /// `None` for the limit of many bins, in which an orbit counts once and no two tails meet.
    pub bins: Option<BigInt>,
    /// The kernel at the columns so far, by their precision.
    values: RwLock<FxHashMap<(Columns, usize), Ball>>,
}

fn joined(columns: &[(u8, u8)], more: &[(u8, u8)]) -> Columns {
    let occupied = columns.iter().chain(more).copied().filter(|&column| column != (0, 0));
    occupied.sorted_unstable().collect()
}

/// The last bin is empty in both points. If its entry changes no fold, then by induction from the
/// innermost fold, no number of empty bins changes the value. Nor does a fold see the order of bins.
fn ignores_an_empty_bin(operation: Binary, entries: &[Real]) -> Result<(), String> {
    let empty = &entries[entries.len() - 1];
    let is_neutral = match operation {
        Binary::Add | Binary::Gcd => empty.is(Zero::is_zero),
        Binary::Multiply | Binary::Lcm => empty.is(One::is_one),
        Binary::Max => empty.is(Zero::is_zero) && entries.iter().all(Real::is_never_negative),
        _ => false,
    };
    if is_neutral { Ok(()) } else { Err(format!("an empty bin adds the entry {empty} to a fold")) }
}

impl<'a> Sums<'a> {
    pub fn new(checker: &'a Checker, formula: Formula, bins: Option<BigInt>) -> Checking<Sums<'a>> {
        for node in formula.tree().nodes() {
            let sees_bins = matches!(node, Expression::Coordinate(..))
                || matches!(node, Expression::Named(named, ..) if *named != Named::Count);
            ensure!("symmetry", !sees_bins, "{node} does not treat all bins alike");
        }
        Ok(Sums { checker, kernel: Kernel::new(formula), bins, values: RwLock::default() })
    }

    pub fn are_symmetrized(&self) -> bool {
        let values = self.values.read().expect("no holder panics");
        !self.kernel.formula.is_plainly_symmetric() && values.values().any(|k| !k.radius.is_zero())
    }

    /// The ways to put falling counts into different bins, once this many bins are taken.
    pub fn placements(&self, counts: &[u8], taken: usize) -> Checking<BigInt> {
        let (mut ways, Some(bins)) = (BigInt::one(), &self.bins) else { return Ok(BigInt::one()) };
        for (k, count) in counts.iter().enumerate() {
            let equal_so_far = counts[..=k].iter().filter(|&other| other == count).count();
            ways = ways * (bins - taken - k) / equal_so_far;
            self.checker.pay_for(&ways)?;
        }
        Ok(ways)
    }

    /// Each pair of b's head as it stands, less that pair swapped.
    fn heads(&self, a: &[u8], b: &[u8]) -> Checking<Counted<Columns>> {
        let mut ways = Counted::from_iter([(Columns::new(), BigInt::one())]);
        for ((&p, &q), (&r, &s)) in a.iter().tuples().zip(b.iter().tuples()) {
            self.pay(ways.len())?;
            for (columns, times) in std::mem::take(&mut ways) {
                *ways.entry(joined(&columns, &[(p, r), (q, s)])).or_default() += &times;
                *ways.entry(joined(&columns, &[(p, s), (q, r)])).or_default() -= times;
            }
        }
        Ok(ways)
    }

    /// Each bin of a's tail gets nothing or a count of b's tail, and the rest go to empty bins.
    fn tails(&self, a: &Row, b: &[u8]) -> Checking<Vec<(Columns, BigInt)>> {
        let mut ways = Counted::from_iter([((Columns::new(), b.to_vec()), BigInt::one())]);
        for &x in &a.tail {
            self.pay(ways.len() * (1 + b.len()))?;
            for ((columns, rest), times) in std::mem::take(&mut ways) {
                let partners = rest.iter().dedup().filter(|_| self.bins.is_some());
                for &y in partners.chain([&0]) {
                    let mut rest = rest.clone();
                    rest.iter().position(|&count| count == y).map(|place| rest.remove(place));
                    *ways.entry((joined(&columns, &[(x, y)]), rest)).or_default() += &times;
                }
            }
        }
        let finish = |((columns, rest), times): ((Columns, Vec<u8>), BigInt)| {
            let alone = rest.iter().map(|&y| (0, y)).collect_vec();
            Ok((
                joined(&columns, &alone),
                times * self.placements(&rest, a.head.len() + a.tail.len())?,
            ))
        };
        ways.into_iter().map(finish).filter_ok(|(_, times)| !times.is_zero()).collect()
    }

    /// The sum of ±k(a,b) over a in one orbit, and b in another and in its swapped images.
    pub fn entry(&self, a: &Row, b: &Row, bits: usize) -> Checking<Ball> {
        let (heads, tails) = (self.heads(&a.head, &b.head)?, self.tails(a, &b.tail)?);
        let (size, mut sum) = (self.placements(&a.tail, a.head.len())?, Ball::whole(BigInt::ZERO));
        self.checker.spend(500.0 * heads.len() as f64 * tails.len() as f64)?;
        for ((head, sign), (tail, times)) in iproduct!(&heads, &tails) {
            let (key, times) = ((joined(head, tail), bits), sign * times);
            if !self.values.read().expect("no holder panics").contains_key(&key) {
                self.evaluate(key.clone())?;
            }
            sum.add(&times, &self.values.read().expect("no holder panics")[&key]);
            self.checker.pay_for(&sum.centre).and(self.checker.pay_for(&sum.denominator))?;
        }
        Ok(Ball { centre: sum.centre * &size, radius: sum.radius * size, ..sum })
    }

    /// Two empty bins are added, so that a vector is never taken for a number.
    fn evaluate(&self, key: (Columns, usize)) -> Checking<()> {
        let (a, b) =
            key.0.iter().chain(&[(0, 0); 2]).map(|&(x, y)| (u64::from(x), u64::from(y))).unzip();
        let points: Vec<_> =
            [a, b].into_iter().map(Histogram::new).try_collect().map_err(at_step("kernel"))?;
        let (points, limits) = (points.into(), self.checker.limits);
        let value = |watcher| self.kernel.value(&points, key.1, limits, watcher);
        let (value, cost) = match value(Some(ignores_an_empty_bin)) {
            Ok(found) => found,
            Err(error) => {
                return Err(at_step(if value(None).is_ok() { "symmetry" } else { "kernel" })(
                    error,
                ));
            }
        };
        self.checker.spend(2e3 + cost.steps)?;
        let ball = Ball::around(&value, key.1);
        let mut values = self.values.write().expect("no holder panics");
        self.checker.hold(values.len() as f64 * (300.0 + ball.denominator.bits() as f64 / 4.0))?;
        values.insert(key, ball);
        Ok(())
    }

    /// Counts a step through this many kinds of filling.
    fn pay(&self, kinds: usize) -> Checking<()> {
        self.checker.hold(600.0 * kinds as f64)?;
        self.checker.spend(400.0 * kinds as f64)
    }
}
