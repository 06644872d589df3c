//! How the runtime finds its way through generated columns.

use super::nested::Counts;
use super::{Column, Fixed, TextColumn};
use crate::shape::{Role, Shape};
use crate::{Count, Error, ErrorKind};

/// A column, an array, a [`Nested`](super::Nested), or a struct of those.
#[doc(hidden)]
pub trait Node {
    fn new() -> Self
    where
        Self: Sized;

    fn rows(&self) -> usize;

    /// Drops the rows from `rows` on.
    fn keep(&mut self, rows: usize);

    fn expand_runs(&mut self);

    /// For a struct, the field of a part. For an array, an item. For a nested set, its items. A
    /// column is its own child, since it is also the whole of a body with one bare value.
    fn child(&self, index: usize) -> Option<&dyn Node>;

    fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node>;

    /// A child that holds numbers. Generated structs find it with one call, not two.
    fn column(&self, index: usize) -> Option<&Column> {
        self.child(index)?.numbers()
    }

    fn column_mut(&mut self, index: usize) -> Option<&mut Column> {
        self.child_mut(index)?.numbers_mut()
    }

    fn numbers(&self) -> Option<&Column> {
        None
    }

    fn numbers_mut(&mut self) -> Option<&mut Column> {
        None
    }

    fn texts(&self) -> Option<&TextColumn> {
        None
    }

    fn texts_mut(&mut self) -> Option<&mut TextColumn> {
        None
    }

    fn counts(&self) -> Option<&Counts> {
        None
    }

    fn counts_mut(&mut self) -> Option<&mut Counts> {
        None
    }
}

/// Generated columns always match their shape, so this fails only for a marker that holds text.
pub(super) fn require<T>(node: Option<T>) -> Result<T, Error> {
    node.ok_or_else(|| ErrorKind::WrongKind.into())
}

/// The length of the first column, which is that of all of them after decoding.
pub(super) fn first_len(node: &dyn Node, shape: &Shape) -> Option<usize> {
    let mut picked = shape.parts.iter().enumerate().filter(|(_, part)| !part.is_skipped());
    picked.find_map(|(index, part)| {
        let child = node.child(index)?;
        match part.role {
            Role::Group(body) => first_len(child, body),
            Role::Replication { count: Count::Fixed(_), body } => first_len(child.child(0)?, body),
            _ => Some(child.rows()),
        }
    })
}

/// Whether a column with `len` rows is to be written, or stands for its default.
pub(super) fn is_given(len: usize, rows: usize) -> Result<bool, Error> {
    if len != 0 && len != rows {
        return Err(ErrorKind::WrongCount { count: len, expected: rows }.into());
    }
    Ok(len != 0)
}

impl<T: Node, const N: usize> Node for Fixed<T, N> {
    fn new() -> Self {
        alloc::boxed::Box::new(core::array::from_fn(|_| T::new()))
    }

    fn rows(&self) -> usize {
        self.iter().map(T::rows).max().unwrap_or(0)
    }

    fn keep(&mut self, rows: usize) {
        self.iter_mut().for_each(|item| item.keep(rows));
    }

    fn expand_runs(&mut self) {
        self.iter_mut().for_each(T::expand_runs);
    }

    fn child(&self, index: usize) -> Option<&dyn Node> {
        self.get(index).map(|item| item as _)
    }

    fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        self.get_mut(index).map(|item| item as _)
    }
}

/// Declares the columns of `$row`. The input is valid Rust, so that it can be formatted.
#[doc(hidden)]
#[macro_export]
macro_rules! __columns {
    (
        #[rows($row:ident $(, $whole:ident)?)]
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident {
            $(#[part($index:literal)] $(#[$doc:meta])* $field_visibility:vis $field:ident: $type:ty,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug)]
        #[allow(dead_code)]
        $visibility struct $name {
            $($(#[$doc])* $field_visibility $field: $type,)*
        }

        #[allow(unused)]
        const _: () = {
            use ::core::option::Option::{self, None, Some};
            use $crate::columns::Node;

            impl $crate::columns::Columnar for $row {
                type Columns = $name;
            }

            $(impl $crate::columns::$whole for $name {
                type Row = $row;
            })?

            impl ::core::default::Default for $name {
                #[inline]
                fn default() -> Self {
                    Node::new()
                }
            }

            impl Node for $name {
                #[inline]
                fn new() -> Self {
                    Self { $($field: Node::new(),)* }
                }

                #[inline]
                fn rows(&self) -> usize {
                    let mut rows = 0;
                    $(rows = ::core::cmp::max(rows, Node::rows(&self.$field));)*
                    rows
                }

                #[inline]
                fn keep(&mut self, rows: usize) {
                    $(Node::keep(&mut self.$field, rows);)*
                }

                #[inline]
                fn expand_runs(&mut self) {
                    $(Node::expand_runs(&mut self.$field);)*
                }

                #[inline]
                fn child(&self, index: usize) -> Option<&dyn Node> {
                    match index {
                        $($index => Some(&self.$field),)*
                        _ => None,
                    }
                }

                #[inline]
                fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
                    match index {
                        $($index => Some(&mut self.$field),)*
                        _ => None,
                    }
                }

                #[inline]
                fn column(&self, index: usize) -> Option<&$crate::columns::Column> {
                    match index {
                        $($index => Node::numbers(&self.$field),)*
                        _ => None,
                    }
                }

                #[inline]
                fn column_mut(&mut self, index: usize) -> Option<&mut $crate::columns::Column> {
                    match index {
                        $($index => Node::numbers_mut(&mut self.$field),)*
                        _ => None,
                    }
                }
            }
        };
    };
}
