//! The forms A_s and the blocks H_s of a symmetric kernel.

use std::sync::Mutex;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;

use num_traits::One;
use positrans_certify::{Property, SymmetricMatrix};
use positrans_combinatorics::{Cost, Histogram, Matrix};
use positrans_kernels::{Kernel, RationalMatrix, Real, places};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::{Column, PartialMatching, signed_swaps};
use super::orbit::{Dimension, Orbit, Points};
use super::terms::{Overlap, TERM_STEPS, Terms};
use crate::error::require;
use crate::{Decider, Enclosure, Error, Settled};

const WORK: &str = "reducing by symmetry";

/// A symmetric kernel on the points of one mass, and a property that is asked of it.
#[doc(hidden)]
pub struct SymmetryReduction<'a> {
    pub(super) kernel: &'a Kernel,
    pub(super) points: Points,
    pub(super) property: Property,
    pub(super) decider: Decider,
    /// The values so far, each with the precision that it was asked for.
    values: Mutex<FxHashMap<Overlap, (Real, usize)>>,
}

/// The kernel at some overlaps, over one denominator.
struct Values {
    /// The centre and the radius of each.
    numerators: FxHashMap<Overlap, [BigInt; 2]>,
    denominator: BigInt,
    are_exact: bool,
}

/// The rows of one A_s or H_s. The kernel passes if its [matrix](SymmetryReduction::matrix) has `property`.
pub struct Form {
    pub(super) swaps: usize,
    pub(super) dimension: Dimension,
    pub rows: Vec<Orbit>,
    pub(super) property: Property,
    /// The least common multiple of the orbits' sizes, if the entries are means, and else 1.
    common: BigInt,
    /// The weight on each member of an orbit, for a weight of 1 on its row.
    pub(super) shares: Vec<BigInt>,
}

impl<'a> SymmetryReduction<'a> {
    /// On the histograms of this mass, or on those that are `binary`.
    pub fn new(
        kernel: &'a Kernel,
        mass: u64,
        binary: bool,
        property: Property,
        decider: Decider,
    ) -> Result<SymmetryReduction<'a>, Error> {
        kernel.formula.require_symmetric()?;
        require!(
            mass <= Points::HEAVIEST,
            "the mass is {mass}, and symmetry is used up to the limit of {}",
            Points::HEAVIEST
        );
        let points = Points { mass, most: if binary { 1 } else { u64::MAX } };
        Ok(SymmetryReduction { kernel, points, property, decider, values: Mutex::default() })
    }

    /// The values that s takes.
    pub(super) fn swaps(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.points.mass as usize
    }

    /// A_s in a finite dimension, and H_s for every dimension.
    pub fn form(&self, swaps: usize, dimension: &Dimension) -> Result<Form, Error> {
        let rows =
            self.points.rows(swaps, dimension, &self.decider.limits.allow(WORK, Cost::UNKNOWN))?;
        self.decider.admit(rows.len() as f64, 0)?;
        // A vector sums to 0 if it changes sign under a swap, or if its rows' totals do.
        let property = if swaps > 0 { Property::Psd } else { self.property };
        let sizes = match (property, dimension) {
            (Property::NegativeType, Dimension::Finite(d)) => {
                rows.iter().map(|row| row.size(d)).collect()
            }
            _ => vec![BigInt::one(); rows.len()],
        };
        let common = sizes.iter().fold(BigInt::one(), |common, size| common.lcm(size));
        let shares = sizes.iter().map(|size| &common / size).collect_vec();
        Ok(Form { swaps, dimension: dimension.clone(), rows, property, common, shares })
    }

    /// The matrix of a form, with this many bits if it is not rational.
    pub fn matrix(&self, form: &Form, bits: usize) -> Result<Enclosure, Error> {
        let mut sums = self.sums(&form.rows, &form.dimension, bits)?;
        let sign = if form.property == self.property { 1 } else { -1 };
        if sign < 0 || !form.common.is_one() {
            let (denominator, shares) =
                (sums.centres.denominator() * form.common.pow(2), &form.shares);
            let rescaled = |matrix: &SymmetricMatrix, sign: i8| {
                let entry = |i, j| &*matrix.integer(i, j) * &shares[i] * &shares[j] * sign;
                SymmetricMatrix::over(&denominator, shares.len(), entry)
            };
            sums.centres = rescaled(&sums.centres, sign);
            sums.radii = sums.radii.map(|radii| rescaled(&radii, 1));
        }
        Ok(sums)
    }

    pub(super) fn decide_form(&self, form: &Form) -> Result<Settled, Error> {
        self.decider.decide_enclosed(&|bits| self.matrix(form, bits), &[], form.property)
    }

    /// Entry (i,j) sums k over the members of orbit i against those of orbit j and of its images
    /// under the swaps, these with their signs.
    pub(super) fn sums(
        &self,
        rows: &[Orbit],
        dimension: &Dimension,
        bits: usize,
    ) -> Result<Enclosure, Error> {
        let allowance = self.decider.limits.allow(WORK, Cost::UNKNOWN);
        let terms = Terms::new(rows, dimension, &allowance)?;
        let values = self.values(terms.overlaps(&allowance)?, bits)?;
        let entry = |i: usize, j: usize, radius: bool, overlap: &mut Vec<Column>| {
            let heads = signed_swaps(&rows[i], &rows[j]);
            let tails = terms.tails(i, j);
            allowance.spend(TERM_STEPS * (heads.len() * tails.len()) as f64)?;
            let mut signed_sum = |matching: &PartialMatching| -> BigInt {
                let term = |(columns, sign): &(Vec<Column>, i64)| {
                    matching.behind(columns, overlap);
                    &values.numerators[&overlap[..]][usize::from(radius)]
                        * if radius { sign.abs() } else { *sign }
                };
                heads.iter().map(term).sum()
            };
            Ok::<_, Error>(
                tails.iter().map(|matching| signed_sum(matching) * &matching.times).sum(),
            )
        };
        let matrix = |radius: bool| {
            let row = |overlap: &mut Vec<Column>, i: usize| {
                (0..=i).map(|j| entry(i, j, radius, overlap)).collect()
            };
            let lower = (0..rows.len())
                .into_par_iter()
                .map_init(Vec::new, row)
                .collect::<Result<_, Error>>()?;
            Ok::<_, Error>(SymmetricMatrix::from_lower_triangle(lower, values.denominator.clone())?)
        };
        let mut sums = Enclosure::from(matrix(false)?);
        sums.radii = (!values.are_exact).then(|| matrix(true)).transpose()?;
        sums.steps = values.numerators.len() as f64 * (bits as f64).powi(2);
        Ok(sums)
    }

    /// No overlap is evaluated twice at one precision.
    fn values(&self, overlaps: FxHashSet<Overlap>, bits: usize) -> Result<Values, Error> {
        let (overlaps, limits) = (overlaps.into_iter().sorted().collect_vec(), self.decider.limits);
        let mut known = std::mem::take(&mut *self.values.lock().expect("no holder panics"));
        let serves =
            |(value, precision): &(Real, usize)| value.exact().is_some() || *precision == bits;
        let new = overlaps
            .iter()
            .filter(|overlap| !known.get(*overlap).is_some_and(serves))
            .collect_vec();
        let allowance = limits.allow(
            "evaluating the kernel",
            Cost { steps: 3e3 * new.len() as f64, bytes: 400.0 * overlaps.len() as f64 },
        );
        for batch in new.chunks(1 << 8) {
            let found: Vec<_> = batch.par_iter().map(|overlap| self.value(overlap, bits)).collect();
            for (&overlap, outcome) in batch.iter().zip(found) {
                let (value, cost) = outcome?;
                allowance.book(2e3 + cost.steps)?;
                known.insert(overlap.clone(), (value, bits));
            }
        }
        let reals = overlaps.iter().map(|overlap| &known[overlap].0).collect_vec();
        let exact: Option<Vec<_>> = reals.iter().map(|value| value.exact().cloned()).collect();
        let (are_exact, (numerators, denominator)): (_, (Vec<_>, _)) = (
            exact.is_some(),
            match exact {
                Some(none) if none.is_empty() => (Vec::new(), BigInt::one()),
                Some(exact) => {
                    let cleared = RationalMatrix::new(&Matrix::from_rows(vec![exact])?, limits)?;
                    (
                        cleared
                            .numerators()
                            .entries()
                            .iter()
                            .map(|x| [x.clone(), BigInt::ZERO])
                            .collect(),
                        cleared.denominator().clone(),
                    )
                }
                None => {
                    let places = places(
                        reals.iter().copied().filter(|value| value.magnitude() > Some(-4096)),
                        reals.iter().copied(),
                        bits,
                    );
                    (
                        reals.iter().map(|value| value.in_places(places).into()).collect(),
                        BigInt::one() << places,
                    )
                }
            },
        );
        *self.values.lock().expect("no holder panics") = known;
        Ok(Values {
            numerators: overlaps.into_iter().zip(numerators).collect(),
            denominator,
            are_exact,
        })
    }

    /// One empty bin is kept, so that a formula with no value there is found out.
    fn value(&self, overlap: &[Column], bits: usize) -> Result<(Real, Cost), Error> {
        let (a, b) = overlap
            .iter()
            .rev()
            .chain([&(0, 0)])
            .map(|&(x, y)| (u64::from(x), u64::from(y)))
            .unzip();
        Ok(self.kernel.value(
            &vec![Histogram::new(a)?, Histogram::new(b)?].into(),
            bits,
            self.decider.limits,
            None,
        )?)
    }
}
