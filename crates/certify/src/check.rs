//! The certificate checker. This one file is all of it: it imports nothing from the rest of the
//! crate, uses no floating point, and accepts only what passes every step.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use serde::Deserialize;

/// What an accepted certificate establishes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// `psd` or `negative-type`.
    pub property: String,
    /// `definite`, `semidefinite` or `indefinite`.
    pub verdict: String,
    /// The rank, unless the verdict is `indefinite`.
    pub rank: Option<usize>,
    /// The matrix times the multiplier.
    pub numerators: Vec<Vec<BigInt>>,
    /// A positive common denominator of the matrix.
    pub multiplier: BigInt,
    /// The kernel and the points that the certificate names. That the matrix is theirs is *not*
    /// checked here.
    pub source: Option<(serde_json::Value, Vec<Vec<u64>>)>,
}

/// The step at which a certificate failed, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("step \"{step}\": {reason}")]
pub struct Rejection {
    /// The name of the step.
    pub step: &'static str,
    /// What was wrong.
    pub reason: String,
}

macro_rules! ensure {
    ($step:expr, $condition:expr, $($reason:tt)+) => {
        if !$condition {
            return Err(Rejection { step: $step, reason: format!($($reason)+) });
        }
    };
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate {
    format: u64,
    property: String,
    verdict: String,
    size: usize,
    rank: Option<usize>,
    kernel: Option<serde_json::Value>,
    points: Option<Vec<Vec<u64>>>,
    points_checksum: Option<String>,
    matrix: Vec<Vec<String>>,
    multiplier: String,
    row_sums: Vec<String>,
    witness: Option<Vec<String>>,
    value: Option<String>,
    pivots: Option<Vec<usize>>,
    scales: Option<Vec<String>>,
    factor_weight: Option<String>,
    factor: Option<Vec<Vec<String>>>,
    null_vectors: Option<Vec<Vec<String>>>,
}

type Rows = Vec<Vec<BigInt>>;

/// Checks the text of a certificate in exact arithmetic.
pub fn check(text: &str) -> Result<Checked, Rejection> {
    check_observed(text, &|_| {})
}

/// Told now and then how many steps were just taken. It has no say in the outcome.
type Observer<'a> = &'a (dyn Fn(usize) + Sync);

/// The same, with an observer of its progress.
#[doc(hidden)]
pub fn check_observed(text: &str, observe: Observer) -> Result<Checked, Rejection> {
    let c: Certificate = serde_json::from_str(text)
        .map_err(|error| Rejection { step: "parse", reason: error.to_string() })?;
    ensure!("format", c.format == 1, "this checker knows format 1, not {}", c.format);
    ensure!(
        "format",
        ["psd", "negative-type"].contains(&&*c.property),
        "unknown property {:?}",
        c.property
    );
    ensure!(
        "format",
        c.kernel.is_some() == c.points.is_some(),
        "a kernel and its points come together"
    );
    let keys = [
        ("witness", c.witness.is_some()),
        ("value", c.value.is_some()),
        ("rank", c.rank.is_some()),
        ("pivots", c.pivots.is_some()),
        ("scales", c.scales.is_some()),
        ("factor_weight", c.factor_weight.is_some()),
        ("factor", c.factor.is_some()),
        ("null_vectors", c.null_vectors.is_some()),
    ];
    let needed = match &*c.verdict {
        "indefinite" => 0..2,
        "definite" => 2..7,
        "semidefinite" => 2..8,
        other => {
            return Err(Rejection { step: "format", reason: format!("unknown verdict {other:?}") });
        }
    };
    for (place, (key, present)) in keys.into_iter().enumerate() {
        let fault = if present { "has no use for" } else { "needs" };
        ensure!(
            "evidence",
            present == needed.contains(&place),
            "the verdict {} {fault} \"{key}\"",
            c.verdict
        );
    }

    let absorb = |sum: u128, &entry: &u64| (sum * 1_000_003 + u128::from(entry)) % ((1 << 61) - 1);
    let checksum =
        c.points.as_ref().map(|points| points.iter().flatten().fold(0, absorb).to_string());
    ensure!("points", checksum == c.points_checksum, "the points do not have the stated checksum");
    let multiplier = integer("matrix", &c.multiplier)?;
    let a = integer_matrix(&c, &multiplier, observe)?;
    if c.verdict == "indefinite" {
        witness(&c, &a, &multiplier)?;
    } else if c.property == "psd" {
        positive(&c, &a, observe)?;
    } else {
        let entry = |i: usize, j: usize| &a[i][0] + &a[0][j] - &a[i][j] - &a[0][0];
        positive(
            &c,
            &(1..a.len()).map(|i| (1..a.len()).map(|j| entry(i, j)).collect()).collect(),
            observe,
        )?;
    }
    let source = c.kernel.zip(c.points);
    Ok(Checked {
        property: c.property,
        verdict: c.verdict,
        rank: c.rank,
        numerators: a,
        multiplier,
        source,
    })
}

/// A = multiplier · matrix, which must be square, whole, symmetric and have the stated row sums.
fn integer_matrix(
    c: &Certificate,
    multiplier: &BigInt,
    observe: Observer,
) -> Result<Rows, Rejection> {
    let n = c.size;
    ensure!("matrix", multiplier.is_positive(), "the multiplier is not positive");
    ensure!("matrix", c.matrix.len() == n, "there are {} rows, not {n}", c.matrix.len());
    let row_sums = integers("matrix", "row_sums", &c.row_sums, n)?;
    let mut a = Rows::new();
    for (i, texts) in (1..).zip(&c.matrix) {
        ensure!("matrix", texts.len() == n, "row {i} has {} entries, not {n}", texts.len());
        observe(300 * n);
        let mut row = Vec::new();
        for (j, text) in (1..).zip(texts) {
            let (numerator, denominator) = fraction("matrix", text)?;
            let (entry, rest) = (numerator * multiplier).div_rem(&denominator);
            ensure!("matrix", rest.is_zero(), "the multiplier does not clear row {i}, column {j}");
            let mirrored = a.get(j - 1).is_none_or(|above| above[i - 1] == entry);
            ensure!("matrix", mirrored, "not symmetric at row {i}, column {j}");
            row.push(entry);
        }
        ensure!(
            "matrix",
            row.iter().sum::<BigInt>() == row_sums[i - 1],
            "row {i} does not have its stated sum"
        );
        a.push(row);
    }
    Ok(a)
}

/// vᵀGv is the stated value, and has the sign that breaks the property.
fn witness(c: &Certificate, a: &Rows, multiplier: &BigInt) -> Result<(), Rejection> {
    let v = integers("witness", "witness", c.witness.as_deref().unwrap_or_default(), a.len())?;
    let image: Vec<BigInt> = a.iter().map(|row| dot(row, &v)).collect();
    let value = BigRational::new(dot(&image, &v), multiplier.clone());
    let (numerator, denominator) = fraction("witness", c.value.as_deref().unwrap_or_default())?;
    ensure!(
        "witness",
        value == BigRational::new(numerator, denominator),
        "the value is {value}, not as stated"
    );
    if c.property == "psd" {
        ensure!("witness", value.is_negative(), "the value {value} is not negative");
    } else {
        ensure!("witness", v.iter().sum::<BigInt>().is_zero(), "the weights do not sum to 0");
        ensure!("witness", value.is_positive(), "the value {value} is not positive");
    }
    Ok(())
}

/// B is definite on the pivots, and every other index has a null vector: so B is PSD, and its
/// rank is the number of pivots.
fn positive(c: &Certificate, b: &Rows, observe: Observer) -> Result<(), Rejection> {
    let (n, listed) = (b.len(), c.pivots.as_deref().unwrap_or_default());
    let (pivots, others): (Vec<usize>, Vec<usize>) =
        (0..n).partition(|i| listed.contains(&(i + 1)));
    let in_order = pivots.iter().map(|i| i + 1).eq(listed.iter().copied());
    ensure!("rank", in_order, "the pivots are not increasing numbers from 1 to {n}");
    let rank = pivots.len();
    ensure!("rank", c.rank == Some(rank), "there are {rank} pivots, which is not the stated rank");
    ensure!(
        "rank",
        (rank == n) == (c.verdict == "definite"),
        "rank {rank} of {n} is not {}",
        c.verdict
    );
    dominance(c, b, &pivots, observe)?;

    let vectors = c.null_vectors.as_deref().unwrap_or_default();
    ensure!(
        "null vectors",
        vectors.len() == others.len(),
        "there are {}, not {}",
        vectors.len(),
        others.len()
    );
    for (number, (texts, own)) in (1..).zip(vectors.iter().zip(&others)) {
        let z = integers("null vectors", "a null vector", texts, rank + 1)?;
        ensure!("null vectors", !z[rank].is_zero(), "vector {number} is 0 at its own index");
        observe(50 * n * rank);
        let terms: Vec<_> =
            pivots.iter().chain([own]).zip(&z).filter(|(_, x)| !x.is_zero()).collect();
        for (i, row) in (1..).zip(b) {
            let product: BigInt = terms.iter().map(|&(&j, x)| &row[j] * x).sum();
            ensure!("null vectors", product.is_zero(), "row {i} times vector {number} is not 0");
        }
    }
    Ok(())
}

/// On the pivots, E = S·B·S − t·L·Lᵀ has each diagonal entry larger than the sizes of the rest of
/// its row together. Then E is definite, so S·B·S is, and so B is.
fn dominance(
    c: &Certificate,
    b: &Rows,
    pivots: &[usize],
    observe: Observer,
) -> Result<(), Rejection> {
    let s = integers("factor", "scales", c.scales.as_deref().unwrap_or_default(), pivots.len())?;
    let t = integer("factor", c.factor_weight.as_deref().unwrap_or_default())?;
    ensure!("factor", t.is_positive(), "the factor's weight is not positive");
    let texts = c.factor.as_deref().unwrap_or_default();
    ensure!(
        "factor",
        texts.len() == pivots.len(),
        "there are {} rows, not {}",
        texts.len(),
        pivots.len()
    );
    let l = (1..).zip(texts).map(|(length, row)| integers("factor", "a row", row, length));
    let l: Rows = l.collect::<Result<_, _>>()?;
    let small: Vec<Option<Vec<i64>>> =
        l.iter().map(|row| row.iter().map(BigInt::to_i64).collect()).collect();

    let mut slack = vec![BigInt::zero(); pivots.len()];
    for i in 0..pivots.len() {
        observe(i * (i + 300));
        for j in 0..=i {
            let product =
                small_dot(&small[i], &small[j]).map_or_else(|| dot(&l[i], &l[j]), BigInt::from);
            let e = &s[i] * &s[j] * &b[pivots[i]][pivots[j]] - &t * product;
            if i == j {
                slack[i] += e;
            } else {
                slack[i] -= e.abs();
                slack[j] -= e.abs();
            }
        }
    }
    for (i, slack) in (1..).zip(slack) {
        ensure!(
            "dominance",
            slack.is_positive(),
            "row {i} of the remainder is not strictly dominant"
        );
    }
    Ok(())
}

fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The same sum in machine integers, or `None` if anything does not fit.
fn small_dot(a: &Option<Vec<i64>>, b: &Option<Vec<i64>>) -> Option<i128> {
    let mut pairs = a.as_ref()?.iter().zip(b.as_ref()?);
    pairs.try_fold(0i128, |sum, (&x, &y)| sum.checked_add(i128::from(x) * i128::from(y)))
}

fn integer(step: &'static str, text: &str) -> Result<BigInt, Rejection> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let value = text.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
    value.ok_or_else(|| Rejection {
        step,
        reason: format!("{:?} is not an integer", format!("{text:.40}")),
    })
}

fn integers(
    step: &'static str,
    what: &str,
    texts: &[String],
    length: usize,
) -> Result<Vec<BigInt>, Rejection> {
    ensure!(step, texts.len() == length, "{what} has {} entries, not {length}", texts.len());
    texts.iter().map(|text| integer(step, text)).collect()
}

fn fraction(step: &'static str, text: &str) -> Result<(BigInt, BigInt), Rejection> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let denominator = integer(step, denominator)?;
    ensure!(step, denominator.is_positive(), "a denominator is not positive");
    Ok((integer(step, numerator)?, denominator))
}
