//! Today's discount factors, with a constant forward rate between maturities.

/// Rates are continuously compounded. Past the last maturity, the last forward rate goes on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ZeroCurve {
    segments: Vec<Segment>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub start: f64,
    pub end: f64,
    /// The integral of the forward rate up to `start`.
    pub integral: f64,
    pub forward: f64,
}

/// Times closer than this, about a thirtieth of a second, are one time.
pub const SAME_TIME: f64 = 1e-9;

impl ZeroCurve {
    /// Builds the curve from maturities that ascend, each with its zero rate.
    pub fn through(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut curve = Self::default();
        for (maturity, zero) in points {
            let start = curve.last_maturity();
            let forward = (maturity * zero - curve.integral(start)) / (maturity - start);
            curve = curve.extended(maturity, forward);
        }
        curve
    }

    pub fn extended(mut self, end: f64, forward: f64) -> Self {
        let start = self.last_maturity();
        self.segments.push(Segment {
            start,
            end,
            integral: self.integral(start),
            forward,
        });
        self
    }

    /// Raises every rate by `shift`.
    pub fn shifted(&self, shift: f64) -> Self {
        self.segments
            .iter()
            .fold(Self::default(), |curve, segment| {
                curve.extended(segment.end, segment.forward + shift)
            })
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub fn last_maturity(&self) -> f64 {
        self.segments.last().map_or(0.0, |segment| segment.end)
    }

    fn segment(&self, years: f64) -> Option<&Segment> {
        let started = self
            .segments
            .partition_point(|segment| segment.start <= years);
        self.segments.get(started.saturating_sub(1))
    }

    /// Integrates the forward rate, which gives −ln of the discount factor.
    pub fn integral(&self, years: f64) -> f64 {
        self.segment(years).map_or(0.0, |segment| {
            segment.integral + segment.forward * (years - segment.start)
        })
    }

    pub fn discount(&self, years: f64) -> f64 {
        libm::exp(-self.integral(years))
    }

    pub fn zero(&self, years: f64) -> f64 {
        if years > 0.0 {
            self.integral(years) / years
        } else {
            self.forward(0.0)
        }
    }

    /// At a quoted maturity, the forward rate is that of the period which starts there.
    pub fn forward(&self, years: f64) -> f64 {
        self.segment(years + SAME_TIME)
            .map_or(0.0, |segment| segment.forward)
    }
}
