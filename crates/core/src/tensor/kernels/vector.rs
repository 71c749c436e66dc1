//! The choice of vector instructions: SIMD128 in the browser, and natively the widest that the processor has.
//!
//! Kernels are plain loops over fixed-size arrays, compiled once for each instruction set.

/// What a kernel is being compiled for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "scalar", allow(dead_code, reason = "no wide kernel runs"))]
pub enum Vectors {
    /// SIMD128, NEON or SSE2.
    Bits128,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Runs `kernel`, which must be `#[inline(always)]` to gain anything, with the widest vectors at hand.
#[inline(always)]
#[allow(
    unsafe_code,
    reason = "calling a function compiled for more features than the baseline"
)]
pub fn vectorised<R>(kernel: impl FnOnce(Vectors) -> R) -> R {
    #[cfg(all(target_arch = "x86_64", not(feature = "scalar")))]
    {
        #[target_feature(enable = "avx512f,avx512bw,avx512vl")]
        fn avx512<R>(kernel: impl FnOnce(Vectors) -> R) -> R {
            kernel(Vectors::Avx512)
        }
        #[target_feature(enable = "avx2,fma,bmi1")]
        fn avx2<R>(kernel: impl FnOnce(Vectors) -> R) -> R {
            kernel(Vectors::Avx2)
        }
        if is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vl") {
            // SAFETY: the processor has these features, and each implies AVX-512F.
            return unsafe { avx512(kernel) };
        }
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi1")
        {
            // SAFETY: the processor has these features.
            return unsafe { avx2(kernel) };
        }
    }
    kernel(Vectors::Bits128)
}

/// Reads values only to bring them into the cache. A search of a large index mostly waits for memory, and in so plain a
/// loop the waits overlap.
pub fn warm(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}

/// The places of the bits that are set.
#[inline(always)]
pub fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
