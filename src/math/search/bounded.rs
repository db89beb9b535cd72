//! A range as an angle, so that a search without bounds stays inside it and can reach its ends.

#[derive(Clone, Copy, Debug)]
pub struct Bounded {
    pub low: f64,
    pub high: f64,
}

impl Bounded {
    /// A value within this share of the range from an end counts as at that end.
    const EDGE: f64 = 1e-6;

    pub fn value(self, angle: f64) -> f64 {
        self.low + (self.high - self.low) * libm::sin(angle).powi(2)
    }

    /// A search could not leave an end, so a value there is moved just inside.
    pub fn angle(self, value: f64) -> f64 {
        let share = (value - self.low) / (self.high - self.low);
        libm::asin(share.clamp(1e-4, 1.0 - 1e-4).sqrt())
    }

    pub fn is_at_edge(self, value: f64) -> bool {
        (value - self.low).min(self.high - value) < Self::EDGE * (self.high - self.low)
    }
}
