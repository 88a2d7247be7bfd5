//! Certificates of the kind `orbits`: weights on orbits at which the property fails.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;
use positrans_base::{Property, ensure};

use super::sums::Row;
use super::{Certificate, Weighted};
use crate::ball::Ball;
use crate::checker::{Checker, Checking, needed, parse};
use crate::{Accepted, Rejection, reject};

impl Checker {
    pub fn orbits(&self, text: &str) -> Checking<Accepted> {
        let c: Certificate = parse(text)?;
        let (sums, stated) = (c.sums(self)?, needed(c.signed_orbits.as_ref(), "signed_orbits")?);
        let (bins, ends) = match (&sums.bins, &c.value, &c.value_between, c.precision, &c.forms) {
            (Some(bins), Some(value), None, None, None) => (bins, [value, value]),
            (Some(bins), None, Some([low, high]), Some(_), None) => (bins, [low, high]),
            _ => {
                return reject(
                    "evidence",
                    "this kind needs a finite dimension and a value, and no forms",
                );
            }
        };
        let rows: Vec<Row> = (0..stated.len()).map(|i| row(&c, stated, i, bins)).try_collect()?;
        let weights =
            self.integers("orbits", &stated.iter().map(|row| &row.weight).collect_vec())?;
        let swaps = rows.first().map_or(0, |row| row.head.len() / 2);

        let bits = 2 * usize::from(c.precision.unwrap_or(0)) + 64;
        let (mut form, mut total) = (Ball::whole(BigInt::ZERO), BigInt::ZERO);
        for (i, a) in rows.iter().enumerate() {
            total += sums.placements(&a.tail, a.head.len())? * &weights[i];
            for (j, b) in rows[..=i].iter().enumerate() {
                // Each of the 2ˢ images of a adds as much, and A is symmetric.
                let times = (&weights[i] * &weights[j]) << (swaps + usize::from(i != j));
                form.add(&times, &sums.entry(a, b, bits)?);
                self.pay_for(&form.centre)?;
            }
        }
        let is_allowed = c.property == Property::Psd || swaps > 0 || total.is_zero();
        ensure!("witness", is_allowed, "the weights do not sum to 0");
        let [low, high] = ends.map(|text| self.number("witness", text));
        let fails = form.shows_failure(&[low?, high?], c.property);
        ensure!("witness", fails, "the value is not as stated, or shows no failure");
        Ok(c.accepted("indefinite", &format!("dimension {bins}"), &sums))
    }
}

/// The i-th orbit, which must lie in the domain.
fn row(c: &Certificate, stated: &[Weighted], i: usize, bins: &BigInt) -> Checking<Row> {
    let (Weighted { head, tail, .. }, number) = (&stated[i], i + 1);
    let in_pairs = head.chunks(2).all(|pair| matches!(pair, [p, q] if p > q));
    ensure!("orbits", in_pairs, "head {number} is not made of falling pairs");
    ensure!("orbits", head.len() == stated[0].head.len(), "head {number} has another length");
    let is_partition = tail.iter().rev().is_sorted() && !tail.contains(&0);
    ensure!("orbits", is_partition, "tail {number} is not a partition");
    let counts = || head.iter().chain(tail);
    let fits = counts().all(|&count| count <= c.most().into()) && *bins >= counts().count().into();
    ensure!("orbits", fits, "orbit {number} does not lie in the domain");
    ensure!("orbits", counts().sum::<u64>() == c.mass, "orbit {number} has another mass");
    let [head, tail] = [head, tail].map(|counts| counts.iter().map(|&count| count as u8).collect());
    Ok(Row { head, tail })
}
