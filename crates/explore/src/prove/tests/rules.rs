use itertools::Itertools;
use positrans_check::Space;
use positrans_check::derivation::claim::Claim;
use positrans_check::derivation::rules::{RULES, Rule};
use positrans_kernels::expression::Expression;
use positrans_kernels::{RationalMatrix, Sample};

use super::{LIMITS, is_refuted, question};

/// For each rule in turn: a space; a setting within its side conditions; and settings just outside
/// them, where the kernel is false. A setting changes only what it names.
const SETTINGS: &str = "
    reals | c=0 | c=-0.001
    reals | f=sin(a)-1
    reals |
    naturals | f=a>1
    reals | f=sum(a^2)
    nonnegative | f=a p=0.3 | f=a-0.1 p=1 | f=a+1 p=-0.1
    nonnegative | f=a | f=a-0.3
    positive | f=a | f=a-0.3
    naturals | f=a+1 p=0.5 | f=a | p=-0.1
    naturals | f=a+1
    reals | f=a p=1 | p=0.9
    reals | d=3 c=2 p=2 | d=1 p=0.5 | c=-1
    nonnegative | f=a | f=a-1
    reals | f=a^2
    reals | K=dot L=exp(-l1)
    reals | K=dot c=0 | c=-0.1
    reals | K=dot L=exp(-l1)
    reals | K=1+dot^2 p=3 | p=0.5 | p=-1
    reals | K=cos(a-b)
    reals | K=cos(a-b)
    reals | K=cos(a-b)
    reals | K=dot
    reals | K=dot
    reals | K=dot c=-1 | c=-1.1 | c=1.1
    ball | K=dot
    ball | K=dot p=0.5 | p=-0.1 | p=1.1
    sphere | K=dot
    sphere | K=dot
    reals | K=exp(-l1) z=1
    reals | K=exp(-l2) c=-1 | c=-1.1 | c=1.1 | K=exp(sum(a+b))
    reals | K=l2^1.5 | K=max(sum(a),sum(b))
    reals | K=l1
    reals | K=l1 c=0.5 | c=1.1
    reals | K=l1 | K=l1-1
    reals | K=l1+0.1 p=0.5 | K=l1-0.1 p=1 | p=-0.1
    reals | K=l1
    reals | K=l1
    reals | K=l1
    nonnegative | K=l2^1.5 z=1
    histograms |
    histograms | | M=indefinite
    histograms | | M=indefinite
    naturals | f=a
    naturals | f=a+1 | f=a
    naturals | f=a c=1 | c=0
    reals | f=exp(a)
    reals | f=exp(a)
    reals | f=a
    reals | f=-a^2
    nonnegative | f=a p=1.5 | p=0.9 | p=2.1
    positive | f=a
    reals | K=dot^2
    reals | K=l1 L=l2^2
    reals | K=l1 c=2 | c=-0.1
    reals | K=abs(a-b)
    reals | K=l2^2 p=1 | p=1.1 | K=l2^2+1 p=-0.1
    reals | K=l2^2+0.1
    histograms | | M=cycle";

/// Whether the checker admits a rule in a setting, and whether its kernel is then false:
/// refuted, or not even symmetric.
fn outcome(rule: &Rule, space: Space, setting: &str) -> (bool, bool) {
    let given = setting
        .split_whitespace()
        .filter_map(|word| word.split_once('='))
        .rev()
        .unique_by(|pair| pair.0)
        .collect_vec();
    let find = |name: &str| given.iter().find(|pair| pair.0 == name).map(|pair| pair.1);
    let mut question = question("1", space, rule.gives);
    let distance = |i: usize, j: usize| {
        if find("M") == Some("cycle") {
            i.abs_diff(j).min(4 - i.abs_diff(j))
        } else {
            i.abs_diff(j)
        }
    };
    let weight =
        |i, j| if find("M") == Some("indefinite") { distance(i, j) } else { 3 - distance(i, j) };
    let matrix =
        |entry: &dyn Fn(usize, usize) -> usize| Some(RationalMatrix::from_integer_fn(4, entry));
    (question.kernel.costs, question.kernel.weights, question.kernel.sample) =
        (matrix(&distance), matrix(&weight), Some(Sample::Seeded { count: 2, seed: 0 }));

    question.dimension = find("d").map(|d| d.parse().unwrap());

    let claim = Claim::new(&question.kernel, question.scope().unwrap(), 1 << 20).unwrap();
    let term = |name| {
        find(name).map(|text| claim.algebra.read(&Expression::parse(text, &[]).unwrap()).unwrap())
    };
    let uses = ["K", "L"].into_iter().filter_map(term).collect_vec();
    let with =
        ["f", "c", "p", "z"].into_iter().filter_map(|name| Some((name, term(name)?))).collect_vec();
    let conclusion = |rule: &Rule| claim.conclusion(rule, &uses.iter().collect_vec(), &with);
    let is_admitted = conclusion(rule).is_ok();
    let kernel = conclusion(&Rule { conditions: &[], ..*rule }).unwrap();
    question.kernel.formula = kernel.to_string().parse().unwrap();
    let is_asymmetric = question
        .require_a_kernel(&question.scope().unwrap(), LIMITS)
        .is_err_and(|error| error.to_string().contains("not symmetric"));
    (is_admitted, is_asymmetric || is_refuted(&question, &[0, 1]))
}

#[test]
fn each_rule_holds_within_its_side_conditions_and_is_refused_where_it_fails() {
    for (rule, line) in RULES.iter().zip_eq(SETTINGS.trim().lines()) {
        let [space, inside, outside @ ..] = &line.split('|').map(str::trim).collect_vec()[..]
        else {
            panic!("{line}")
        };
        let space = Space::NAMED.iter().find(|named| named.0 == *space).unwrap().1;
        assert_eq!(outcome(rule, space, inside), (true, false), "{}", rule.name);
        for change in outside {
            assert_eq!(
                outcome(rule, space, &format!("{inside} {change}")),
                (false, true),
                "{}: {change}",
                rule.name
            );
        }
    }
}

#[test]
fn the_manual_has_the_rules() {
    let row = |rule: &Rule| {
        let short =
            |property| if property == &positrans_certify::Property::Psd { "P" } else { "N" };
        let conditions =
            rule.conditions.iter().map(|condition| format!("`{condition}`")).join(", ");
        let uses = rule.uses.iter().map(short).join(" ");
        format!(
            "| {} | {uses} | {} | `{}` | {conditions} | {} |\n",
            rule.name,
            short(&rule.gives),
            rule.form,
            rule.source
        )
    };
    let table = RULES.iter().map(row).join("");
    assert!(include_str!("../../../../../docs/certificates.md").contains(&table), "{table}");
}
