//! Decoding whichever bundled template a message holds.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use bufr_runtime::schema::{Datum, Describe, Visitor};
use bufr_runtime::{Decode, Error, Leading, LeadingElement, LeadingValue, List, Message};

use crate::list::{Template, with_names_and_types};

/// The subsets of one message of any bundled template. It reuses its buffers for the next message.
///
/// ```
/// use bufr_runtime::schema::{Datum, FieldSchema, Visitor};
/// use bufr_runtime::{DateTime, Encode, Message};
/// use bufr_templates::{AnySubsets, gnss::Observation};
///
/// struct Count(usize);
///
/// impl Visitor for Count {
///     fn value(&mut self, _: &'static FieldSchema, _: Datum<'_>) {
///         self.0 += 1;
///     }
/// }
///
/// # let header = Observation::header(DateTime::new(2026, 1, 15, 12, 0, 0));
/// # let bytes = Observation::encode(&header, &[Observation::default()])?;
/// let message = Message::parse(&bytes)?;
/// let template = bufr_templates::identify(&message)?.unwrap().template();
/// let mut subsets = AnySubsets::new();
/// subsets.decode(template, &message)?;
/// let mut count = Count(0);
/// subsets.visit(0, &mut count);
/// assert_eq!(count.0, 175);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct AnySubsets {
    /// One list for each template that has been met. The last holds the subsets.
    lists: Vec<(&'static Template, Box<dyn Subsets>)>,
    /// One for each subset, or none if the message has no leading descriptors.
    leading: Vec<Leading>,
    len: usize,
}

impl AnySubsets {
    /// Holds no subsets.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the subsets with those of `message`.
    ///
    /// # Errors
    ///
    /// As for [`Decode::decode`]. No subsets are then left.
    pub fn decode(
        &mut self,
        template: &'static Template,
        message: &Message<'_>,
    ) -> Result<(), Error> {
        self.len = 0;
        self.leading.clear();
        let mut list = match self.lists.iter().position(|(known, _)| *known == template) {
            Some(index) => self.lists.swap_remove(index).1,
            None => new_list(template),
        };
        let outcome = list.decode(message, &mut self.leading);
        self.lists.push((template, list));
        outcome.map(|()| self.len = message.subsets())
    }

    /// The number of subsets.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no subsets.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The values that stand before the template in the subset at `index`, in wire order.
    pub fn leading(
        &self,
        index: usize,
    ) -> impl Iterator<Item = (&'static LeadingElement, Datum<'_>)> {
        let values = self.leading.get(index).into_iter().flat_map(Leading::iter);
        values.map(|(element, value)| match value {
            LeadingValue::Number(number) => (element, Datum::Number(number)),
            LeadingValue::Text(octets) => (element, Datum::Text(octets)),
            LeadingValue::Missing => (element, Datum::Missing),
        })
    }

    /// Shows the template's values in the subset at `index` to `visitor`, in wire order.
    ///
    /// # Panics
    ///
    /// If there is no such subset.
    pub fn visit(&self, index: usize, visitor: &mut dyn Visitor) {
        match self.lists.last() {
            Some((_, list)) if index < self.len => list.visit(index, visitor),
            _ => panic!("subset {index} was asked for, and there are {}", self.len),
        }
    }
}

impl fmt::Debug for AnySubsets {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("AnySubsets").field("len", &self.len).finish_non_exhaustive()
    }
}

fn new_list(template: &Template) -> Box<dyn Subsets> {
    macro_rules! by_name {
        ($($(#[$cfg:meta])? $name:literal => $type:ty,)*) => {
            match template.name() {
                $($(#[$cfg])? $name => Box::new(List::<$type>::new()),)*
                _ => unreachable!("every `Template` comes from the same list"),
            }
        };
    }
    with_names_and_types!(by_name)
}

/// A list of one template's structs, with its type hidden.
trait Subsets: Send + Sync {
    fn decode(&mut self, message: &Message<'_>, leading: &mut Vec<Leading>) -> Result<(), Error>;

    fn visit(&self, index: usize, visitor: &mut dyn Visitor);
}

impl<T: Decode + Describe + Send + Sync> Subsets for List<T> {
    fn decode(&mut self, message: &Message<'_>, leading: &mut Vec<Leading>) -> Result<(), Error> {
        T::decode_into(message, self)?;
        if T::fit(message)?.leading().len() > 0 {
            *leading = T::decode_leading(message)?;
        }
        Ok(())
    }

    fn visit(&self, index: usize, visitor: &mut dyn Visitor) {
        self[index].visit(visitor);
    }
}
