//! Seeded draws for a block of paths at a time.
//!
//! Each path has its own xoshiro256++ generator, seeded from the seed and the path's number alone.
//! Normal draws are Box-Muller pairs from two 52-bit uniforms, so they reach 8.49 standard
//! deviations.

use super::elementary::{ONE, minus_ln, sin_cos_quarter_turns};
use super::simd::{Isa, LANES, Lanes};

/// The purpose separates the draws of jobs that share a seed.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Paths,
    Parameters,
    Bootstrap,
    Residuals,
    Grid,
    SecondFactor,
    ThirdFactor,
    /// These are the rare draws that replace a rejected one.
    Spare,
    /// The measurement errors of a simulated panel.
    Noise,
    /// The other starts of a search.
    Restarts,
    /// The own shocks of total-return indices.
    Indices,
    /// These replace a rejected draw of the second factor.
    SecondSpare,
    /// The times and the sizes of jumps.
    Jumps,
}

#[derive(Clone)]
#[repr(align(64))]
pub struct Streams {
    state: [[u64; LANES]; 4],
    /// A lane that mirrors its neighbour has the sign bit here.
    mirror: [u64; LANES],
    isa: Isa,
}

const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
const SIGN: u64 = 1 << 63;

/// This is the finaliser of SplitMix64.
fn mix(mut z: u64) -> u64 {
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// Gives output number `index` of the SplitMix64 generator that starts at `state`.
#[inline]
pub fn mixed(state: u64, index: u64) -> u64 {
    mix(state.wrapping_add(index.wrapping_add(1).wrapping_mul(GOLDEN)))
}

/// Gives each index a seed of its own, which is small enough for a cell to hold.
pub fn derived_seed(seed: u64, index: u64) -> u64 {
    mixed(mixed(0, seed), index) >> 15
}

impl Streams {
    /// Starts the streams of the paths from `block × LANES`, counted from 0. Antithetic paths come
    /// in pairs of opposite sign.
    pub fn new(seed: u64, purpose: Purpose, block: u64, antithetic: bool, isa: Isa) -> Self {
        let key = mix(mix(seed.wrapping_add(GOLDEN)) ^ purpose as u64);
        let mut streams = Self {
            state: [[0; LANES]; 4],
            mirror: [0; LANES],
            isa,
        };
        for lane in 0..LANES {
            let path = block * LANES as u64 + lane as u64;
            let stream = if antithetic { path / 2 } else { path };
            for word in 0..4 {
                streams.state[word][lane] =
                    mix(key.wrapping_add((4 * stream + word as u64 + 1).wrapping_mul(GOLDEN)));
            }
            streams.mirror[lane] = if antithetic && path % 2 == 1 { SIGN } else { 0 };
        }
        streams
    }

    #[inline(always)]
    fn two_words(&mut self, lane: usize) -> [u64; 2] {
        let [s0, s1, s2, s3] = &mut self.state;
        let mut state = [s0[lane], s1[lane], s2[lane], s3[lane]];
        let words = [xoshiro(&mut state), xoshiro(&mut state)];
        [s0[lane], s1[lane], s2[lane], s3[lane]] = state;
        words
    }

    /// Fills `rows` with standard normal draws. Draws come in pairs, so its length must be even.
    pub fn normals(&mut self, rows: &mut [Lanes]) {
        self.isa.run(
            #[inline(always)]
            || fill_normals(self, rows),
        );
    }

    /// Fills `rows` with standard exponential draws, in pairs like `normals`. An antithetic pair of
    /// paths shares them.
    pub fn exponentials(&mut self, rows: &mut [Lanes]) {
        self.isa.run(
            #[inline(always)]
            || {
                for [first, second] in rows.as_chunks_mut().0 {
                    for lane in 0..LANES {
                        let [a, b] = self.two_words(lane);
                        (first.0[lane], second.0[lane]) = (exponential(a), exponential(b));
                    }
                }
            },
        );
    }

    /// Takes one lane's next normal and exponential draws. The other lanes stay where they are.
    pub fn normal_and_exponential(&mut self, lane: usize) -> (f64, f64) {
        let [radius, angle] = self.two_words(lane);
        let [word, _] = self.two_words(lane);
        let cosine = libm::cos(std::f64::consts::TAU * one_to_two(angle));
        (
            (2.0 * exponential(radius)).sqrt() * cosine,
            exponential(word),
        )
    }

    /// Draws with replacement from `values`, in pairs like `normals`.
    pub fn resample(&mut self, values: &[f64], rows: &mut [Lanes]) {
        let pick = |word: u64| values[((u128::from(word) * values.len() as u128) >> 64) as usize];
        for [first, second] in rows.as_chunks_mut().0 {
            for lane in 0..LANES {
                [first.0[lane], second.0[lane]] = self.two_words(lane).map(pick);
            }
        }
    }
}

#[inline(always)]
fn xoshiro(s: &mut [u64; 4]) -> u64 {
    let word = s[0].wrapping_add(s[3]).rotate_left(23).wrapping_add(s[0]);
    let a = s[2] ^ s[0];
    let b = s[3] ^ s[1];
    *s = [s[0] ^ b, s[1] ^ a, a ^ (s[1] << 17), b.rotate_left(45)];
    word
}

/// Short loops, each over all the rows, keep more independent work in flight than one long chain
/// would.
#[inline(always)]
fn fill_normals(streams: &mut Streams, rows: &mut [Lanes]) {
    let pairs = rows.as_chunks_mut::<2>().0;
    for [first, second] in pairs.iter_mut() {
        for lane in 0..LANES {
            let [a, b] = streams.two_words(lane);
            (first.0[lane], second.0[lane]) = (f64::from_bits(a), f64::from_bits(b));
        }
    }

    for [first, _] in pairs.iter_mut() {
        for lane in 0..LANES {
            first.0[lane] = exponential(first.0[lane].to_bits());
        }
    }

    for [first, second] in pairs.iter_mut() {
        for lane in 0..LANES {
            // The angle is π/4 + φ, in the first quadrant. Two bits that its uniform leaves over
            // give the signs.
            let radius = first.0[lane].sqrt();
            let word = second.0[lane].to_bits();
            let (sine, cosine) = sin_cos_quarter_turns(one_to_two(word) - 1.5);
            let signed = |value: f64, bit: u64| {
                f64::from_bits(value.to_bits() ^ (bit & SIGN) ^ streams.mirror[lane])
            };
            first.0[lane] = signed(radius * (cosine - sine), word << 52);
            second.0[lane] = signed(radius * (cosine + sine), word << 53);
        }
    }
}

#[inline(always)]
fn exponential(word: u64) -> f64 {
    minus_ln(2.0 - one_to_two(word))
}

/// Reads the top 52 bits as a number in [1, 2).
#[inline(always)]
fn one_to_two(word: u64) -> f64 {
    f64::from_bits(ONE | (word >> 12))
}

#[cfg(test)]
mod tests;
