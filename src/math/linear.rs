//! Linear least squares, by Gram and Schmidt's method with a second pass.
//!
//! It is written out because a matrix library chooses its instructions by machine, and a fit must
//! give the same bits everywhere.

/// A column of which less than this share is new adds nothing to those before it.
const LEAST_NEW_SHARE: f64 = 1e-11;

pub struct LinearFit {
    /// There is a weight for each column. That of a column which adds nothing is 0.
    pub weights: Vec<f64>,
    /// This is the sum of the squared errors.
    pub squares: f64,
}

pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

/// Takes from `column` its part along each of the unit `directions`, and gives those parts.
fn remove_parts(column: &mut [f64], directions: &[Vec<f64>]) -> Vec<f64> {
    let mut parts = vec![0.0; directions.len()];
    for _ in 0..2 {
        for (part, direction) in parts.iter_mut().zip(directions) {
            let along = dot(column, direction);
            for (entry, unit) in column.iter_mut().zip(direction) {
                *entry -= along * unit;
            }
            *part += along;
        }
    }
    parts
}

/// Finds the weighted sum of the `columns` that comes closest to `target`.
pub fn least_squares(columns: &[Vec<f64>], target: &[f64]) -> LinearFit {
    let mut directions = Vec::new();
    let mut triangle = Vec::new();
    for column in columns {
        let mut rest = column.clone();
        let mut parts = remove_parts(&mut rest, &directions);
        let length = dot(&rest, &rest).sqrt();
        let is_new = length > LEAST_NEW_SHARE * dot(column, column).sqrt();
        let scale = if is_new { length } else { f64::INFINITY };

        parts.push(scale);
        triangle.push(parts);
        directions.push(rest.iter().map(|entry| entry / scale).collect());
    }

    let mut errors = target.to_vec();
    let mut weights = remove_parts(&mut errors, &directions);
    for (last, parts) in triangle.iter().enumerate().rev() {
        weights[last] /= parts[last];
        for earlier in 0..last {
            weights[earlier] -= parts[earlier] * weights[last];
        }
    }
    LinearFit {
        weights,
        squares: dot(&errors, &errors),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_column_gets_no_weight() {
        let ones = vec![1.0; 4];
        let xs = vec![0.0, 1.0, 2.0, 3.0];
        let fit = least_squares(&[ones, xs.clone(), xs], &[1.0, 3.0, 4.0, 8.0]);

        // The line and its squared errors are worked by hand.
        for (found, wanted) in fit.weights.iter().zip([0.7, 2.2, 0.0]) {
            assert!((found - wanted).abs() < 1e-14, "{found}");
        }
        assert!((fit.squares - 1.8).abs() < 1e-14);
    }
}
