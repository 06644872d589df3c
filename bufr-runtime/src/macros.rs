//! Macros through which generated code follows this crate's features, not those of its own crate.

/// Includes a module that `bufr-codegen` wrote in a build script.
///
/// ```ignore
/// mod synop {
///     bufr_runtime::include_module!("synop");
/// }
/// ```
#[macro_export]
macro_rules! include_module {
    ($name:literal) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __columns {
    ($($ignored:tt)*) => {};
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_exact {
    ($($ignored:tt)*) => {};
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_record {
    ($($ignored:tt)*) => {};
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_exact {
    ([$($generics:tt)*] $type:ty $(where $($bounds:tt)*)?) => {
        const _: () = {
            use ::core::result::Result;
            use $crate::__private::serde::{Deserialize, Deserializer, Serialize, Serializer};

            impl<$($generics)*> Serialize for $type $(where $($bounds)*)? {
                fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                    $crate::__private::serialize_exact(*self, out)
                }
            }

            impl<'de, $($generics)*> Deserialize<'de> for $type $(where $($bounds)*)? {
                fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                    $crate::__private::deserialize_exact(input)
                }
            }
        };
    };
}

/// Takes each field after its index, with the word `array` after an array.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_record {
    (@show $value:expr) => { &$value };
    (@show $value:expr, $array:tt) => { &$crate::__private::Array(&$value) };
    (@read $input:ident, $value:expr) => { $value = Deserialize::deserialize($input)? };
    (@read $input:ident, $value:expr, $array:tt) => {
        de::DeserializeSeed::deserialize($crate::__private::ArraySeed(&mut $value), $input)?
    };
    ($type:ident, $len:literal $(, $index:literal $field:ident $($array:ident)?)*) => {
        #[allow(unused)]
        const _: () = {
            use ::core::result::Result::{self, Ok};
            use $crate::__private::serde::{de, ser::SerializeStruct};
            use $crate::__private::serde::{Deserialize, Deserializer, Serialize, Serializer};

            impl Serialize for $type {
                fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                    let mut out = out.serialize_struct(::core::stringify!($type), $len)?;
                    $(out.serialize_field(
                        ::core::stringify!($field),
                        $crate::__serde_record!(@show self.$field $(, $array)?),
                    )?;)*
                    out.end()
                }
            }

            impl $crate::__private::Record for $type {
                const NAME: &'static str = ::core::stringify!($type);
                const FIELDS: &'static [&'static str] = &[$(::core::stringify!($field)),*];

                fn read_field<'de, D: Deserializer<'de>>(
                    &mut self,
                    index: usize,
                    input: D,
                ) -> Result<(), D::Error> {
                    match index {
                        $($index => $crate::__serde_record!(@read input, self.$field $(, $array)?),)*
                        _ => {}
                    }
                    Ok(())
                }
            }

            impl<'de> Deserialize<'de> for $type {
                fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                    $crate::__private::read_record::<Self, $len, D>(input)
                }
            }
        };
    };
}

/// Stands in for the macro that describes a plain struct, where a field's type has none.
#[doc(hidden)]
#[macro_export]
macro_rules! __not_plain {
    ($resume:tt { $($error:tt)* } $($ignored:tt)*) => { $($error)* };
}
