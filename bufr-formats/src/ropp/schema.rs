//! How a struct's fields correspond to netCDF variables, stated once for reader and writer.

use crate::netcdf::units::Unit;

/// ROPP's mark for a missing real number.
pub(super) const MISSING: f64 = -99_999_000.0;

/// ROPP's mark for a missing integer, where a variable has none of its own.
pub(super) const MISSING_INTEGER: i32 = -999;

/// The least and the greatest value that a variable may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub min: f64,
    pub max: f64,
}

pub(super) const fn limits(min: f64, max: f64) -> Limits {
    Limits { min, max }
}

impl Limits {
    pub fn contains(self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub fn widen_to(&mut self, value: f64) {
        self.min = self.min.min(value);
        self.max = self.max.max(value);
    }
}

/// One numeric netCDF variable.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub name: &'static str,
    pub long_name: &'static str,
    pub unit: Unit,
    /// What holds where a file states no range.
    pub range: Limits,
    /// An integer variable has its own mark for a missing value.
    pub integer_missing: Option<i32>,
    /// A vector has a frame of reference, and this is the one that BUFR requires.
    pub frame: Option<&'static str>,
    /// Whether a file that has the block may still lack this variable.
    pub optional: bool,
    /// Whether this is not one of ROPP's variables, and is written only if it has a value.
    pub is_extra: bool,
}

impl Variable {
    pub const fn integer(self, missing: i32) -> Self {
        Self { integer_missing: Some(missing), ..self }
    }

    pub const fn frame(self, frame: &'static str) -> Self {
        Self { frame: Some(frame), ..self }
    }

    pub const fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    pub const fn extra(self) -> Self {
        Self { is_extra: true, ..self.optional().integer(MISSING_INTEGER) }
    }

    pub fn components(&self) -> usize {
        if self.frame.is_some() { 3 } else { 1 }
    }
}

/// A variable and the field that holds it.
pub(super) struct Column<B> {
    pub variable: Variable,
    pub get: fn(&B) -> &[Option<f64>],
    pub get_mut: fn(&mut B) -> &mut [Option<f64>],
}

/// A group of variables with one dimension of levels, or none.
pub(super) trait Block: Default + Clone + 'static {
    const DIMENSION: Option<&'static str>;
    const COLUMNS: &'static [Column<Self>];
}

/// A scalar or a vector, seen as its components.
pub(super) trait Components {
    fn components(&self) -> &[Option<f64>];
    fn components_mut(&mut self) -> &mut [Option<f64>];
}

impl Components for Option<f64> {
    fn components(&self) -> &[Option<f64>] {
        std::slice::from_ref(self)
    }

    fn components_mut(&mut self) -> &mut [Option<f64>] {
        std::slice::from_mut(self)
    }
}

impl Components for [Option<f64>; 3] {
    fn components(&self) -> &[Option<f64>] {
        self
    }

    fn components_mut(&mut self) -> &mut [Option<f64>] {
        self
    }
}

/// Declares a block. Each line gives the variable's name, its type if it is a vector, its long
/// name, unit and range, and any of [`Variable`]'s modifiers.
macro_rules! block {
    (@type) => { Option<f64> };
    (@type $vector:ty) => { $vector };
    (@name $field:ident) => { stringify!($field) };
    (@name $field:ident $name:literal) => { $name };
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $block:ident in $dimension:expr;
        $($field:ident $(as $name:literal)? $(: $vector:ty)? = $long_name:literal, $unit:expr, $range:expr
            $(, $modifier:ident($($argument:expr)?))*;)+
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        #[non_exhaustive]
        $visibility struct $block {
            $(#[doc = concat!($long_name, ".")] pub $field: block!(@type $($vector)?),)+
        }

        impl $crate::ropp::schema::Block for $block {
            const DIMENSION: Option<&'static str> = $dimension;
            const COLUMNS: &'static [$crate::ropp::schema::Column<Self>] = &[$(
                $crate::ropp::schema::Column {
                    variable: $crate::ropp::schema::Variable {
                        name: block!(@name $field $($name)?),
                        long_name: $long_name,
                        unit: $unit,
                        range: $range,
                        integer_missing: None,
                        frame: None,
                        optional: false,
                        is_extra: false,
                    }$(.$modifier($($argument)?))*,
                    get: |block| $crate::ropp::schema::Components::components(&block.$field),
                    get_mut: |block| $crate::ropp::schema::Components::components_mut(&mut block.$field),
                },
            )+];
        }
    };
}
pub(super) use block;
