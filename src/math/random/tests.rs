use super::*;
use crate::math::special::normal_cdf;
use rayon::prelude::*;

#[test]
fn the_generator_is_xoshiro256_plus_plus() {
    // Source: the output of Blackman and Vigna's reference code from the state 1, 2, 3, 4.
    let mut state = [1, 2, 3, 4];
    assert_eq!(
        [(); 4].map(|()| xoshiro(&mut state)),
        [41943041, 58720359, 3588806011781223, 3591011842654386]
    );
}

#[test]
fn the_polynomials_match_libm_to_the_last_bits() {
    for k in 0..20_000u64 {
        let u = (2.0 - one_to_two(mix(k))) * libm::exp2(-((k % 52) as f64));
        assert!(
            (minus_ln(u) + libm::log(u)).abs() <= 5e-16 * -libm::log(u),
            "{u}"
        );
        let t = one_to_two(mix(k)) - 1.5;
        let (sine, cosine) = sin_cos_quarter_turns(t);
        let (true_sine, true_cosine) = libm::sincos(t * std::f64::consts::FRAC_PI_2);
        assert!(
            (sine - true_sine).abs() < 4e-16 && (cosine - true_cosine).abs() < 4e-16,
            "{t}"
        );
    }
    assert_eq!(minus_ln(1.0).sqrt(), 0.0);
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let draws = |isa| {
        let mut rows = [Lanes::splat(0.0); 200];
        Streams::new(7, Purpose::Paths, 3, false, isa).normals(&mut rows);
        rows
    };
    let sets = Isa::available();
    assert!(sets.iter().all(|isa| draws(*isa) == draws(sets[0])));
}

/// Each statistic is a sum over the draws, and must lie within 4.5 standard errors of what theory
/// gives it.
fn battery(blocks: u64) {
    const ROWS: usize = 1000;
    let tail = |sd: f64| {
        (
            2.0 * normal_cdf(-sd),
            2.0 * normal_cdf(-sd) * (1.0 - 2.0 * normal_cdf(-sd)),
        )
    };
    let theory = [
        ("mean", (0.0, 1.0)),
        ("variance", (1.0, 2.0)),
        ("third moment", (0.0, 15.0)),
        ("fourth moment", (3.0, 96.0)),
        ("within 0.1", (1.0 - tail(0.1).0, tail(0.1).1)),
        ("beyond 3", tail(3.0)),
        ("beyond 4", tail(4.0)),
        ("beyond 5", tail(5.0)),
        ("lag 1", (0.0, 1.0)),
        ("lag 2", (0.0, 1.0)),
        ("lag 1 of squares", (0.0, 4.0)),
        ("next path", (0.0, 1.0)),
        ("next path's squares", (0.0, 4.0)),
    ];
    let of_block = |block| {
        let mut rows = vec![Lanes::splat(0.0); ROWS];
        let mut sums = [0.0; 13];
        Streams::new(1, Purpose::Paths, block, false, Isa::chosen()).normals(&mut rows);
        for (row, lane) in (0..ROWS).flat_map(|row| (0..LANES).map(move |lane| (row, lane))) {
            let z = rows[row].0[lane];
            let beside = rows[row].0[(lane + 1) % LANES];
            let next = rows[(row + 1) % ROWS].0[lane];
            let second = rows[(row + 2) % ROWS].0[lane];
            let beyond = |sd: f64| f64::from(z.abs() > sd);
            let excess = |z: f64| z * z - 1.0;
            let terms = [
                z,
                z * z,
                z.powi(3),
                z.powi(4),
                1.0 - beyond(0.1),
                beyond(3.0),
                beyond(4.0),
                beyond(5.0),
                z * next,
                z * second,
                excess(z) * excess(next),
                z * beside,
                excess(z) * excess(beside),
            ];
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum += term;
            }
        }
        sums
    };
    let sums: Vec<[f64; 13]> = (0..blocks).into_par_iter().map(of_block).collect();
    let count = (blocks as usize * ROWS * LANES) as f64;
    for (index, (name, (mean, variance))) in theory.into_iter().enumerate() {
        let total: f64 = sums.iter().map(|sums| sums[index]).sum();
        let score = (total - count * mean) / (count * variance).sqrt();
        println!(
            "{name}: {total:.0} for {:.0} expected, {score:.2} standard errors",
            count * mean
        );
        assert!(score.abs() < 4.5, "{name}: {score}");
    }
}

#[test]
fn a_billion_draws_pass_moment_tail_and_correlation_tests() {
    battery(31_250);
}
