//! Clipping to the axes. Plotters would move a point outside them onto the frame, where it looks
//! like data.

/// Shares of the way along the two axes.
pub type Spot = [f64; 2];

pub fn inside(spot: Spot) -> bool {
    spot.iter().all(|share| (-1e-9..=1.0 + 1e-9).contains(share))
}

/// The part of a segment that is inside, by the method of Liang and Barsky.
pub fn segment(a: Spot, b: Spot) -> Option<[Spot; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let run = b[axis] - a[axis];
        if !run.is_finite() || (run == 0.0 && !inside([a[axis]; 2])) {
            return None;
        }
        if run != 0.0 {
            let (low, high) = (-a[axis] / run, (1.0 - a[axis]) / run);
            (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
        }
    }
    let at =
        |t: f64| if t == 1.0 { b } else { [0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis])) };
    (enter <= leave).then(|| [at(enter), at(leave)])
}

/// The runs of a line that are inside.
pub fn line(spots: &[Spot]) -> Vec<Vec<Spot>> {
    let mut runs: Vec<Vec<Spot>> = Vec::new();
    for [from, to] in spots.windows(2).filter_map(|pair| segment(pair[0], pair[1])) {
        match runs.last_mut() {
            Some(run) if run.last() == Some(&from) => run.push(to),
            _ => runs.push(vec![from, to]),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_that_leaves_and_returns_is_cut_in_two() {
        let runs =
            super::line(&[[0.0, 0.5], [0.25, 1.5], [0.5, 1.5], [0.75, 0.5], [1.0, f64::NAN]]);
        assert_eq!(runs, [[[0.0, 0.5], [0.125, 1.0]], [[0.625, 1.0], [0.75, 0.5]]]);
    }
}
