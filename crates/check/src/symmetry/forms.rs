//! Certificates of the kind `forms`: every reduced form, or every block, has the property.

use num_traits::ToPrimitive;
use positrans_base::{Property, ensure};
use serde::Deserialize;

use super::Certificate;
use super::sums::{Row, Sums};
use crate::checker::{Checker, Checking, parse};
use crate::{Accepted, Rejection};

/// Lists the rows with s pairs, in descending lexicographic order.
struct Listing<'a> {
    checker: &'a Checker,
    swaps: usize,
    /// The largest count, and the largest second count of a pair.
    most: [u8; 2],
    bins: usize,
    /// No more than this many fit the text of the form.
    room: usize,
    rows: Vec<Row>,
}

impl Listing<'_> {
    /// Adds each row that begins so, and has `left` more mass.
    fn complete(&mut self, row: &Row, left: u8) -> Checking<()> {
        self.checker.spend(300.0)?;
        let pairs_to_come = self.swaps - row.head.len() / 2;
        let Some(free) = self.bins.checked_sub(2 * self.swaps + row.tail.len()) else {
            return Ok(());
        };
        let largest = row.tail.last().map_or(self.most[0], |&last| last).min(left);
        if pairs_to_come > left.into() {
            // Each pair holds 1 at least.
        } else if pairs_to_come > 0 {
            for p in (1..=largest).rev() {
                for q in (0..=self.most[1].min(p - 1).min(left - p)).rev() {
                    self.complete(
                        &Row { head: [&row.head[..], &[p, q]].concat(), tail: Vec::new() },
                        left - p - q,
                    )?;
                }
            }
        } else if left == 0 {
            self.rows.push(row.clone());
            ensure!("kernel", self.rows.len() <= self.room, "form {} has too few rows", self.swaps);
        } else if usize::from(largest).saturating_mul(free) >= left.into() {
            for count in (1..=largest).rev() {
                self.complete(
                    &Row { tail: [&row.tail[..], &[count]].concat(), ..row.clone() },
                    left - count,
                )?;
            }
        }
        Ok(())
    }
}

impl Checker {
    pub fn forms(&self, text: &str) -> Checking<Accepted> {
        let c: Certificate = parse(text)?;
        let (sums, forms) = (c.sums(self)?, c.forms.as_deref().unwrap_or_default());
        let has_value = c.value.is_some() || c.value_between.is_some() || c.precision.is_some();
        ensure!("evidence", c.signed_orbits.is_none() && !has_value, "this kind has no witness");
        let count = c.mass as usize + 1;
        ensure!("evidence", forms.len() == count, "there are {} forms, not {count}", forms.len());
        for (swaps, text) in forms.iter().enumerate() {
            let rank = self.form(&c, &sums, swaps, text.get())?;
            ensure!("forms", rank.is_some(), "form {swaps} is indefinite");
        }
        let finite = sums.bins.as_ref().map(|d| format!("dimension {d} and below"));
        Ok(c.accepted("holds", finite.as_deref().unwrap_or("every dimension"), &sums))
    }

    /// Checks that a certificate is about form s, and gives its rank.
    fn form(
        &self,
        c: &Certificate,
        sums: &Sums,
        swaps: usize,
        text: &str,
    ) -> Checking<Option<usize>> {
        let most = [c.most(), if sums.bins.is_some() { c.most() } else { 0 }];
        let bins = sums.bins.as_ref().and_then(ToPrimitive::to_usize).unwrap_or(usize::MAX);
        let room = text.len().isqrt();
        let mut listing = Listing { checker: self, swaps, most, bins, room, rows: Vec::new() };
        listing.complete(&Row::default(), c.mass as u8)?;
        let rows = &listing.rows;
        // A vector sums to 0 if it changes sign under a swap, or if the totals on its orbits do.
        let property = if swaps > 0 { Property::Psd } else { c.property };
        let entries = |bits| {
            move |i: usize, j: usize| {
                let mut entry = sums.entry(&rows[i], &rows[j], bits)?;
                if property == Property::NegativeType {
                    entry.denominator *=
                        sums.placements(&rows[i].tail, 0)? * sums.placements(&rows[j].tail, 0)?;
                } else if c.property == Property::NegativeType {
                    entry.centre *= -1;
                }
                Ok(entry)
            }
        };
        #[derive(Deserialize)]
        struct Opening {
            format: u64,
        }
        match parse::<Opening>(text)?.format {
            1 => Ok(self
                .inner_matrix(text, property, rows.len(), entries(64), &format!("form {swaps}"))?
                .rank),
            _ => self.inner_enclosures(text, property, rows.len(), |bits| Ok(entries(bits))),
        }
    }
}
