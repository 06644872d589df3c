//! Records whose levels come from iterators.

use core::marker::PhantomData;

use crate::Error;
use crate::bits::Writer;
use crate::packer::Packer;

/// Something that can be written once as a `T`, by [`encode_stream`](crate::Encode::encode_stream):
/// a `T`, a reference to one, or what a generated `stream` method returns. Do not implement it.
pub trait Stream<T> {
    #[doc(hidden)]
    fn write(self, output: &mut Writer<'_>) -> Result<(), Error>;
}

impl<T: Packer<Item = T>> Stream<T> for T {
    #[inline]
    fn write(self, output: &mut Writer<'_>) -> Result<(), Error> {
        <T as Packer>::write(&self, output)
    }
}

impl<T: Packer<Item = T>> Stream<T> for &T {
    #[inline]
    fn write(self, output: &mut Writer<'_>) -> Result<(), Error> {
        <T as Packer>::write(self, output)
    }
}

struct Deferred<T, F>(F, PhantomData<fn() -> T>);

impl<T, F: FnOnce(&mut Writer<'_>) -> Result<(), Error>> Stream<T> for Deferred<T, F> {
    #[inline]
    fn write(self, output: &mut Writer<'_>) -> Result<(), Error> {
        (self.0)(output)
    }
}

#[inline]
#[doc(hidden)]
pub fn deferred<T>(write: impl FnOnce(&mut Writer<'_>) -> Result<(), Error>) -> impl Stream<T> {
    Deferred(write, PhantomData)
}

/// Lets a body that is one bare value be streamed like a struct.
#[inline]
pub fn bare<P: Packer>(item: P::Item) -> impl Stream<P> {
    deferred(move |output| P::write(&item, output))
}
