//! The sets of histograms, vectors and words that the claims range over.

use itertools::Itertools;
use positrans_combinatorics::{
    GeneralizedPermutation, Histogram, Partition, Permutation, Simplex, Word,
};

/// All of Σ(d,N).
pub(crate) fn simplex(d: usize, mass: u64) -> Vec<Histogram> {
    Simplex::new(d, mass).expect("the claims' sizes are small").histograms().collect()
}

/// All of {0,1}^N. With no coordinates there is the empty vector, for which a single 0 stands.
pub(super) fn binary_vectors(length: usize) -> Vec<Histogram> {
    let vector = |bits: u64| {
        Histogram::new((0..length.max(1)).map(|t| bits >> t & 1).collect()).expect("not empty")
    };
    (0..1 << length).map(vector).collect()
}

/// Two words that the caller knows to have one length.
pub(super) fn pair<'a>(top: &'a Word, bottom: &'a Word) -> GeneralizedPermutation<'a> {
    GeneralizedPermutation::new(top, bottom).expect("the words have one length")
}

/// Words as points, with letters from 1.
pub(super) fn spelled(words: &[Word]) -> Vec<Vec<u64>> {
    words
        .iter()
        .map(|word| word.letters().iter().map(|&letter| letter as u64 + 1).collect())
        .collect()
}

/// The distinct words α_π, each with the number of π that give it, found by applying every π.
pub(super) fn rearrangements(word: &Word, group: &[Permutation]) -> Vec<(Word, u64)> {
    let all = group.iter().map(|pi| word.permuted(pi)).sorted();
    all.dedup_with_count().map(|(times, word)| (word, times as u64)).collect()
}

/// One histogram for each partition of the mass. Any other is one of them, with its bins
/// relabelled and some empty ones added.
pub(super) fn partitions(mass: u64) -> Vec<Histogram> {
    let histogram =
        |shape: Partition| Histogram::new(if mass == 0 { vec![0] } else { shape.parts().to_vec() });
    Partition::all(mass).map(histogram).try_collect().expect("none is empty")
}

/// One word for each way to split the positions into blocks: each letter is at most one more than
/// all before it. Any other word is one of them, with its letters relabelled.
pub(super) fn set_partitions(length: usize) -> Vec<Word> {
    let extend = |start: Vec<u64>| {
        (1..=start.iter().max().map_or(1, |most| most + 1))
            .map(move |next| [&start[..], &[next]].concat())
    };
    let spellings = (0..length)
        .fold(vec![Vec::new()], |shorter, _| shorter.into_iter().flat_map(extend).collect());
    let word = |letters: Vec<u64>| {
        Word::from_one_based(&letters, letters.iter().max().map_or(1, |&most| most as usize))
    };
    spellings.into_iter().map(word).try_collect().expect("the letters are in their alphabet")
}
