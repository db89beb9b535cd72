//! Numerical tools that know nothing of rates.
//!
//! `exp`, `ln` and their kin come from `libm`: the standard library's differ between platforms.

pub mod bessel;
pub mod constrained;
pub mod correlation;
pub mod decay;
pub mod derivatives;
pub mod elementary;
pub mod generator;
pub mod linear;
pub mod noncentral;
pub mod power;
pub mod quadrature;
pub mod random;
pub mod roots;
pub mod search;
pub mod simd;
pub mod special;
pub mod stats;
