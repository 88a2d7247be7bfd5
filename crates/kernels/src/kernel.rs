//! A formula together with the matrices and permutations that it needs.

use num_rational::BigRational;
use num_traits::{Signed, Zero};
use positrans_combinatorics::{Cost, Histogram, Limits, Matrix, Permutation};

use crate::formula::{Evaluator, Lookup};
use crate::gram::exact::{common_length, common_shape};
use crate::gram::float::logarithm;
use crate::gram::pairs::values;
use crate::real::Ball;
use crate::volume::count_gram;
use crate::{
    Enclosure, Error, FloatGram, FloatOptions, Formula, Gram, Named, Points, RationalMatrix, Real,
    Sample, northwest_gram, northwest_log_gram, transport_gram, volume_gram,
};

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

fn needed<'a, T>(part: &'a Option<T>, what: &str) -> Result<&'a T, Error> {
    part.as_ref().ok_or_else(|| Error::Invalid(format!("this kernel needs {what}")))
}

pub(crate) fn histograms(points: &Points) -> Result<&[Histogram], Error> {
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
    pub fn leading(&self, bins: usize) -> Result<Kernel, Error> {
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
    pub fn gram(&self, points: &[Histogram], limits: Limits) -> Result<Gram, Error> {
        if self.uses_weights() {
            needed(&self.weights, "weights")?;
        }
        let Enclosure { centres, radii, .. } = self.enclose(&points.to_vec().into(), 64, limits)?;
        radii.map_or(Ok(centres), |_| {
            Err(Error::Invalid(
                "this kernel has irrational values, which can only be enclosed or rounded".into(),
            ))
        })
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
    pub fn enclose(
        &self,
        points: &Points,
        bits: usize,
        limits: Limits,
    ) -> Result<Enclosure, Error> {
        if let Some(named) = self.formula.bare().filter(|_| !self.has_real_weights()) {
            return self.named_gram(named, histograms(points)?, limits).map(Enclosure::from);
        }
        let bits = bits.max(32);
        let evaluator = self.evaluator(points, bits, limits)?;
        let (values, steps) = values(points.len(), limits, |i, j| evaluator.entry(i, j, bits))?;
        Ok(Enclosure { steps, ..Enclosure::of(values, bits, limits)? })
    }

    /// The value at the first two points.
    #[doc(hidden)]
    pub fn value(
        &self,
        points: &Points,
        bits: usize,
        limits: Limits,
    ) -> Result<(Real, Cost), Error> {
        self.evaluator(points, bits, limits)?.entry(1, 0, bits)
    }

    /// Whether K is exp(−M).
    fn has_real_weights(&self) -> bool {
        self.uses_weights() && self.weights.is_none() && self.costs.is_some()
    }

    pub(crate) fn evaluator<'a>(
        &'a self,
        points: &'a Points,
        bits: usize,
        limits: Limits,
    ) -> Result<Evaluator<'a>, Error> {
        points.histograms().map(common_length).transpose()?;
        let used = Named::ALL.into_iter().filter(|&named| self.formula.uses(named));
        let named =
            used.map(|named| Ok((named, self.lookup(named, histograms(points)?, bits, limits)?)));
        Ok(Evaluator::new(&self.formula, points, named.collect::<Result<_, Error>>()?))
    }

    /// A sum over tables grows with each weight. So if each weight of exp(−M) is within a factor 1 ± δ
    /// of a rational, the sum is within (1 ± δ)^N of its value there, and so within 1 ± 2Nδ.
    fn lookup(
        &self,
        named: Named,
        points: &[Histogram],
        bits: usize,
        limits: Limits,
    ) -> Result<Lookup<'static>, Error> {
        let (mass, weighs) = (
            points.first().map_or(0, Histogram::mass),
            matches!(named, Named::Volume | Named::Northwest),
        );
        let Some(costs) = self.costs.as_ref().filter(|_| weighs && self.has_real_weights()) else {
            let gram = self.named_gram(named, points, limits)?;
            return Ok(Box::new(move |i, j| Real::Exact(gram.entry(i, j))));
        };
        costs
            .require_symmetric("costs", points.first().map_or(costs.shape().0, Histogram::bins))?;
        let weights = costs.exponential(bits + 2 + mass.max(1).ilog2() as usize, limits)?;
        let is_exact = mass == 0 || costs.numerators().entries().iter().all(Zero::is_zero);
        let gram =
            Kernel { weights: Some(weights), ..self.clone() }.named_gram(named, points, limits)?;
        Ok(Box::new(move |i, j| {
            if is_exact {
                return Real::Exact(gram.entry(i, j));
            }
            let near = Ball::of_quotient(&gram.integer(i, j), gram.denominator(), bits + 8);
            Real::Enclosed(near.give_or_take(&near.clone().scaled(-(bits as i64)), bits + 8))
        }))
    }

    /// The Gram matrix in doubles. The plain formula `northwest`, with no negative weight, is
    /// summed in the log domain; any other is computed exactly and then rounded.
    pub fn float_gram(
        &self,
        points: &[Histogram],
        options: FloatOptions,
        limits: Limits,
    ) -> Result<FloatGram, Error> {
        self.float_gram_on(&points.to_vec().into(), options, limits)
    }

    /// The same on any points. An irrational value is enclosed until a double's digits are known.
    pub fn float_gram_on(
        &self,
        points: &Points,
        options: FloatOptions,
        limits: Limits,
    ) -> Result<FloatGram, Error> {
        if let Some(costs) = self.log_domain_costs(points)? {
            let logs = northwest_log_gram(
                histograms(points)?,
                &costs,
                &self.orders(points.dimension(), limits)?,
                limits,
            )?;
            return logs.finish_logs(points, options, self.weights.is_none());
        }
        let exact = self.with_rounded_weights(points.dimension(), limits)?;
        if let Some(named) = self.formula.bare() {
            let gram = exact.named_gram(named, histograms(points)?, limits)?;
            let entry = |i: usize, j: usize| {
                Real::Exact(BigRational::new_raw(
                    gram.integer(i, j).into_owned(),
                    gram.denominator().clone(),
                ))
            };
            return FloatGram::rounded(points, options, entry);
        }
        let evaluator = exact.evaluator(points, 80, limits)?;
        let (values, _) = values(points.len(), limits, |i, j| evaluator.accurate_entry(i, j))?;
        FloatGram::rounded(points, options, |i, j| values[i][j].clone())
    }

    /// −log K, if this is the plain Northwest kernel with no negative weight, and there are points.
    pub(crate) fn log_domain_costs(&self, points: &Points) -> Result<Option<Matrix<f64>>, Error> {
        if self.formula.bare() != Some(Named::Northwest)
            || common_shape(histograms(points)?)?.is_none()
        {
            return Ok(None);
        }
        let Some(weights) = &self.weights else {
            let costs = needed(&self.costs, "weights or costs")?;
            return costs
                .require_symmetric("costs", points.dimension())
                .map(|()| Some(costs.to_floats()));
        };
        weights.require_symmetric("weights", points.dimension())?;
        let has_logs = !weights.numerators().entries().iter().any(Signed::is_negative);
        Ok(has_logs
            .then(|| weights.numerators().map(|weight| -logarithm(weight, weights.denominator()))))
    }

    /// The kernel with exp(−M) rounded to doubles, if that is its K.
    pub(crate) fn with_rounded_weights(
        &self,
        bins: usize,
        limits: Limits,
    ) -> Result<Kernel, Error> {
        let Some(costs) = self.costs.as_ref().filter(|_| self.has_real_weights()) else {
            return Ok(self.clone());
        };
        costs.require_symmetric("costs", bins)?;
        Ok(Kernel { weights: Some(costs.rounded_exponential(limits)?), ..self.clone() })
    }

    pub(crate) fn orders(&self, bins: usize, limits: Limits) -> Result<Vec<Permutation>, Error> {
        needed(&self.sample, "permutations")?.permutations(bins, limits)
    }

    fn named_gram(
        &self,
        named: Named,
        points: &[Histogram],
        limits: Limits,
    ) -> Result<Gram, Error> {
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
