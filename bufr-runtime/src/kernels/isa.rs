//! Choosing the instruction set.

/// Evaluates `$body` with `$simd` bound to the best vector instructions, or else `$otherwise`.
#[cfg(feature = "std")]
macro_rules! vector {
    ($simd:pat => $body:expr, else $otherwise:expr) => {
        match $crate::kernels::isa::level() {
            #[cfg(target_arch = "x86_64")]
            Some(fearless_simd::Level::Avx512(token)) => vector!(@with token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            Some(fearless_simd::Level::Avx2(token)) => vector!(@with token, $simd => $body),
            #[cfg(target_arch = "aarch64")]
            Some(fearless_simd::Level::Neon(token)) => vector!(@with token, $simd => $body),
            _ => $otherwise,
        }
    };
    (@with $token:ident, $simd:pat => $body:expr) => {
        fearless_simd::Simd::vectorize(
            $token,
            #[inline(always)]
            || {
                let $simd = $token;
                $body
            },
        )
    };
}

#[cfg(not(feature = "std"))]
macro_rules! vector {
    ($simd:pat => $body:expr, else $otherwise:expr) => {
        $otherwise
    };
}

/// Compiles the plain Rust of `$body` for each instruction set.
macro_rules! dispatch {
    ($body:expr) => {
        vector!(_ => $body, else $body)
    };
}

#[cfg(feature = "std")]
pub use choice::InstructionSet;
#[cfg(feature = "std")]
pub(super) use choice::level;

#[cfg(feature = "std")]
mod choice {
    use core::cell::Cell;

    use fearless_simd::Level;

    std::thread_local! {
        /// `None` until the first use, and `Some(None)` if the scalar path is forced.
        static CHOSEN: Cell<Option<Option<Level>>> = const { Cell::new(None) };
    }

    #[inline]
    pub(crate) fn level() -> Option<Level> {
        CHOSEN.get().unwrap_or_else(|| {
            let best = Some(Level::new());
            CHOSEN.set(Some(best));
            best
        })
    }

    /// A path through the kernels, for tests and benchmarks to force.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    #[doc(hidden)]
    pub enum InstructionSet {
        Scalar,
        Avx2,
        Avx512,
        Neon,
    }

    impl InstructionSet {
        /// Those that this processor has, best last.
        pub fn available() -> impl Iterator<Item = Self> {
            let all = [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx512];
            all.into_iter().filter(|set| *set == Self::Scalar || set.level().is_some())
        }

        /// Makes this thread use it.
        pub fn force(self) {
            CHOSEN.set(Some(self.level()));
        }

        fn level(self) -> Option<Level> {
            match self {
                #[cfg(target_arch = "x86_64")]
                Self::Avx2 => Level::new().as_avx2().map(Level::Avx2),
                #[cfg(target_arch = "x86_64")]
                Self::Avx512 => Level::new().as_avx512().map(Level::Avx512),
                #[cfg(target_arch = "aarch64")]
                Self::Neon => Level::new().as_neon().map(Level::Neon),
                _ => None,
            }
        }
    }
}
