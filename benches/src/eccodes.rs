//! ecCodes through its C interface, loaded at run time so that building needs no copy of it.

#![allow(unsafe_code, reason = "calling the peer directly keeps a binding's cost out of its times")]

use std::ffi::{CStr, OsStr, c_char, c_int, c_long, c_void};
use std::marker::PhantomData;

use anyhow::ensure;
use bufr_runtime::Message;
use libloading::Library;

const MISSING: f64 = -1e100;

type Constructor = unsafe extern "C" fn(*mut c_void, *const u8, usize) -> *mut c_void;

pub struct Eccodes {
    new: Constructor,
    new_copy: Constructor,
    delete: unsafe extern "C" fn(*mut c_void) -> c_int,
    set_long: unsafe extern "C" fn(*mut c_void, *const c_char, c_long) -> c_int,
    get_size: unsafe extern "C" fn(*mut c_void, *const c_char, *mut usize) -> c_int,
    get_doubles: unsafe extern "C" fn(*mut c_void, *const c_char, *mut f64, *mut usize) -> c_int,
    _library: Library,
}

/// A key as ecCodes names its first value, and all its values.
pub struct RankedKey {
    pub first: &'static CStr,
    pub all: &'static CStr,
}

/// An unpacked message.
struct Handle<'a> {
    eccodes: &'a Eccodes,
    pointer: *mut c_void,
    message: PhantomData<&'a [u8]>,
}

impl Eccodes {
    pub fn load(path: &OsStr) -> anyhow::Result<Self> {
        // SAFETY: the types are those of eccodes.h, and the library lives as long as the pointers.
        unsafe {
            let library = Library::new(path)?;
            Ok(Self {
                new: *library.get(b"codes_handle_new_from_message")?,
                new_copy: *library.get(b"codes_handle_new_from_message_copy")?,
                delete: *library.get(b"codes_handle_delete")?,
                set_long: *library.get(b"codes_set_long")?,
                get_size: *library.get(b"codes_get_size")?,
                get_doubles: *library.get(b"codes_get_double_array")?,
                _library: library,
            })
        }
    }

    /// A call that encodes the values of `message` again: `pack` alone.
    pub fn encoder<'a>(&'a self, message: &'a [u8]) -> anyhow::Result<impl FnMut() + 'a> {
        let handle = self.unpack(self.new_copy, message)?;
        handle.set(c"pack")?;
        Ok(move || _ = handle.set(c"pack"))
    }

    fn open<'a>(&'a self, new: Constructor, message: &'a [u8]) -> anyhow::Result<Handle<'a>> {
        // SAFETY: a null context is the default one, and the handle cannot outlive the message.
        let pointer = unsafe { new(std::ptr::null_mut(), message.as_ptr(), message.len()) };
        ensure!(!pointer.is_null(), "ecCodes refuses the message");
        Ok(Handle { eccodes: self, pointer, message: PhantomData })
    }

    fn unpack<'a>(&'a self, new: Constructor, message: &'a [u8]) -> anyhow::Result<Handle<'a>> {
        let handle = self.open(new, message)?;
        handle.set(c"skipExtraKeyAttributes")?;
        handle.set(c"unpack")?;
        Ok(handle)
    }

    /// Every value, by the fastest way that ecCodes offers.
    pub fn decode(&self, message: &[u8], values: &mut Vec<f64>) -> anyhow::Result<()> {
        self.unpack(self.new, message)?.doubles(c"numericValues", values)
    }

    /// The values of a GRIB message, in a new buffer like ours.
    pub fn grib_values(&self, message: &[u8]) -> anyhow::Result<Vec<f64>> {
        let mut values = Vec::new();
        self.open(self.new, message)?.doubles(c"values", &mut values)?;
        Ok(values)
    }

    /// For each of `keys` in turn, its first value in every subset, or NaN. Each takes one call.
    pub fn first_values(
        &self,
        message: &Message<'_>,
        keys: &[RankedKey],
        values: &mut Vec<f64>,
    ) -> anyhow::Result<()> {
        let handle = self.unpack(self.new, message.as_bytes())?;
        let subsets = message.subsets();
        // Ranks run on through uncompressed subsets, and asking for each subset apart is far
        // slower. So all values are fetched, on the assumption that each subset has as many.
        let is_one_series = subsets == 1 || message.header().compressed;
        let mut found = Vec::new();
        values.clear();
        for key in keys {
            // An error here means that the message lacks the key.
            let name = if is_one_series { key.first } else { key.all };
            handle.doubles(name, &mut found).unwrap_or_else(|_| found.clear());
            let of_subset = |subset: usize| found.get(subset * found.len() / subsets).copied();
            let numbers = (0..subsets).map(|it| of_subset(it).filter(|&value| value != MISSING));
            values.extend(numbers.map(|number| number.unwrap_or(f64::NAN)));
        }
        Ok(())
    }

    /// Fails unless ecCodes reads `numbers` from `message`, in that order. Its list also has entries
    /// for texts and operators, of which there may be up to `others`.
    pub fn confirm(&self, message: &[u8], numbers: &[f64], others: usize) -> anyhow::Result<()> {
        let mut theirs = Vec::new();
        self.decode(message, &mut theirs)?;
        theirs.iter_mut().filter(|value| **value == MISSING).for_each(|value| *value = f64::NAN);
        confirm("ecCodes", numbers, &theirs, others)
    }
}

pub fn confirm(peer: &str, ours: &[f64], theirs: &[f64], others: usize) -> anyhow::Result<()> {
    let is_same = |a: f64, b: f64| (a - b).abs() <= 1e-12 * a.abs() || a.is_nan() && b.is_nan();
    let mut rest = theirs.iter();
    let absent = ours.iter().position(|&our| !rest.any(|&their| is_same(our, their)));
    ensure!(absent.is_none(), "{peer} disagrees by value {absent:?}");
    ensure!(
        theirs.len() - ours.len() <= others,
        "{peer} has {} values, not {}",
        theirs.len(),
        ours.len()
    );
    Ok(())
}

impl Handle<'_> {
    fn doubles(&self, key: &CStr, values: &mut Vec<f64>) -> anyhow::Result<()> {
        let key = key.as_ptr();
        let mut len = 0;
        // SAFETY: the handle is live, and `values` has the length that ecCodes is told.
        let status = unsafe {
            let status = (self.eccodes.get_size)(self.pointer, key, &raw mut len);
            values.resize(len, 0.0);
            let start = values.as_mut_ptr();
            status | (self.eccodes.get_doubles)(self.pointer, key, start, &raw mut len)
        };
        ensure!(status == 0, "ecCodes gives no values: {status}");
        Ok(())
    }

    fn set(&self, key: &CStr) -> anyhow::Result<()> {
        // SAFETY: the handle is live.
        let status = unsafe { (self.eccodes.set_long)(self.pointer, key.as_ptr(), 1) };
        ensure!(status == 0, "ecCodes fails at {key:?}: {status}");
        Ok(())
    }
}

impl Drop for Handle<'_> {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.eccodes.delete)(self.pointer) };
    }
}
