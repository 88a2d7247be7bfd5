//! A formula together with the matrices and permutations that it needs.

use num_traits::Signed;
use positrans_combinatorics::{Histogram, Limits, Permutation};

use crate::float::logarithm;
use crate::formula::Evaluator;
use crate::gram::{common_length, common_shape};
use crate::volume::count_gram;
use crate::{
    Error, FloatGram, FloatOptions, Formula, Gram, Named, RationalMatrix, Sample, northwest_gram,
    northwest_log_gram, transport_gram, volume_gram,
};

/// A kernel on vectors of natural numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kernel {
    /// Its definition.
    pub formula: Formula,
    /// K, for `volume` and `northwest`.
    pub weights: Option<RationalMatrix>,
    /// M, for `transport`. In floating point, and without weights, it also gives K = exp(−M).
    pub costs: Option<RationalMatrix>,
    /// R, for `northwest`.
    pub sample: Option<Sample>,
}

fn needed<'a, T>(part: &'a Option<T>, what: &str) -> Result<&'a T, Error> {
    part.as_ref().ok_or_else(|| Error::Invalid(format!("this kernel needs {what}")))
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

    /// The exact Gram matrix. Each named kernel is computed once for all the points.
    pub fn gram(&self, points: &[Histogram], limits: Limits) -> Result<Gram, Error> {
        common_length(points)?;
        if let Some(named) = self.formula.bare() {
            return self.named_gram(named, points, limits);
        }
        let used = Named::ALL.into_iter().filter(|&named| self.formula.uses(named));
        let named = used
            .map(|named| Ok((named, self.named_gram(named, points, limits)?)))
            .collect::<Result<_, Error>>()?;
        Evaluator { formula: &self.formula, points, named }.gram(limits)
    }

    /// The Gram matrix in doubles. The plain formula `northwest`, with no negative weight, is
    /// summed in the log domain; any other is computed exactly and then rounded.
    pub fn float_gram(
        &self,
        points: &[Histogram],
        options: FloatOptions,
        limits: Limits,
    ) -> Result<FloatGram, Error> {
        let bins = points.first().map_or(0, Histogram::bins);
        if self.formula.bare() == Some(Named::Northwest) && common_shape(points)?.is_some() {
            let costs = match &self.weights {
                Some(weights) if weights.numerators().entries().iter().any(Signed::is_negative) => {
                    None
                }
                Some(weights) => {
                    weights.require_symmetric("weights", bins)?;
                    Some(
                        weights
                            .numerators()
                            .map(|weight| -logarithm(weight, weights.denominator())),
                    )
                }
                None => {
                    let costs = needed(&self.costs, "weights or costs")?;
                    costs.require_symmetric("costs", bins)?;

                    Some(costs.to_floats())
                }
            };
            if let Some(costs) = costs {
                return northwest_log_gram(points, &costs, &self.orders(bins, limits)?, limits)?
                    .finish_logs(points, options, self.weights.is_none());
            }
        }
        let mut exact = self.clone();
        if let (None, Some(costs), true) = (&self.weights, &self.costs, self.uses_weights()) {
            costs.require_symmetric("costs", bins)?;
            exact.weights = Some(costs.rounded_exponential(limits)?);
        }
        FloatGram::from_exact(&exact.gram(points, limits)?, points, options)
    }

    fn orders(&self, bins: usize, limits: Limits) -> Result<Vec<Permutation>, Error> {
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
