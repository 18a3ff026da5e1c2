//! The curve that measured costs follow.

use std::fmt;

/// Fewer points fit too many curves.
const LEAST_POINTS: usize = 6;
const HIGHEST_POWER: u32 = 4;

/// A guess from measurements, in the size n.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Growth {
    /// n to this power, times log n or not.
    Polynomial { power: u32, has_log: bool },
    /// This base to the n.
    Exponential(f64),
}

impl Growth {
    fn at(self, n: f64) -> f64 {
        match self {
            Self::Polynomial { power, has_log } => {
                n.powi(power as i32) * if has_log { n.log2() } else { 1.0 }
            }
            Self::Exponential(base) => base.powf(n),
        }
    }
}

/// Takes sizes and costs, by rising size.
pub(crate) fn fit(points: &[(u32, u64)]) -> Option<Growth> {
    if points.len() < LEAST_POINTS {
        return None;
    }
    // The smallest sizes are often special cases.
    let points = &points[(points.len() - LEAST_POINTS).min(2)..];
    let has_log = false;
    if let Some(power) = exact_degree(points) {
        return Some(Growth::Polynomial { power, has_log });
    }
    let curves = (1..=HIGHEST_POWER).map(|power| Growth::Polynomial { power, has_log });
    let has_log = true;
    let with_logs = (0..=1).map(|power| Growth::Polynomial { power, has_log });
    let curves = curves.chain(with_logs).chain(exponential(points));
    let errors = curves.map(|curve| (error(curve, points), curve));
    let errors = errors.filter(|(error, _)| error.is_finite());
    Some(errors.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// The degree of a polynomial that passes through the points, or through the even and the odd ones
/// apart, with two points to spare.
fn exact_degree(points: &[(u32, u64)]) -> Option<u32> {
    let is_even_paced = points.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0);
    [1, 2]
        .into_iter()
        .filter(|_| is_even_paced)
        .find_map(|gap| {
            let mut row: Vec<i128> = points.iter().map(|point| point.1.into()).collect();
            for degree in 0..=HIGHEST_POWER {
                row = (row.iter().zip(row.iter().skip(gap)).map(|(a, b)| b - a)).collect();
                if row.len() >= 2 && row.iter().all(|&difference| difference == 0) {
                    return Some(degree);
                }
            }
            None
        })
}

/// By how much the last two rises outdo the two before them, if that is clearly more than 1.
fn exponential(points: &[(u32, u64)]) -> Option<Growth> {
    let [.., (_, a), _, (middle, b), _, (last, c)] = *points else {
        return None;
    };
    let ratio = (c as f64 - b as f64) / (b as f64 - a as f64);
    let base = ratio.powf(1.0 / f64::from(last - middle));
    (base.is_finite() && base >= 1.3).then_some(Growth::Exponential(base))
}

/// The squares that are left by the best `a + b·curve`.
fn error(curve: Growth, points: &[(u32, u64)]) -> f64 {
    let xs: Vec<_> = (points.iter().map(|it| curve.at(it.0.max(1).into()))).collect();
    let ys: Vec<_> = points.iter().map(|it| it.1 as f64).collect();
    let covariance = |a: &[f64], b: &[f64]| {
        let [mean_a, mean_b] = [a, b].map(|all| all.iter().sum::<f64>() / all.len() as f64);
        let products = a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b));
        products.sum::<f64>()
    };
    covariance(&ys, &ys) - covariance(&xs, &ys).powi(2) / covariance(&xs, &xs)
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (power, has_log) = match *self {
            Self::Exponential(base) => return write!(f, "{}ⁿ", (base * 10.0).round() / 10.0),
            Self::Polynomial { power, has_log } => (power, has_log),
        };
        let powers = ["1", "n", "n²", "n³", "n⁴"];
        match (powers.get(power as usize), has_log) {
            (Some(&"1"), true) => write!(f, "log n"),
            (Some(power), true) => write!(f, "{power}·log n"),
            (Some(power), false) => write!(f, "{power}"),
            (None, _) => write!(f, "n^{power}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::fit;

    fn fitted(up_to: u32, cost: impl Fn(u64) -> u64) -> Option<String> {
        let points: Vec<_> = (0..=up_to).map(|n| (n, cost(n.into()))).collect();
        fit(&points).map(|growth| growth.to_string())
    }

    #[test]
    fn common_curves_are_told_apart() {
        let log = |n: u64| u64::from(n.max(1).next_power_of_two().ilog2());
        let fibonacci = |n| (0..n).fold((1, 1), |(a, b), _| (b, a + b)).0;
        for up_to in [8, 20] {
            let is = |name, cost: &dyn Fn(u64) -> u64| {
                assert_eq!(fitted(up_to, cost).as_deref(), Some(name), "to {up_to}");
            };
            is("1", &|n| 7 + n.min(1));
            is("log n", &|n| 5 * log(n) + 3);
            is("n", &|n| 9 * (n / 2) + 3);
            is("n·log n", &|n| n * log(n) + 1 - (1 << log(n)) + 4);
            is("n²", &|n| n * n + 90 * n);
            is("n³", &|n| n * n * n + 5);
            is("2ⁿ", &|n| 3 * (1 << n) + 9);
            is("1.6ⁿ", &|n| 6 * fibonacci(n) - 3);
        }
        assert_eq!(fitted(4, |n| n), None);
    }
}
