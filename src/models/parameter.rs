//! The description of a model's parameters, apart from their values.

/// What a parameter does, which tells a search how to move it and a sheet how to show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Speed,
    Level,
    /// It scales the noise, and is above 0.
    Volatility,
    /// It is a rate of growth, of either sign.
    Growth,
    /// It is the power of the rate in its volatility, and is 0 or above.
    Exponent,
    /// It is a term of the variance, and is 0 or above.
    Variance,
    RiskPrice,
    /// It is the correlation of two factors' shocks, from −1 to 1.
    Correlation,
    /// It is today's value of a factor. A panel filters it, and a curve fits it.
    Factor,
    /// It is the lowest value that the rate can take.
    Floor,
    /// It counts the jumps in a year, and is above 0.
    Intensity,
    /// It is any other term of the drift, of either sign.
    Coefficient,
}

impl Role {
    /// Says whether such a parameter reads best as a percentage.
    pub fn is_rate(self) -> bool {
        matches!(
            self,
            Self::Level | Self::Volatility | Self::Growth | Self::Factor | Self::Floor
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Users type this name, and JSON and defined names use it.
    pub name: &'static str,
    /// A sheet shows this label, which has Herrala's letter for the parameter.
    pub label: &'static str,
    pub role: Role,
}

impl Parameter {
    pub const SPEED: Self = Self {
        name: "speed",
        label: "Speed α (per year)",
        role: Role::Speed,
    };
    pub const LEVEL: Self = Self {
        name: "level",
        label: "Level γ",
        role: Role::Level,
    };
    pub const VOLATILITY: Self = Self {
        name: "volatility",
        label: "Volatility σ (per √year)",
        role: Role::Volatility,
    };
    pub const EXPONENT: Self = Self::new("gamma", "Elasticity p (gamma)", Role::Exponent);
    pub const FLOOR: Self = Self::new("floor", "Floor c", Role::Floor);

    pub const fn new(name: &'static str, label: &'static str, role: Role) -> Self {
        Self { name, label, role }
    }
}

/// The places in a model's list of the two parameters of the drift speed·(level − r).
#[derive(Clone, Copy, Debug)]
pub struct DriftLayout {
    pub speed: usize,
    pub level: usize,
}

/// The three parameters of a mean-reverting rate, by name.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reversion<T = f64> {
    pub speed: T,
    pub level: T,
    pub volatility: T,
}

/// The places of the speed, the level and the volatility in a model's list of parameters.
///
/// A model hands this to shared code, which then never assumes an order.
pub type ReversionLayout = Reversion<usize>;

impl ReversionLayout {
    /// Names the entries of a list that is in the model's order.
    pub fn read<T: Copy>(self, values: &[T]) -> Reversion<T> {
        Reversion {
            speed: values[self.speed],
            level: values[self.level],
            volatility: values[self.volatility],
        }
    }

    pub fn drift(self) -> DriftLayout {
        DriftLayout {
            speed: self.speed,
            level: self.level,
        }
    }

    /// Lists the values in the order of a model that has only these three parameters.
    pub fn arrange(self, named: Reversion) -> [f64; 3] {
        let mut values = [0.0; 3];
        values[self.speed] = named.speed;
        values[self.level] = named.level;
        values[self.volatility] = named.volatility;
        values
    }
}
