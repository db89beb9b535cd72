//! The 2027 curve: market rates up to the first smoothing point, and from there a glide to the ultimate forward rate.

use crate::math::decay;
use crate::rates::ZeroCurve;

/// The up shock raises the ultimate forward rate by this, and the down shock lowers it.
pub const UFR_SHOCK: f64 = 0.0015;

/// The optional transition, for the years 2027 to 2032.
pub fn phase_in_speed(year: i32) -> f64 {
    [0.2, 0.182, 0.164, 0.146, 0.128, 0.11][(year - 2027).clamp(0, 5) as usize]
}

#[derive(Clone, Debug)]
pub struct Extrapolation {
    /// From the quotes less the credit risk adjustment.
    pub bootstrapped: ZeroCurve,
    /// The quoted maturity before the first smoothing point.
    pub previous: f64,
    pub first_smoothing_point: f64,
    /// Maturities from that point on, each with its weight.
    pub weights: Vec<(f64, f64)>,
    pub speed: f64,
    /// For the base, the up and the down curve.
    pub llfr: [f64; 3],
}

impl Extrapolation {
    pub fn market_spot(&self, years: f64) -> f64 {
        libm::expm1(self.bootstrapped.zero(years))
    }

    /// The last liquid forward rate of the spot rates `spot`.
    pub fn last_liquid_forward(&self, spot: &dyn Fn(f64) -> f64) -> f64 {
        let (integral, point) = (
            |years: f64| {
                if years > 0.0 {
                    years * libm::log1p(spot(years))
                } else {
                    0.0
                }
            },
            self.first_smoothing_point,
        );
        let term = |(maturity, weight): &(f64, f64)| {
            let other = if *maturity == point {
                self.previous
            } else {
                *maturity
            };
            weight * (integral(other) - integral(point)) / (other - point)
        };
        self.weights.iter().map(term).sum()
    }

    /// Unrounded.
    pub fn spots(&self, spot: &dyn Fn(f64) -> f64, llfr: f64, ufr: f64) -> Vec<f64> {
        let (point, ultimate) = (self.first_smoothing_point, libm::log1p(ufr));
        let beyond = |years: f64| {
            let forward =
                ultimate + (llfr - ultimate) * decay::average(self.speed * (years - point));
            libm::expm1((point * libm::log1p(spot(point)) + (years - point) * forward) / years)
        };
        super::years()
            .map(|years| {
                if years <= point {
                    spot(years)
                } else {
                    beyond(years)
                }
            })
            .collect()
    }
}
