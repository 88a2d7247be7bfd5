//! Rational matrices that bound the form of an enclosed one, by Gershgorin's argument.

use num_bigint::BigInt;
use num_traits::Zero;
use positrans_base::meter::tick;
use positrans_certify::{Property, SymmetricMatrix};
use positrans_kernels::Enclosure;
use rayon::prelude::*;

/// The rows that are left when those of repeated points, and for PSD those of zeros, are set aside.
pub(crate) fn essential(matrix: &Enclosure, originals: &[usize], property: Property) -> Vec<usize> {
    let repeats = |i: usize| originals.get(i).is_some_and(|&first| first != i);
    let is_zero = |i, j| matrix.centres.integer(i, j).is_zero() && matrix.radius(i, j).is_zero();
    let vanishes = |i| property == Property::Psd && (0..matrix.size()).all(|j| is_zero(i, j));
    (0..matrix.size()).filter(|&i| !repeats(i) && !vanishes(i)).collect()
}

/// A diagonal matrix D such that the form of G − C lies between those of −D and D.
pub(crate) struct Bounds<'a> {
    matrix: &'a Enclosure,
    property: Property,
    /// Exponents t with 2^t near the root of each diagonal entry, so that a small row does not
    /// bear the radii of a large one.
    pub balance: Vec<u64>,
    /// The numerators of D.
    pub radii: Vec<BigInt>,
}

impl<'a> Bounds<'a> {
    pub fn new(matrix: &'a Enclosure, property: Property) -> Bounds<'a> {
        let length = |i: usize| {
            let bits = matrix.centres.integer(i, i).bits();
            (property == Property::Psd && bits > matrix.radius(i, i).bits()).then_some(bits)
        };
        let least = (0..matrix.size()).filter_map(length).min().unwrap_or(0);
        let balance: Vec<_> =
            (0..matrix.size()).map(|i| (length(i).unwrap_or(least) - least) / 2).collect();

        Bounds { matrix, property, radii: gershgorin_radii(matrix, &balance), balance }
    }

    /// C − D, or C + D for negative type. If it has the property, then G has.
    pub fn lower_bound(&self) -> SymmetricMatrix {
        self.moved(if self.property == Property::Psd { -1 } else { 1 })
    }

    /// C + D, or C − D for negative type. If it fails at some weights, then G does.
    pub fn upper_bound(&self) -> SymmetricMatrix {
        self.moved(if self.property == Property::Psd { 1 } else { -1 })
    }

    fn moved(&self, sign: i8) -> SymmetricMatrix {
        self.matrix.centres.plus_diagonal(|i| &self.radii[i] * sign)
    }
}

/// d_i = Σ_j ⌈e_ij·2^(t_i − t_j)⌉, which bounds the form as 2|xy| ≤ sx² + y²/s for any s > 0.
fn gershgorin_radii(matrix: &Enclosure, balance: &[u64]) -> Vec<BigInt> {
    let short = matrix.radii.as_ref().and_then(|radii| in_words(radii, balance));
    short.unwrap_or_else(|| in_long_numbers(matrix, balance))
}

fn in_long_numbers(matrix: &Enclosure, balance: &[u64]) -> Vec<BigInt> {
    let n = matrix.size();
    let term = |i: usize, j: usize| match balance[i].checked_sub(balance[j]) {
        Some(up) => matrix.radius(i, j) << up,
        None => -(-matrix.radius(i, j) >> (balance[j] - balance[i])),
    };
    let rows = (0..n).into_par_iter().with_min_len(32).inspect(|_| tick(40.0 * n as f64));
    rows.map(|i| (0..n).map(|j| term(i, j)).sum()).collect()
}

/// The same sums in one pass over the triangle, if no term has over 100 bits.
fn in_words(radii: &SymmetricMatrix, balance: &[u64]) -> Option<Vec<BigInt>> {
    let room = 100u64.checked_sub(*balance.iter().max()?)?;
    let mut sums = vec![0i128; radii.size()];
    for i in 0..radii.size() {
        tick(5.0 * i as f64);
        for j in 0..=i {
            let radius = Some(radii.shifted(i, j, 0)).filter(|radius| radius >> room == 0)?;
            let term = |i: usize, j: usize| -(-(radius << balance[i]) >> balance[j]);
            sums[i] += term(i, j);
            sums[j] += if i == j { 0 } else { term(j, i) };
        }
    }
    Some(sums.into_iter().map(BigInt::from).collect())
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_sums_in_words_are_those_in_long_numbers_or_are_declined() {
        let radius = (any::<u128>(), 20..128u32).prop_map(|(digits, lost)| digits >> lost);
        let cases = (vec(0..40u64, 1..5), vec(radius, 16));
        positrans_testing::reaching(&[true, false], 50, 400, cases, |(balance, entries)| {
            let radii =
                SymmetricMatrix::from_integer_fn(balance.len(), |i, j| entries[4 * i + j].into());
            let short = in_words(&radii, &balance);
            let mut matrix = Enclosure::from(radii.clone());
            matrix.radii = Some(radii);
            short.inspect(|sums| assert_eq!(*sums, in_long_numbers(&matrix, &balance))).is_some()
        });
    }
}
