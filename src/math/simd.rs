//! Choosing the instruction set at run time.
//!
//! Kernels are plain loops over arrays of lanes, compiled once for each instruction set. They use
//! only operations that IEEE 754 defines exactly, fused multiply-add included, so every set gives
//! the same bits.

use std::sync::LazyLock;

/// The lanes fill four AVX-512 vectors, which hides the latency of a step that depends on the one
/// before.
pub const LANES: usize = 32;

/// One number for each path of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Takes one item for all the lanes, or one for each.
    pub fn of<T>(items: &[T], pick: impl Fn(&T) -> f64) -> Self {
        if let [only] = items {
            Self::splat(pick(only))
        } else {
            Self(std::array::from_fn(|lane| pick(&items[lane])))
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Set {
    /// This is NEON on 64-bit Arm, which always has it. On x86 without FMA, fused multiply-add is
    /// done in software.
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// An instruction set that this machine has been seen to support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Set);

impl Isa {
    /// Lists the sets from the plainest to the fastest.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut)]
        let mut sets = vec![Self(Set::Baseline)];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            sets.push(Self(Set::Avx2));
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
                sets.push(Self(Set::Avx512));
            }
        }
        sets
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Set::Baseline => "plain",
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => "avx512",
        }
    }

    /// Returns the fastest set, or the one named in `RATEBOOK_SIMD` if this machine has it.
    pub fn chosen() -> Self {
        static CHOSEN: LazyLock<Isa> = LazyLock::new(|| {
            let sets = Isa::available();
            let wanted = std::env::var("RATEBOOK_SIMD").unwrap_or_default();
            *sets
                .iter()
                .find(|set| set.name() == wanted)
                .unwrap_or(&sets[sets.len() - 1])
        });
        *CHOSEN
    }

    /// Runs a kernel, which must be marked `#[inline(always)]` to be compiled for this instruction
    /// set.
    #[inline]
    #[allow(unsafe_code)]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,fma")]
        fn avx2<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512f,avx512dq,avx2,fma")]
        fn avx512<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        match self.0 {
            Set::Baseline => kernel(),
            // SAFETY: only `available` makes an `Isa`, and it has detected these features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { avx512(kernel) },
        }
    }
}

/// The baseline's `mul_add` calls C's `fma`. MinGW's rounds more than once, so this one takes its
/// place.
// SAFETY: it has the signature and the meaning that C gives the name.
#[cfg(all(windows, target_env = "gnu"))]
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
extern "C" fn fma(x: f64, y: f64, z: f64) -> f64 {
    libm::fma(x, y, z)
}
