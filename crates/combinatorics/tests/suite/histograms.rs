use itertools::Itertools;
use num_rational::BigRational;
use positrans_combinatorics::*;

use crate::{histogram, message};

#[test]
fn a_simplex_lists_ranks_and_unranks_every_histogram() {
    for (bins, mass) in itertools::iproduct!(1..=4, 0..=5) {
        let simplex = Simplex::new(bins, mass).unwrap();
        let boxed = std::iter::repeat_n((0..=mass).rev(), bins).multi_cartesian_product();
        let plain =
            boxed.map(|counts| histogram(&counts)).filter(|r| r.mass() == mass).collect_vec();
        assert_eq!(simplex.histograms().take(100).collect_vec(), plain);
        assert_eq!(simplex.size(), plain.len());
        for (rank, r) in plain.iter().enumerate() {
            assert_eq!(simplex.rank(r), Some(rank));
            assert_eq!(simplex.unrank(rank).as_ref(), Some(r));
        }
        assert_eq!(simplex.unrank(plain.len()), None);
    }
}

#[test]
fn ranking_works_at_any_mass_and_only_inside_the_set() {
    let simplex = Simplex::new(3, 1_000_000_000).unwrap();
    let r = histogram(&[1, 999_999_990, 9]);
    assert_eq!(simplex.unrank(simplex.rank(&r).unwrap()), Some(r));
    assert_eq!(simplex.rank(&histogram(&[1, 2, 3])), None);
    assert_eq!(simplex.rank(&histogram(&[1_000_000_000])), None);
}

#[test]
fn impossible_histograms_are_refused() {
    assert!(message(Histogram::new(vec![])).contains("at least one bin"));
    assert!(message(Histogram::new(vec![u64::MAX, 1])).contains("past the limit"));
    assert!(Simplex::new(0, 1).is_err());
    assert!(Simplex::new(50, 50).is_err());
    assert!(Simplex::new(1 << 40, 1 << 40).is_err());
}

#[test]
fn apportioning_goes_by_largest_remainders() {
    let shares = |amounts: &[&str], mass| {
        let amounts: Vec<BigRational> = amounts.iter().map(|x| x.parse().unwrap()).collect();
        Histogram::apportion(&amounts, mass)
    };
    assert_eq!(shares(&["1", "1", "1"], 4).unwrap(), histogram(&[2, 1, 1]));
    assert_eq!(shares(&["1/10", "0", "3/10", "6/10"], 6).unwrap(), histogram(&[1, 0, 2, 3]));
    assert_eq!(shares(&["5", "7"], 0).unwrap(), histogram(&[0, 0]));
    assert!(message(shares(&["0", "0"], 3)).contains("total of 0"));
    assert!(message(shares(&["-1", "2"], 3)).contains("negative"));
}

#[test]
fn factorials_and_binomials_follow_their_recurrences() {
    assert_eq!(factorial(0), 1u32.into());
    for n in 1..=70 {
        assert_eq!(factorial(n), factorial(n - 1) * n);
        assert_eq!(binomial(n, n / 3 + 1), binomial(n - 1, n / 3) + binomial(n - 1, n / 3 + 1));
    }
    assert_eq!(binomial(u64::MAX, u64::MAX - 1), u64::MAX.into());
    assert_eq!(binomial(5, 2), 10u32.into());
    assert_eq!(histogram(&[3, 0, 4]).factorial(), 144u32.into());
}

#[test]
fn permutations_invert_and_rearrange() {
    assert_eq!(Permutation::all(0).count(), 1);
    assert_eq!(Permutation::all(4).unique().count(), 24);
    for sigma in Permutation::all(4) {
        assert_eq!(sigma.inverse().rearrange(sigma.images()), [0, 1, 2, 3]);
        assert_eq!(Permutation::from_one_based(&sigma.to_one_based()).unwrap(), sigma);
    }
    let sigma = Permutation::from_one_based(&[3, 1, 2]).unwrap();
    assert_eq!(sigma.to_string(), "(3,1,2)");
    assert_eq!(histogram(&[2, 5, 3]).permuted(&sigma).to_string(), "(3,2,5)");
    assert_eq!(message(Permutation::from_one_based(&[0, 1])), "0 is not one of 1 to 2");
    assert_eq!(message(Permutation::from_one_based(&[1, 3])), "3 is not one of 1 to 2");
    assert!(message(Permutation::from_one_based(&[2, 2])).starts_with("2 occurs twice"));
}

#[test]
fn words_spell_their_histograms() {
    let r = histogram(&[2, 0, 1]);
    assert_eq!(Word::sorted(&r).to_string(), "(1,1,3)");
    let sigma = Permutation::from_one_based(&[3, 1, 2]).unwrap();
    assert_eq!(Word::in_order(&r, &sigma).letters(), [2, 0, 0]);
    assert_eq!(Word::in_order(&r, &sigma).content(), r);
    assert_eq!(Word::sorted(&r).permuted(&sigma), Word::from_one_based(&[3, 1, 1], 3).unwrap());
    assert_eq!(Word::all(3, 4).unique().count(), 81);
    assert_eq!([Word::all(2, 0).count(), Word::all(0, 0).count()], [1, 0]);
    assert_eq!(message(Word::from_one_based(&[1, 0], 2)), "letter 2 is 0; letters run from 1 to 2");
    assert!(Word::from_one_based(&[], 0).is_err());
}
