//! The ways to share a total among places of limited room.

/// Every x with 0 ≤ x_j ≤ `room[j]` and Σ x_j = `total`, lazily, in descending lexicographic order.
#[doc(hidden)]
pub fn bounded_compositions(total: u64, room: Vec<u64>) -> impl Iterator<Item = Vec<u64>> {
    // Puts as much as it can in each place in turn, and says whether that took everything.
    let fill = |places: &mut [u64], room: &[u64], mut left: u64| {
        for (place, &most) in places.iter_mut().zip(room) {
            *place = most.min(left);
            left -= *place;
        }
        left == 0
    };
    let mut first = vec![0; room.len()];
    let exists = fill(&mut first, &room, total);
    std::iter::successors(exists.then_some(first), move |previous| {
        // The last place that can pass a unit to the places after it.
        let (mut later, mut space) = (0, false);
        let donor = (0..room.len()).rev().find(|&j| {
            let gives = previous[j] > 0 && space;
            if !gives {
                (later, space) = (later + previous[j], space || previous[j] < room[j]);
            }
            gives
        })?;
        let mut next = previous.clone();
        next[donor] -= 1;
        fill(&mut next[donor + 1..], &room[donor + 1..], later + 1);
        Some(next)
    })
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn they_are_the_points_of_the_box_that_have_the_total() {
        let rooms =
            (0..=4).flat_map(|n| std::iter::repeat_n(0..=2u64, n).multi_cartesian_product());
        for (room, total) in rooms.cartesian_product(0..=9) {
            let all = room.iter().map(|&most| (0..=most).rev()).multi_cartesian_product();
            let plain = all.filter(|x| x.iter().sum::<u64>() == total).collect_vec();
            assert_eq!(bounded_compositions(total, room).collect_vec(), plain);
        }
    }
}
