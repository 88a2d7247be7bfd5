//! A formula together with the matrices and permutations that it needs.

use std::cmp::Ordering;

use itertools::{Itertools, iproduct};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use positrans_base::bigint::{reduced, to_dashu};
use positrans_combinatorics::{Cost, Histogram, Limits, Permutation};

use crate::formula::{Evaluator, FoldWatcher, Lookup};
use crate::gram::exact::{common_length, common_shape};
use crate::gram::pairs::Pairs;
use crate::real::Ball;
use crate::volume::count_gram;
use crate::{
    Enclosure, Error, Formula, Gram, Interval, Named, Points, RationalMatrix, Real, Result, Sample,
    northwest_gram, transport_gram, volume_gram,
};

/// The least side of a tile.
const TILE: usize = 8;

/// A kernel on vectors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kernel {
    /// Its definition.
    pub formula: Formula,
    /// K, for `volume` and `northwest`.
    pub weights: Option<RationalMatrix>,
    /// M, for `transport`. Without weights it also gives K = exp(−M), except to [`Kernel::gram`].
    pub costs: Option<RationalMatrix>,
    /// R, for `northwest`.
    pub sample: Option<Sample>,
}

pub(crate) fn needed<'a, T>(part: &'a Option<T>, what: &str) -> Result<&'a T> {
    part.as_ref().ok_or_else(|| Error::Invalid(format!("this kernel needs {what}")))
}

pub(crate) fn histograms(points: &Points) -> Result<&[Histogram]> {
    let cause =
        "count, volume, northwest and transport need points whose entries are natural numbers";
    points.histograms().ok_or_else(|| Error::Invalid(cause.into()))
}

impl Kernel {
    /// The kernel of a formula, with nothing else set.
    pub fn new(formula: Formula) -> Kernel {
        Kernel { formula, weights: None, costs: None, sample: None }
    }

    /// Whether the formula depends on K.
    pub fn uses_weights(&self) -> bool {
        self.formula.uses(Named::Volume) || self.formula.uses(Named::Northwest)
    }

    /// The kernel on the first `bins` bins: K and M keep their top left blocks, and the
    /// permutations their order on those bins.
    pub fn leading(&self, bins: usize) -> Result<Kernel> {
        let block = |matrix: &RationalMatrix| match matrix.shape() {
            (m, n) if m != n || !(1..=m).contains(&bins) => Err(Error::Invalid(format!(
                "a {m} × {n} matrix of weights or costs does not serve dimension {bins}"
            ))),
            _ => matrix.leading(bins),
        };
        Ok(Kernel {
            formula: self.formula.clone(),
            weights: self.weights.as_ref().map(block).transpose()?,
            costs: self.costs.as_ref().map(block).transpose()?,
            sample: self.sample.as_ref().map(|sample| sample.leading(bins)).transpose()?,
        })
    }

    /// The exact Gram matrix, which must be rational. Each named kernel is computed once for all the
    /// points.
    pub fn gram(&self, points: &[Histogram], limits: Limits) -> Result<Gram> {
        if self.uses_weights() {
            needed(&self.weights, "weights")?;
        }
        let Enclosure { centres, radii, .. } = self.enclose(&points.to_vec().into(), 64, limits)?;
        let cause = "this kernel has irrational values, which can only be enclosed or rounded";
        if radii.is_none() { Ok(centres) } else { Err(Error::Invalid(cause.into())) }
    }

    /// The Gram matrix on any points: exact if it is rational, and otherwise enclosed by arithmetic of
    /// this many bits. The enclosures are proved, and shrink to the entries as the bits grow.
    ///
    /// ```
    /// # use positrans_combinatorics::{Histogram, Limits};
    /// # use positrans_kernels::Kernel;
    /// let one = vec![Histogram::new(vec![1])?].into();
    /// let gram = Kernel::new("exp(dot)".parse()?).enclose(&one, 64, Limits::default())?;
    /// assert_eq!((gram.centres.entry(0, 0) * num_bigint::BigInt::from(1000)).to_integer(), 2718.into());
    /// assert!(gram.radii.is_some());
    /// # Ok::<(), positrans_kernels::Error>(())
    /// ```
    pub fn enclose(&self, points: &Points, bits: usize, limits: Limits) -> Result<Enclosure> {
        match self.exact_by_rows(points, limits) {
            Some(exact) => exact.map(Enclosure::from),
            None => self.enclose_plainly(points, bits, limits),
        }
    }

    /// [`Kernel::enclose`] entry by entry: the plain twin, which the checker uses.
    #[doc(hidden)]
    pub fn enclose_plainly(
        &self,
        points: &Points,
        bits: usize,
        limits: Limits,
    ) -> Result<Enclosure> {
        if let Some(named) = self.formula.bare().filter(|_| !self.has_real_weights()) {
            return self.named_gram(named, histograms(points)?, limits).map(Enclosure::from);
        }
        self.entry_by_entry(points, bits, limits, Enclosure::of)
    }

    /// An enclosure even of a rational matrix, whose common denominator may be far longer than its entries.
    #[doc(hidden)]
    pub fn enclose_rounded(
        &self,
        points: &Points,
        bits: usize,
        limits: Limits,
    ) -> Result<Enclosure> {
        self.entry_by_entry(points, bits, limits, Enclosure::rounded)
    }

    fn entry_by_entry(
        &self,
        points: &Points,
        bits: usize,
        limits: Limits,
        gather: impl Fn(Vec<Vec<Real>>, usize, Limits) -> Result<Enclosure>,
    ) -> Result<Enclosure> {
        let bits = bits.max(32);
        let evaluator = self.evaluator(points, Pairs::Triangle, bits, limits)?;
        let (values, steps) =
            Pairs::Triangle.values(points.len(), limits, |i, j| evaluator.entry(i, j, bits))?;
        Ok(Enclosure { steps, ..gather(values, bits, limits)? })
    }

    /// Whether a matrix of this kernel is (G + Gᵀ)/2, as nothing shows that G is exactly symmetric.
    pub fn symmetrizes(&self, matrix: &Enclosure) -> bool {
        matrix.radii.is_some() && matrix.size() > 1 && !self.formula.is_plainly_symmetric()
    }

    /// The value at the first two points.
    #[doc(hidden)]
    pub fn value(
        &self,
        points: &Points,
        bits: usize,
        limits: Limits,
        watcher: Option<FoldWatcher>,
    ) -> Result<(Real, Cost)> {
        let mut evaluator = self.evaluator(points, Pairs::Triangle, bits, limits)?;
        evaluator.watcher = watcher;
        evaluator.entry(1, 0, bits)
    }

    /// k(a,b) at the first two points, whatever k(b,a) is.
    #[doc(hidden)]
    pub fn one_way(&self, points: &Points, limits: Limits) -> Result<Interval> {
        self.evaluator(points, Pairs::Triangle, 80, limits)?.one_way(0, 1)
    }

    /// Whether K is exp(−M).
    fn has_real_weights(&self) -> bool {
        self.uses_weights() && self.weights.is_none() && self.costs.is_some()
    }

    pub(crate) fn evaluator<'a>(
        &'a self,
        points: &'a Points,
        pairs: Pairs,
        bits: usize,
        limits: Limits,
    ) -> Result<Evaluator<'a>> {
        points.histograms().map(common_length).transpose()?;
        let used = Named::ALL.into_iter().filter(|&named| self.formula.uses(named));
        let named = used.map(|named| {
            Ok((named, self.lookup(named, histograms(points)?, pairs, bits, limits)?))
        });
        Ok(Evaluator::new(&self.formula, points, named.collect::<Result<_>>()?, limits))
    }

    fn lookup(
        &self,
        named: Named,
        points: &[Histogram],
        pairs: Pairs,
        bits: usize,
        limits: Limits,
    ) -> Result<Lookup<'static>> {
        let weighs = matches!(named, Named::Volume | Named::Northwest) && self.has_real_weights();
        let Some(costs) = self.costs.as_ref().filter(|_| weighs) else {
            let quotient = self.in_tiles(named, points, pairs, limits)?;
            // No arithmetic follows a bare kernel, so its values need not be in lowest terms.
            let fraction =
                if self.formula.bare().is_some() { BigRational::new_raw } else { reduced };
            return Ok(Box::new(move |i, j| {
                let (top, bottom) = quotient(i, j);
                Real::Exact(fraction(top, bottom))
            }));
        };
        // The tables that use only cells of cost 0 weigh exactly 1. The sum over the others grows with
        // each weight, so if those are right within a factor 1 ± δ, it is right within 1 ± 2Nδ.
        let (bins, mass) = common_shape(points)?.unwrap_or((costs.shape().0, 0));
        costs.require_symmetric("costs", bins)?;
        let with = |weights| {
            Kernel { weights: Some(weights), ..self.clone() }.in_tiles(named, points, pairs, limits)
        };
        let all = with(costs.exponential(bits + 2 + mass.max(1).ilog2() as usize, limits)?)?;
        let free = with(RationalMatrix::from_integer_fn(bins, |i, j| {
            costs.numerators()[(i, j)].is_zero()
        }))?;
        Ok(Box::new(move |i, j| {
            let ((top, bottom), (whole, _)) = (all(i, j), free(i, j));
            let rest = Ball::of_quotient(&(top - &whole * &bottom), &bottom, bits + 8);
            if rest.sign() == Some(Ordering::Equal) {
                return whole.into();
            }
            let rest = rest.give_or_take(&rest.clone().scaled(-(bits as i64)), bits + 8);
            // A logarithm near 0 needs the digits of the rest, down to the least double.
            Real::Enclosed(rest.plus(&Ball::of_integer(to_dashu(&whole)), bits + 1100))
        }))
    }

    /// A named kernel's numerator and denominator at each pair. It is computed among all the points
    /// of a tile, so for two lists the tiles are kept nearly square.
    fn in_tiles(
        &self,
        named: Named,
        points: &[Histogram],
        pairs: Pairs,
        limits: Limits,
    ) -> Result<impl Fn(usize, usize) -> (BigInt, BigInt) + use<>> {
        let (old, new) = points.split_at(if let Pairs::Against(old) = pairs { old } else { 0 });
        let shorter = if old.is_empty() { new.len() } else { old.len().min(new.len()) };
        let (side, first_new) = (shorter.max(TILE), old.len());
        let [down, across] = [new, old].map(|list| list.len().div_ceil(side).max(1));
        let share = Limits { steps: limits.steps / (down * across) as f64, ..limits };
        let allowance = limits.allow("this matrix between two lists", Cost::UNKNOWN);
        let mut bytes = 0.0;
        let tile = |(top, left): (usize, usize)| {
            let [new, old] =
                [(new, top), (old, left)].map(|(list, k)| list.chunks(side).nth(k).unwrap_or(&[]));
            allowance.hold(bytes)?;
            let gram = self.named_gram(named, &[old, new].concat(), share)?;
            bytes += (0..gram.size())
                .map(|i| (i + 1) as f64 * (48.0 + gram.row(i).bits(i) as f64 / 8.0))
                .sum::<f64>();
            Ok::<_, Error>((old.len(), gram))
        };
        let tiles: Vec<_> = iproduct!(0..down, 0..across).map(tile).try_collect()?;
        Ok(move |i: usize, j: usize| {
            let top = i.max(j).saturating_sub(first_new) / side;
            let left = if i.min(j) < first_new { i.min(j) / side } else { 0 };
            let (width, gram) = &tiles[top * across + left];
            let place =
                |k: usize| if k < first_new { k % side } else { width + (k - first_new) % side };
            (gram.integer(place(i), place(j)).into_owned(), gram.denominator().clone())
        })
    }

    pub(crate) fn orders(&self, bins: usize, limits: Limits) -> Result<Vec<Permutation>> {
        needed(&self.sample, "permutations")?.permutations(bins, limits)
    }

    fn named_gram(&self, named: Named, points: &[Histogram], limits: Limits) -> Result<Gram> {
        match named {
            Named::Count => count_gram(points, limits),
            Named::Volume => volume_gram(points, needed(&self.weights, "weights")?, limits),
            Named::Transport => transport_gram(points, needed(&self.costs, "costs")?, limits),
            Named::Northwest => {
                let weights = needed(&self.weights, "weights")?;
                let bins = points.first().map_or(weights.shape().0, Histogram::bins);
                northwest_gram(points, weights, &self.orders(bins, limits)?, limits)
            }
        }
    }
}
