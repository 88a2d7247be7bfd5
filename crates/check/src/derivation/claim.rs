//! A claim about all points, and the single steps towards it. Nothing here searches.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::LazyLock;

use positrans_base::Property;
use positrans_kernels::Kernel;
use positrans_kernels::expression::Point::{A, B};
use positrans_kernels::expression::{Expression, Named};

use super::matrices::{has_a_tree_metric, has_distances, has_psd_weights};
use super::rules::{Condition, HOLES, RULES, Rule};
use super::scope::{Scope, Space};
use crate::algebra::{Algebra, Holes, Term};

/// The most dimensions that a claim may name.
pub const LARGEST_DIMENSION: usize = 1000;

/// The forms and the conditions of all the rules, each read once.
static TEXTS: LazyLock<HashMap<&str, Expression>> = LazyLock::new(|| {
    let condition = |condition: &Condition| {
        if let Condition::Holds(text) = condition { Some(*text) } else { None }
    };
    let texts = RULES
        .iter()
        .flat_map(|rule| rule.conditions.iter().filter_map(condition).chain([rule.form]));
    texts
        .map(|text| {
            (text, Expression::parse(text, &HOLES).expect("the rules are well formed").lowered())
        })
        .collect()
});

/// A formula on the sets of points where it has every value.
pub struct Claim<'a> {
    pub algebra: Algebra,
    /// The normal form of the formula.
    pub goal: Term,
    /// What it takes for the values to exist, as far as that is a matter of signs.
    pub conditions: Vec<String>,
    /// Whether the formula is known to have a value at all points of the space.
    pub is_total: bool,
    /// It holds the weights and the costs.
    kernel: &'a Kernel,
    has_psd_weights: OnceCell<bool>,
    has_a_tree_metric: OnceCell<bool>,
}

impl Scope {
    /// The scope of a formula in one dimension, or in all that it can have. The error is the cause.
    pub fn new(
        kernel: &Kernel,
        space: Space,
        dimension: Option<usize>,
        mass: Option<u64>,
    ) -> Result<Scope, String> {
        let formula = &kernel.formula;
        let is_weighted = kernel.uses_weights() || formula.uses(Named::Transport);
        let least = formula.least_dimension();
        let sides = [&kernel.weights, &kernel.costs]
            .into_iter()
            .flatten()
            .filter(|_| is_weighted)
            .flat_map(|matrix| <[usize; 2]>::from(matrix.shape()));
        let own = sides
            .map(|side| (side, "its matrix has"))
            .chain(formula.tree().is_vector().then_some((1, "it gives a number only in")));
        let mut dimension = dimension;
        for (own, reason) in own {
            if *dimension.get_or_insert(own) != own {
                return Err(format!(
                    "the formula is asked about dimension {}, but {reason} dimension {own}",
                    dimension.unwrap_or(own)
                ));
            }
        }
        let least_dimension = dimension.unwrap_or(least);
        let fault = match () {
            () if !(least..=LARGEST_DIMENSION).contains(&least_dimension) => {
                format!("the dimension must be from {least} to {LARGEST_DIMENSION}")
            }
            () if (space == Space::Histograms) != mass.is_some() => {
                "--on histograms and --mass go together".into()
            }
            () if formula.needs_histograms() && mass.is_none() => {
                "count, volume, northwest and transport need --on histograms and --mass".into()
            }
            () => {
                let (parameters, costs_are_distances) = (Default::default(), has_distances(kernel));
                return Ok(Scope {
                    space,
                    dimension,
                    least_dimension,
                    mass,
                    parameters,
                    costs_are_distances,
                });
            }
        };
        Err(fault)
    }

    /// The same in a space that holds its own.
    pub fn widened(&self, space: Space) -> Option<Scope> {
        let mass = self.mass.filter(|_| space == self.space);
        self.space.and_wider().any(|wider| wider == space).then(|| Scope {
            space,
            mass,
            ..self.clone()
        })
    }
}

impl<'a> Claim<'a> {
    /// `None` if the formula has no value on the diagonal, or takes more than this fuel.
    pub fn new(kernel: &'a Kernel, scope: Scope, fuel: usize) -> Option<Claim<'a>> {
        let formula = kernel.formula.tree();
        let mut algebra = Algebra::new(scope, fuel);
        let conditions = algebra.assume_values(formula)?;
        let goal = algebra.read(formula)?;
        let is_total = conditions.is_empty() && algebra.is_defined(&goal);
        Some(Claim {
            algebra,
            goal,
            conditions,
            is_total,
            kernel,
            has_psd_weights: OnceCell::new(),
            has_a_tree_metric: OnceCell::new(),
        })
    }

    /// The kernel that a rule gives, from kernels that have the properties that it uses, and from
    /// its `f`, `c`, `p` and `z`. The error says what is lacking.
    pub fn conclusion(
        &self,
        rule: &Rule,
        uses: &[&Term],
        with: &[(&str, Term)],
    ) -> Result<Term, String> {
        let algebra = &self.algebra;
        let mut holes = self.holes(rule, uses.first().copied(), with)?;
        if let Some(unmet) = rule.conditions.iter().find(|condition| !self.meets(condition, &holes))
        {
            return Err(format!("it is not shown that {unmet}"));
        }
        let mut form = |kernel: Option<Term>, next: Option<&Term>| {
            holes.extend(
                kernel
                    .map(|kernel| ("K", kernel))
                    .into_iter()
                    .chain(next.map(|next| ("L", next.clone()))),
            );
            algebra.fill(&TEXTS[rule.form], Some(&holes))
        };
        let first = form(None, uses.get(1).copied());
        let whole = first.and_then(|first| {
            uses.iter().skip(2).try_fold(first, |so_far, next| form(Some(so_far), Some(next)))
        });
        whole.ok_or_else(|| format!("{} cannot be formed", rule.form))
    }

    /// What each name in a rule stands for, as far as the rule mentions it.
    fn holes<'n>(
        &self,
        rule: &Rule,
        kernel: Option<&Term>,
        with: &[(&'n str, Term)],
    ) -> Result<Holes<'n>, String> {
        let algebra = &self.algebra;
        let mut holes = Holes::new();
        for (name, term) in with {
            let is_right = match *name {
                "f" => !term.depends_on(B),
                "c" | "p" | "z" => term.is_constant(),
                _ => return Err(format!("no rule takes {name:?}")),
            };
            if !is_right || !algebra.is_defined(term) {
                let kind = if *name == "f" { "a function of a alone" } else { "a constant" };
                return Err(format!("{name} is not {kind} that has a value everywhere"));
            }
            holes.insert(if *name == "f" { "fa" } else { name }, term.clone());
        }
        let at_b = holes.get("fa").and_then(|f| algebra.at(f, [B, B]));
        let is_bounded =
            rule.conditions.iter().any(|condition| condition.to_string().contains("Kaa"));
        let diagonal = kernel.filter(|_| is_bounded).and_then(|kernel| algebra.at(kernel, [A, A]));
        let pinned = |kernel: Option<&Term>, point| algebra.pinned(kernel?, point, holes.get("z")?);
        let (row, column) = (pinned(kernel, B), pinned(kernel, A));
        let corner = pinned(row.as_ref(), A);
        let mirrored = kernel
            .filter(|_| rule.form.contains("Kam"))
            .and_then(|kernel| algebra.mirrored(kernel, &[B]));
        let made = [
            ("Kam", mirrored),
            ("fb", at_b),
            ("K", kernel.cloned()),
            ("Kaa", diagonal),
            ("Kaz", row),
            ("Kzb", column),
            ("Kzz", corner),
        ];
        holes.extend(made.into_iter().filter_map(|(name, term)| Some((name, term?))));
        Ok(holes)
    }

    fn meets(&self, condition: &Condition, holes: &Holes) -> bool {
        let algebra = &self.algebra;
        match *condition {
            Condition::Holds(text) => algebra.fill(&TEXTS[text], Some(holes)) == Some(1.into()),
            Condition::Whole(name) => holes.get(name).is_some_and(|term| algebra.is_whole(term)),
            Condition::Anchor => {
                let z = holes.get("z").and_then(Term::as_rational);
                self.is_total && z.is_some_and(|z| algebra.scope.holds_everywhere(&z))
            }
            Condition::Mirror => {
                let is_even = |kernel: &Term| {
                    algebra
                        .mirrored(kernel, &[A, B])
                        .is_some_and(|other| algebra.are_equal(kernel, &other))
                };
                let has_opposites = algebra.scope.space.has_opposites();
                self.is_total && has_opposites && holes.get("K").is_some_and(is_even)
            }
            Condition::PsdWeights => {
                *self.has_psd_weights.get_or_init(|| has_psd_weights(self.kernel))
            }
            Condition::TreeMetric => {
                *self.has_a_tree_metric.get_or_init(|| has_a_tree_metric(self.kernel))
            }
        }
    }

    /// Whether a step may state this kernel, given the conclusion of its rule. Both then have values.
    pub fn follows(&self, stated: &Term, conclusion: &Term) -> bool {
        let has_values = || *stated == self.goal || self.algebra.is_defined(stated);
        stated == conclusion || (has_values() && self.algebra.are_equal(stated, conclusion))
    }
}

/// Whether steps with these properties are what a rule uses.
pub fn suit(rule: &Rule, properties: &[Property]) -> bool {
    match rule.uses {
        [first, _] => properties.len() >= 2 && properties.iter().all(|property| property == first),
        uses => uses == properties,
    }
}
