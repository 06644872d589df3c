//! Making a message with ecCodes' C interface, as its manual does: start from a sample, set the
//! header, the counts and the descriptors, set each key, and pack.

#![allow(unsafe_code, reason = "calling the peer directly keeps a binding's cost out of its times")]

use std::ffi::{CStr, CString, OsStr, c_char, c_int, c_long, c_void};
use std::ptr::null_mut;

use anyhow::ensure;
use bufr_dynamic::{Datum, Decoded};
use bufr_runtime::{Descriptor, Message};
use libloading::Library;

const MISSING: f64 = -1e100;
const TYPE_STRING: c_int = 3;

type Pointer = *mut c_void;
type Key = *const c_char;

pub struct Peer {
    from_sample: unsafe extern "C" fn(Pointer, Key) -> Pointer,
    from_message: unsafe extern "C" fn(Pointer, *const u8, usize) -> Pointer,
    delete: unsafe extern "C" fn(Pointer) -> c_int,
    set_long: unsafe extern "C" fn(Pointer, Key, c_long) -> c_int,
    set_longs: unsafe extern "C" fn(Pointer, Key, *const c_long, usize) -> c_int,
    set_doubles: unsafe extern "C" fn(Pointer, Key, *const f64, usize) -> c_int,
    set_string: unsafe extern "C" fn(Pointer, Key, *const c_char, *mut usize) -> c_int,
    set_strings: unsafe extern "C" fn(Pointer, Key, *const *const c_char, usize) -> c_int,
    get_type: unsafe extern "C" fn(Pointer, Key, *mut c_int) -> c_int,
    get_size: unsafe extern "C" fn(Pointer, Key, *mut usize) -> c_int,
    get_doubles: unsafe extern "C" fn(Pointer, Key, *mut f64, *mut usize) -> c_int,
    get_strings: unsafe extern "C" fn(Pointer, Key, *mut *mut c_char, *mut usize) -> c_int,
    get_message: unsafe extern "C" fn(Pointer, *mut *const u8, *mut usize) -> c_int,
    new_keys: unsafe extern "C" fn(Pointer) -> Pointer,
    next_key: unsafe extern "C" fn(Pointer) -> c_int,
    key_name: unsafe extern "C" fn(Pointer) -> Key,
    delete_keys: unsafe extern "C" fn(Pointer) -> c_int,
    _library: Library,
}

impl Peer {
    pub fn load(path: &OsStr) -> anyhow::Result<Self> {
        // SAFETY: the types are those of eccodes.h, and the library lives as long as the pointers.
        unsafe {
            let library = Library::new(path)?;
            Ok(Self {
                from_sample: *library.get(b"codes_bufr_handle_new_from_samples")?,
                from_message: *library.get(b"codes_handle_new_from_message_copy")?,
                delete: *library.get(b"codes_handle_delete")?,
                set_long: *library.get(b"codes_set_long")?,
                set_longs: *library.get(b"codes_set_long_array")?,
                set_doubles: *library.get(b"codes_set_double_array")?,
                set_string: *library.get(b"codes_set_string")?,
                set_strings: *library.get(b"codes_set_string_array")?,
                get_type: *library.get(b"codes_get_native_type")?,
                get_size: *library.get(b"codes_get_size")?,
                get_doubles: *library.get(b"codes_get_double_array")?,
                get_strings: *library.get(b"codes_get_string_array")?,
                get_message: *library.get(b"codes_get_message")?,
                new_keys: *library.get(b"codes_bufr_data_section_keys_iterator_new")?,
                next_key: *library.get(b"codes_bufr_keys_iterator_next")?,
                key_name: *library.get(b"codes_bufr_keys_iterator_get_name")?,
                delete_keys: *library.get(b"codes_bufr_keys_iterator_delete")?,
                _library: library,
            })
        }
    }
}

enum Setting {
    Long(c_long),
    Longs(Vec<c_long>),
    Doubles(Vec<f64>),
    Strings(Vec<CString>),
}

/// The keys that make one message, in the order in which they are set.
pub struct Recipe(Vec<(CString, Setting)>);

impl Recipe {
    pub fn new(peer: &Peer, message: &Message<'_>, decoded: Decoded<'_>) -> anyhow::Result<Self> {
        let mut settings = structure(message, decoded);
        let original = Handle::unpack(peer, message.as_bytes())?;
        for key in original.data_keys() {
            // Counts and bitmaps are part of the structure, and can only be read.
            let name = key.to_string_lossy();
            if !name.ends_with("ReplicationFactor") && !name.ends_with("dataPresentIndicator") {
                settings.extend(original.unless_missing(&key).map(|values| (key, values)));
            }
        }
        settings.push((c"pack".into(), Setting::Long(1)));
        Ok(Self(settings))
    }

    /// Makes the message, and shows it to `inspect`.
    pub fn make<T>(&self, peer: &Peer, inspect: impl FnOnce(&[u8]) -> T) -> anyhow::Result<T> {
        // SAFETY: a null context is the default one.
        let handle =
            Handle::new(peer, unsafe { (peer.from_sample)(null_mut(), c"BUFR4".as_ptr()) })?;
        self.0.iter().try_for_each(|(key, setting)| handle.set(key, setting))?;
        let mut start = std::ptr::null();
        let mut len = 0;
        // SAFETY: the handle is live, and owns the message until it is dropped.
        unsafe {
            ensure!((peer.get_message)(handle.pointer, &raw mut start, &raw mut len) == 0);
            Ok(inspect(std::slice::from_raw_parts(start, len)))
        }
    }
}

/// The settings that choose the tables and lay out the data.
fn structure(message: &Message<'_>, decoded: Decoded<'_>) -> Vec<(CString, Setting)> {
    let header = message.header();
    let numbers = [
        (c"bufrHeaderCentre", header.centre.into()),
        (c"bufrHeaderSubCentre", header.sub_centre.into()),
        (c"masterTablesVersionNumber", header.master_version.into()),
        (c"localTablesVersionNumber", header.local_version.into()),
        (c"numberOfSubsets", message.subsets() as c_long),
        (c"compressedData", header.compressed.into()),
        (c"skipExtraKeyAttributes", 1),
    ];
    let mut settings = Vec::from(numbers.map(|(key, value)| (key.into(), Setting::Long(value))));

    let subsets = || decoded.subsets().take(if header.compressed { 1 } else { usize::MAX });
    let of_class_31 = |y: u8| -> Vec<c_long> {
        let values = subsets().flat_map(|subset| subset.values());
        let whole = |datum| match datum {
            Datum::Number(number) => number.mantissa() as c_long,
            _ => 0,
        };
        let wanted = values.filter(|value| value.descriptor() == Descriptor::new(0, 31, y));
        wanted.map(|value| whole(value.datum())).collect()
    };
    let references = subsets().flat_map(|subset| subset.new_references());
    let digits = |it: Descriptor| {
        100_000 * c_long::from(it.f()) + 1000 * c_long::from(it.x()) + c_long::from(it.y())
    };
    let lists = [
        (c"inputShortDelayedDescriptorReplicationFactor", of_class_31(0)),
        (c"inputDelayedDescriptorReplicationFactor", of_class_31(1)),
        (c"inputExtendedDelayedDescriptorReplicationFactor", of_class_31(2)),
        (c"inputDataPresentIndicator", of_class_31(31)),
        (c"inputOverriddenReferenceValues", references.map(|(_, it)| it as c_long).collect()),
        (c"unexpandedDescriptors", message.descriptors().map(digits).collect()),
    ];
    let given = lists.into_iter().filter(|(_, list)| !list.is_empty());
    settings.extend(given.map(|(key, list)| (key.into(), Setting::Longs(list))));
    settings
}

struct Handle<'a> {
    peer: &'a Peer,
    pointer: Pointer,
}

impl<'a> Handle<'a> {
    fn new(peer: &'a Peer, pointer: Pointer) -> anyhow::Result<Self> {
        ensure!(!pointer.is_null(), "ecCodes gives no handle");
        Ok(Self { peer, pointer })
    }

    fn unpack(peer: &'a Peer, message: &[u8]) -> anyhow::Result<Self> {
        // SAFETY: a null context is the default one, and the message is copied.
        let pointer = unsafe { (peer.from_message)(null_mut(), message.as_ptr(), message.len()) };
        let handle = Self::new(peer, pointer)?;
        handle.set(c"skipExtraKeyAttributes", &Setting::Long(1))?;
        handle.set(c"unpack", &Setting::Long(1))?;
        Ok(handle)
    }

    fn set(&self, key: &CStr, setting: &Setting) -> anyhow::Result<()> {
        let Self { peer, pointer } = *self;
        let name = key.as_ptr();
        // SAFETY: the handle is live, and each array has the length that ecCodes is told.
        let status = unsafe {
            match setting {
                Setting::Long(value) => (peer.set_long)(pointer, name, *value),
                Setting::Longs(all) => (peer.set_longs)(pointer, name, all.as_ptr(), all.len()),
                Setting::Doubles(all) => (peer.set_doubles)(pointer, name, all.as_ptr(), all.len()),
                Setting::Strings(all) if all.len() == 1 => {
                    (peer.set_string)(pointer, name, all[0].as_ptr(), &mut all[0].count_bytes())
                }
                Setting::Strings(all) => {
                    let starts: Vec<_> = all.iter().map(|text| text.as_ptr()).collect();
                    (peer.set_strings)(pointer, name, starts.as_ptr(), starts.len())
                }
            }
        };
        ensure!(status == 0, "ecCodes fails at {key:?}: {status}");
        Ok(())
    }

    fn data_keys(&self) -> Vec<CString> {
        let mut names = Vec::new();
        // SAFETY: the handle is live, and each name is copied before the iterator moves on.
        unsafe {
            let keys = (self.peer.new_keys)(self.pointer);
            while (self.peer.next_key)(keys) != 0 {
                names.push(CStr::from_ptr((self.peer.key_name)(keys)).to_owned());
            }
            (self.peer.delete_keys)(keys);
        }
        names.retain(|name| name.as_bytes().starts_with(b"#"));
        names
    }

    /// The values of `key`, unless all are missing, as they are in a new message.
    fn unless_missing(&self, key: &CStr) -> Option<Setting> {
        let Self { peer, pointer } = *self;
        let key = key.as_ptr();
        let mut kind = 0;
        let mut len = 0;
        // SAFETY: the handle is live, and each array has the length that ecCodes is told. The
        // strings that ecCodes allocates are copied and left to the end of the process.
        unsafe {
            (peer.get_type)(pointer, key, &raw mut kind);
            (peer.get_size)(pointer, key, &raw mut len);
            if kind != TYPE_STRING {
                let mut values = vec![MISSING; len];
                (peer.get_doubles)(pointer, key, values.as_mut_ptr(), &raw mut len);
                let is_given = values.iter().any(|&value| value != MISSING);
                return is_given.then_some(Setting::Doubles(values));
            }
            let mut starts = vec![null_mut(); len];
            (peer.get_strings)(pointer, key, starts.as_mut_ptr(), &raw mut len);
            let starts = starts.iter().filter(|start| !start.is_null());
            let texts: Vec<_> = starts.map(|&start| CStr::from_ptr(start).to_owned()).collect();
            let is_given = texts.iter().any(|text| text.as_bytes().iter().any(|&it| it != 0xff));
            is_given.then_some(Setting::Strings(texts))
        }
    }
}

impl Drop for Handle<'_> {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.peer.delete)(self.pointer) };
    }
}
