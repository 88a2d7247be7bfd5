//! From arguments to kernels, points and matrices.

use anyhow::{Context, Result, anyhow, bail, ensure};
use itertools::Itertools;
use positrans_certify::{Property, SymmetricMatrix};
use positrans_combinatorics::{Cost, Histogram, Limits, Permutation, Simplex};
use positrans_experiments::{symmetric, weights_are_psd};
use positrans_kernels::{Formula, Kernel, Named, Sample, parse_number};

use crate::args::{KernelArgs, PointArgs, Question, Subject};
use crate::input::{Reader, Shape};
use crate::output::note;

impl Question {
    pub fn property(&self) -> Property {
        if self.negative_type { Property::NegativeType } else { Property::Psd }
    }
}

fn formula(text: &str) -> Result<Formula> {
    text.parse().map_err(|error| match error {
        positrans_kernels::Error::Syntax { column, .. } => {
            // A long formula is cut to the part around the fault.
            let skipped = column.saturating_sub(60);
            let shown: String = text
                .chars()
                .skip(skipped)
                .take(90)
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect();
            anyhow!("{error}\n  {shown}\n  {:>1$}", '^', column - skipped)
        }
        other => other.into(),
    })
}

impl KernelArgs {
    /// With `float`, costs may stand in for the weights exp(−M).
    pub fn build(&self, reader: &Reader, float: bool) -> Result<Kernel> {
        let mut kernel =
            Kernel::new(formula(self.kernel.as_deref().context("--kernel is needed")?)?);
        let (uses_weights, uses) = (kernel.uses_weights(), |named| kernel.formula.uses(named));
        let (transport, northwest) = (uses(Named::Transport), uses(Named::Northwest));
        let from_costs =
            self.weights.is_none() && self.cost.is_some() && (float || self.base.is_some());
        ensure!(
            self.base.is_none() || from_costs,
            "--base goes with --cost, and not with --weights"
        );
        ensure!(
            !uses_weights || self.weights.is_some() || from_costs,
            "this kernel needs K: give --weights, or --cost with --base (or with --float, in gram and spectrum)"
        );
        ensure!(!transport || self.cost.is_some(), "transport needs --cost");
        ensure!(
            !northwest || self.permutations.is_some(),
            "northwest needs --permutations: all, a number, or a matrix"
        );

        let used = |flag: &str, source: &Option<String>, used: bool| {
            if source.is_some() && !used {
                note!("warning: this kernel does not use {flag}");
            }
            source.clone().filter(|_| used)
        };
        let square = |source: String| reader.read(&source, Shape::Square)?.symmetric_rational();
        kernel.weights = used("--weights", &self.weights, uses_weights).map(square).transpose()?;
        kernel.costs = used("--cost", &self.cost, transport || (uses_weights && from_costs))
            .map(square)
            .transpose()?;
        if let (Some(base), Some(costs)) = (used("--base", &self.base, uses_weights), &kernel.costs)
        {
            kernel.weights =
                Some(costs.powers_of(&parse_number(&base).context("--base")?, reader.limits)?);
        }
        kernel.sample = used("--permutations", &self.permutations, northwest)
            .map(|text| self.sample(&text, reader))
            .transpose()?;
        if weights_are_psd(&kernel, Limits { steps: 1e9, ..reader.limits }) == Some(false) {
            note!(
                "warning: K is not positive semidefinite, so the paper's theorems promise nothing about this kernel"
            );
        }
        Ok(kernel)
    }

    fn sample(&self, text: &str, reader: &Reader) -> Result<Sample> {
        if text == "all" {
            return Ok(Sample::All);
        }
        if text.parse::<f64>().is_ok() {
            let count = text
                .parse()
                .map_err(|_| anyhow!("--permutations: found {text}, expected a count"))?;
            return Ok(Sample::Seeded { count, seed: self.seed });
        }
        let grid = reader.read(text, Shape::Any)?;
        let order = |(i, row): (usize, &Vec<u64>)| {
            Permutation::from_one_based(row).with_context(|| grid.row_place(i))
        };
        Ok(Sample::Listed(grid.counts()?.iter().enumerate().map(order).try_collect()?))
    }
}

impl PointArgs {
    /// `admit` may refuse a number of points before they are made.
    pub fn build(
        &self,
        reader: &Reader,
        kernel: &Kernel,
        admit: impl Fn(usize) -> Result<()>,
    ) -> Result<Vec<Histogram>> {
        let source = match (&self.points, self.bins, self.mass) {
            (Some(source), None, None) => source,
            (None, Some(bins), Some(mass)) => {
                ensure!(self.rescale.is_none(), "--rescale goes with --points");
                let simplex = Simplex::new(bins, mass).map_err(|error| match bins {
                    0 => anyhow!("--bins: {error}"),
                    _ => anyhow!("this matrix is too large for any --max-memory: {error}"),
                })?;
                admit(simplex.size())?;
                let entries = simplex.size() as f64 * bins as f64;
                reader
                    .limits
                    .admit("this list of points", Cost { steps: entries, bytes: 16.0 * entries })?;
                return Ok(simplex.histograms().collect());
            }
            _ => bail!("give either --points, or both --bins and --mass"),
        };
        let grid = reader.read(source, Shape::Any)?;
        admit(grid.rows.len())?;
        let points: Vec<_> = match self.rescale {
            Some(mass) => {
                grid.amounts()?.iter().map(|row| Histogram::apportion(row, mass)).collect()
            }
            None => grid.counts()?.into_iter().map(Histogram::new).collect(),
        };
        let points: Vec<Histogram> = points
            .into_iter()
            .enumerate()
            .map(|(i, point)| point.with_context(|| grid.row_place(i)))
            .try_collect()?;
        let needs_equal_mass = kernel.uses_weights()
            || kernel.formula.uses(Named::Count)
            || kernel.formula.uses(Named::Transport);
        if let Some(i) =
            points.iter().position(|point| needs_equal_mass && point.mass() != points[0].mass())
        {
            let (found, expected) = (points[i].mass(), points[0].mass());
            bail!(
                "{}: found a total of {found}, expected {expected} as in the first row; --rescale N gives every row one mass",
                grid.row_place(i)
            );
        }
        Ok(points)
    }
}

/// A matrix, with the kernel and points behind it if there are any.
pub struct Loaded {
    pub matrix: SymmetricMatrix,
    pub origin: Option<(Kernel, Vec<Histogram>)>,
}

impl Subject {
    /// `admit` may refuse a size before the matrix is made.
    pub fn load(&self, reader: &Reader, admit: impl Fn(usize) -> Result<()>) -> Result<Loaded> {
        let (KernelArgs { kernel, weights, cost, base, permutations, .. }, points) =
            (&self.kernel, &self.points);
        if let Some(source) = &self.matrix {
            let alone = [kernel, weights, cost, base, permutations, &points.points]
                .iter()
                .all(|flag| flag.is_none())
                && (points.bins, points.mass, points.rescale) == (None, None, None);
            ensure!(alone, "give either a matrix, or a kernel and points, but not both");
            let grid = reader.read(source, Shape::Square)?;
            admit(grid.rows.len())?;
            return Ok(Loaded { matrix: grid.symmetric()?, origin: None });
        }
        ensure!(kernel.is_some(), "give a matrix, or --kernel and points");
        let mut kernel = self.kernel.build(reader, self.float)?;
        if let (None, Some(costs), true) = (&kernel.weights, &kernel.costs, kernel.uses_weights()) {
            note!("note: K is exp(−M) rounded to doubles, and the verdict is about that K");
            kernel.weights = Some(costs.rounded_exponential(reader.limits)?);
        }
        let points = points.build(reader, &kernel, admit)?;
        Ok(Loaded {
            matrix: symmetric(kernel.gram(&points, reader.limits)?),
            origin: Some((kernel, points)),
        })
    }
}
