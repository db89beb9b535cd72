use super::*;

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

fn solve(
    mut evaluate: impl FnMut(&[f64]) -> Vec<f64>,
    bounds: &[(f64, f64)],
    start: &[f64],
) -> Result<Vec<f64>, Failure> {
    Constrained {
        evaluate: &mut evaluate,
        bounds,
    }
    .minimise(start)
    .map(|(point, _)| point)
}

#[test]
fn hock_and_schittkowskis_problem_71_is_solved() {
    // Source: Hock and Schittkowski, Test Examples for Nonlinear Programming Codes.
    let evaluate = |x: &[f64]| {
        let sphere = x.iter().map(|x| x * x).sum::<f64>() - 40.0;
        vec![
            x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
            25.0 - x.iter().product::<f64>(),
            sphere,
            -sphere,
        ]
    };
    let minimum = solve(evaluate, &[(1.0, 5.0); 4], &[1.0, 5.0, 5.0, 1.0]).unwrap();
    assert!(
        minimum
            .iter()
            .zip([1.0, 4.7429996, 3.8211500, 1.3794083])
            .all(|(x, known)| (x - known).abs() < 1e-4),
        "{minimum:?}"
    );
}

#[test]
fn a_linear_programme_far_from_its_start_is_solved() {
    // The two constraints meet at (200,000, 600,000).
    let minimum = solve(
        |x| {
            vec![
                -3.0 * x[0] - 5.0 * x[1],
                2.0 * x[1] - 1.2e6,
                3.0 * x[0] + 2.0 * x[1] - 1.8e6,
            ]
        },
        &[(0.0, f64::INFINITY); 2],
        &[0.0, 0.0],
    )
    .unwrap();
    assert!(
        (minimum[0] - 2e5).abs() < 0.1 && (minimum[1] - 6e5).abs() < 0.1,
        "{minimum:?}"
    );
}

#[test]
fn no_answer_is_made_up() {
    assert!(matches!(
        solve(|x| vec![x[0], x[0] * x[0] + 1.0], &[FREE], &[3.0]),
        Err(Failure::Infeasible(0))
    ));
    assert!(matches!(
        solve(|x| vec![-x[0]], &[FREE], &[1.0]),
        Err(Failure::Unbounded | Failure::NotConverged)
    ));
    assert_eq!(
        solve(|x| vec![libm::log(x[0])], &[FREE], &[-1.0]),
        Err(Failure::NoValueAtStart)
    );
}
