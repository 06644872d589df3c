//! What the formats need to know of a value, whether it comes from BUFR or from CREX.

use bufr_dynamic::{Datum, Value};
use bufr_runtime::Descriptor;
use bufr_tables::{Element, ElementKind};

pub trait Printable<'a>: Copy {
    /// Its place in the subset, counted from 0.
    fn index(self) -> usize;
    fn descriptor(self) -> Descriptor;
    fn element(self) -> Option<&'a Element>;
    fn datum(self) -> Datum<'a>;
    /// The bits of a code or of flags.
    fn raw(self) -> Option<u64>;
    /// The unit, where it need not be that of the element.
    fn own_unit(self) -> Option<&'a str>;
    /// The value that this one is about.
    fn subject(self) -> Option<Self>;
}

impl<'a> Printable<'a> for Value<'a> {
    #[inline(always)]
    fn index(self) -> usize {
        self.index()
    }

    #[inline(always)]
    fn descriptor(self) -> Descriptor {
        self.descriptor()
    }

    #[inline(always)]
    fn element(self) -> Option<&'a Element> {
        self.element()
    }

    #[inline(always)]
    fn datum(self) -> Datum<'a> {
        self.datum()
    }

    #[inline(always)]
    fn raw(self) -> Option<u64> {
        self.raw()
    }

    /// A marker has the unit of its subject.
    #[inline(always)]
    fn own_unit(self) -> Option<&'a str> {
        let is_marker = self.descriptor().f() == 2 && self.descriptor().y() == 255;
        let subject = is_marker.then(|| self.subject()?.element()).flatten();
        subject.filter(|it| it.kind == ElementKind::Number).map(|it| it.unit.as_str())
    }

    #[inline(always)]
    fn subject(self) -> Option<Self> {
        self.subject()
    }
}
