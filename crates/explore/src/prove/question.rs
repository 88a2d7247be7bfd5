//! The question, and the order in which its two halves are tried.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;
use positrans_base::meter::caption;
use positrans_certify::Property;
use positrans_check::derivation::claim::Claim;
use positrans_check::derivation::scope::Scope;
use positrans_check::{Space, Values};
use positrans_combinatorics::Limits;
use positrans_kernels::Kernel;
use positrans_kernels::expression::Expression;

use super::derive::{Prover, list};
use super::hunt::{Hunt, SWEEPS, Sweep};
use super::ranges::{cover, gaps, merged, narrow, samples};
use super::{Derivation, Failure, Resolution, Standing};
use crate::{Decider, Error, Result};

/// The work that the search for one derivation may take, in sizes of terms.
const FUEL: usize = 500_000;

/// A value for each parameter.
type Setting = BTreeMap<String, BigRational>;
type Observer<'a> = &'a mut dyn FnMut(&Resolution);

/// One stage of a hunt.
#[derive(Clone, Copy)]
enum Stage {
    Sweep(&'static Sweep),
    /// By symmetry, up to this mass.
    Symmetry(u64),
}

/// From the cheapest on.
const STAGES: [Stage; 9] = [
    Stage::Sweep(&SWEEPS[0]),
    Stage::Sweep(&SWEEPS[1]),
    Stage::Sweep(&SWEEPS[2]),
    Stage::Sweep(&SWEEPS[3]),
    Stage::Symmetry(8),
    Stage::Sweep(&SWEEPS[4]),
    Stage::Sweep(&SWEEPS[5]),
    Stage::Sweep(&SWEEPS[6]),
    Stage::Symmetry(12),
];

/// Whether a kernel has a property on all points of a space.
///
/// ```
/// # use positrans_combinatorics::Limits;
/// # use positrans_explore::{Question, Space, Standing};
/// # use positrans_kernels::Kernel;
/// let standing = |space| {
///     let question = Question::new(Kernel::new("min(a,b)".parse()?), space);
///     question.resolve(Limits::default(), |_| {}).map(|resolution| resolution.standing)
/// };
/// assert_eq!(standing(Space::Nonnegative)?, Standing::Proved);
/// assert_eq!(standing(Space::Reals)?, Standing::Refuted);
/// # Ok::<(), positrans_explore::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    /// The kernel.
    pub kernel: Kernel,
    /// Where the points lie.
    pub space: Space,
    /// The one dimension, if it is not about all.
    pub dimension: Option<usize>,
    /// The mass, which [`Space::Histograms`] needs.
    pub mass: Option<u64>,
    /// What is asked.
    pub property: Property,
    /// The values of the names that [`Formula::with_parameters`](positrans_kernels::Formula::with_parameters) was given.
    pub parameters: BTreeMap<String, Values>,
}

impl Question {
    /// Whether the kernel is PSD, in every dimension.
    pub fn new(kernel: Kernel, space: Space) -> Question {
        Question {
            kernel,
            space,
            dimension: None,
            mass: None,
            property: Property::Psd,
            parameters: BTreeMap::new(),
        }
    }

    #[doc(hidden)]
    pub fn scope(&self) -> Result<Scope> {
        let scope = Scope::new(&self.kernel, self.space, self.dimension, self.mass)
            .map_err(Error::Invalid)?;
        Ok(Scope { parameters: self.parameters.clone(), ..scope })
    }

    /// Tries the rules and then hunts, showing `observe` each new finding. A hunt ends within about a
    /// minute; the [`meter`](crate::meter) can stop it sooner.
    pub fn resolve(
        &self,
        limits: Limits,
        mut observe: impl FnMut(&Resolution),
    ) -> Result<Resolution> {
        self.resolve_in(STAGES.len(), limits, &mut observe)
    }

    /// [`Question::resolve`] with only this many stages of the hunt.
    #[doc(hidden)]
    pub fn resolve_in(
        &self,
        stages: usize,
        limits: Limits,
        observe: Observer,
    ) -> Result<Resolution> {
        let scope = self.scope()?;
        let settings = self.settings();
        let faults = settings
            .iter()
            .map(|setting| self.hunt(&self.kernel_at(setting)?, &scope, limits).require_a_kernel());
        faults.reduce(|first, next| first.or(next)).unwrap_or(Ok(()))?;
        let mut found = Resolution::default();
        caption("trying the rules".into());
        self.derive_all(&scope, limits, &mut found);
        observe(&found);
        if found.standing == Standing::Open {
            self.refute(&STAGES[..stages], limits, &mut found, observe)?;
        }
        Ok(found)
    }

    /// The one parameter that has more than one value, if there is just one such.
    #[doc(hidden)]
    pub fn range(&self) -> Option<(&String, &Values)> {
        self.parameters.iter().filter(|(_, values)| values.only().is_none()).exactly_one().ok()
    }

    fn derive_all(&self, scope: &Scope, limits: Limits, found: &mut Resolution) {
        let claim = Claim::new(&self.kernel, scope.clone(), FUEL);
        found.conditions = claim.as_ref().map_or(Some(Vec::new()), |claim| {
            (!claim.is_total).then(|| claim.conditions.iter().unique().cloned().collect())
        });
        found.derivations.extend(self.derive(scope, limits));
        let mut is_proved = !found.derivations.is_empty();
        if let Some((name, range)) = self.range() {
            let over = |values: Values| {
                let mut scope = scope.clone();
                scope.parameters.insert(name.clone(), values);
                self.derive(&scope, limits)
            };
            let mut parts = std::mem::take(&mut found.derivations);
            if !is_proved {
                cover(range, |values| {
                    over(values).map(|derivation| parts.push(derivation)).is_some()
                });
            }
            found.proved_on = merged(parts.iter().map(|part| part.parameters[name].clone()));
            for interval in &found.proved_on {
                let is_within = |part: &&Derivation| {
                    merged([interval, &part.parameters[name]].into_iter().cloned())
                        == [interval.clone()]
                };
                found.derivations.extend(over(interval.clone()).map_or_else(
                    || parts.iter().filter(is_within).cloned().collect(),
                    |whole| vec![whole],
                ));
            }
            is_proved = found.proved_on == [range.clone()];
        }
        if is_proved {
            found.standing = Standing::Proved;
        } else {
            found.stuck_at = Some(claim.map_or(self.kernel.formula.to_string(), |claim| {
                Prover::new(&claim).stuck_at(self.kernel.formula.tree()).to_string()
            }));
        }
    }

    /// A derivation that the checker accepts. A wider space may have an anchor that this one lacks.
    pub(super) fn derive(&self, scope: &Scope, limits: Limits) -> Option<Derivation> {
        let is_anchored = |space: Space| {
            matches!(
                space,
                Space::Reals
                    | Space::Nonnegative
                    | Space::UnitCube
                    | Space::Ball
                    | Space::Naturals
                    | Space::Binary
            )
        };
        scope.space.and_wider().take_while_inclusive(|&space| !is_anchored(space)).find_map(
            |within| {
                let claim = Claim::new(&self.kernel, scope.widened(within)?, FUEL)?;
                let mut steps = Vec::new();
                let last =
                    list(&Prover::new(&claim).derive(&claim.goal, self.property)?, &mut steps);
                steps.truncate(last);
                steps[last - 1].formula = self.kernel.formula.to_string();
                let derivation = Derivation { parameters: scope.parameters.clone(), within, steps };
                let certificate = self.certify(std::slice::from_ref(&derivation)).ok()?;
                Decider::new(limits).confirm(&certificate).ok().map(|()| derivation)
            },
        )
    }

    /// The ends and a simple inner value of each parameter, in all ways, as far as they are few.
    fn settings(&self) -> Vec<Setting> {
        let values = |(name, values): (&String, &Values)| {
            samples(values).into_iter().map(|value| (name.clone(), value)).collect_vec()
        };
        self.parameters
            .iter()
            .map(values)
            .multi_cartesian_product()
            .take(27)
            .map(Setting::from_iter)
            .collect()
    }

    fn kernel_at(&self, setting: &Setting) -> Result<Kernel> {
        let value = |node: &Expression| {
            if let Expression::Parameter(name) = node {
                setting.get(name).cloned().map(Expression::Number)
            } else {
                None
            }
        };
        let mut kernel = self.kernel.clone();
        if !setting.is_empty() {
            kernel.formula = kernel.formula.tree().substitute(&value).to_string().parse()?;
        }
        Ok(kernel)
    }

    fn hunt<'a>(&self, kernel: &'a Kernel, scope: &'a Scope, limits: Limits) -> Hunt<'a> {
        Hunt { kernel, scope, property: self.property, decider: Decider::new(limits) }
    }

    /// Hunts at one setting, in one stage, and records a failure.
    fn fails(
        &self,
        setting: &Setting,
        stage: Stage,
        limits: Limits,
        found: &mut Resolution,
    ) -> Result<bool> {
        let (kernel, scope) = (self.kernel_at(setting)?, self.scope()?);
        let hunt = self.hunt(&kernel, &scope, limits);
        let failure = match stage {
            Stage::Sweep(sweep) => hunt.sweep(sweep).map(|found| Failure::Points(found.into())),
            Stage::Symmetry(heaviest) => hunt.by_symmetry(heaviest),
        };
        let Some(failure) = failure else { return Ok(false) };
        found.standing = Standing::Refuted;
        found.refuted_at.extend(self.range().map(|(name, _)| setting[name].clone()));
        found.refuted_at.sort();
        found.failure.get_or_insert((setting.clone(), kernel, failure));
        Ok(true)
    }

    /// Takes each stage through all the settings, so that the cheap failures come first.
    fn refute(
        &self,
        stages: &[Stage],
        limits: Limits,
        found: &mut Resolution,
        observe: Observer,
    ) -> Result<()> {
        let settings = self.settings();
        for &stage in stages {
            let is_done = match self.range() {
                Some((name, range)) => {
                    let gaps = gaps(range, &found.proved_on);
                    let proved = found.proved_on.clone();
                    let mut refuted = found.refuted_at.clone();
                    let mut fails = |value: &BigRational| {
                        let setting = settings[0]
                            .clone()
                            .into_iter()
                            .chain([(name.clone(), value.clone())])
                            .collect();
                        self.fails(&setting, stage, limits, found).inspect(|_| observe(found))
                    };
                    let mut narrowed = gaps
                        .iter()
                        .map(|gap| narrow(gap, range, &proved, &mut refuted, &mut fails));
                    narrowed.fold_ok(true, |all, each| all && each)?
                }
                None => settings
                    .iter()
                    .map(|setting| self.fails(setting, stage, limits, found))
                    .process_results(|mut each| each.contains(&true))?,
            };
            if is_done {
                break;
            }
            found.searched.extend(self.describe(stage)?);
            observe(found);
        }
        Ok(())
    }

    /// Where a stage has looked, unless it does not apply.
    fn describe(&self, stage: Stage) -> Result<Option<String>> {
        let scope = self.scope()?;
        Ok(match stage {
            Stage::Sweep(&Sweep { size, dimensions, octaves, .. }) => {
                let most =
                    dimensions.iter().max().map_or(1, |&most| most.max(scope.least_dimension));
                let dimensions = scope
                    .dimension
                    .map_or(format!("dimensions up to {most}"), |d| format!("dimension {d}"));
                let scales = if scope.space.is_whole() {
                    String::new()
                } else {
                    format!(", at scales from 2^-{octaves} to 2^{octaves}")
                };
                Some(format!("sets of up to {size} points in {dimensions}{scales}"))
            }
            Stage::Symmetry(heaviest) => {
                let kernel = self.kernel_at(&self.settings()[0])?;
                let applies = self.hunt(&kernel, &scope, Limits::NONE).has_symmetry(heaviest);
                applies.then(|| {
                    format!(
                        "every dimension by symmetry, at masses up to {}",
                        scope.mass.unwrap_or(heaviest)
                    )
                })
            }
        })
    }
}
