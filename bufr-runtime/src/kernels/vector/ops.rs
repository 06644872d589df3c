//! Single x86 instructions whose portable forms take three.

use fearless_simd::{f64x4, prelude::*, u64x4};

/// The lesser in each lane, or `b` where `a` is NaN.
#[inline(always)]
pub fn lesser<S: Simd>(a: f64x4<S>, b: f64x4<S>) -> f64x4<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        return f64x4::load_array(a.simd, x86::min(avx2, a.into(), b.into()));
    }
    a.min_precise(b)
}

/// The greater in each lane, or `b` where `a` is NaN.
#[inline(always)]
pub fn greater<S: Simd>(a: f64x4<S>, b: f64x4<S>) -> f64x4<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        return f64x4::load_array(a.simd, x86::max(avx2, a.into(), b.into()));
    }
    a.max_precise(b)
}

/// `[a0, b0, a2, b2]` and `[a1, b1, a3, b3]`.
#[inline(always)]
pub fn transpose<S: Simd>(a: u64x4<S>, b: u64x4<S>) -> (u64x4<S>, u64x4<S>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        let (even, odd) = x86::transpose(avx2, a.into(), b.into());
        return (u64x4::load_array(a.simd, even), u64x4::load_array(a.simd, odd));
    }
    let (a_low, a_high) = a.split();
    let (b_low, b_high) = b.split();
    let (low_even, low_odd) = a_low.interleave(b_low);
    let (high_even, high_odd) = a_high.interleave(b_high);
    (low_even.combine(high_even), low_odd.combine(high_odd))
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use core::arch::x86_64::{
        _mm256_max_pd, _mm256_min_pd, _mm256_unpackhi_epi64, _mm256_unpacklo_epi64,
    };

    use fearless_simd::{f64x4, kernel, prelude::*, u64x4};

    kernel!(
        #[inline(always)]
        pub fn min(avx2: Avx2, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
            let a = f64x4::load_array(avx2, a);
            let b = f64x4::load_array(avx2, b);
            f64x4::simd_from(avx2, _mm256_min_pd(a.into(), b.into())).into()
        }
    );

    kernel!(
        #[inline(always)]
        pub fn max(avx2: Avx2, a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
            let a = f64x4::load_array(avx2, a);
            let b = f64x4::load_array(avx2, b);
            f64x4::simd_from(avx2, _mm256_max_pd(a.into(), b.into())).into()
        }
    );

    kernel!(
        #[inline(always)]
        pub fn transpose(avx2: Avx2, a: [u64; 4], b: [u64; 4]) -> ([u64; 4], [u64; 4]) {
            let a = u64x4::load_array(avx2, a).into();
            let b = u64x4::load_array(avx2, b).into();
            let even = _mm256_unpacklo_epi64(a, b);
            let odd = _mm256_unpackhi_epi64(a, b);
            (u64x4::simd_from(avx2, even).into(), u64x4::simd_from(avx2, odd).into())
        }
    );
}
