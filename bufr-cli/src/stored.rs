//! The envelope of the JSON form.

pub use bufr_json::{AsText, StoredHeader, TEMPLATE_FORMAT as FORMAT_VERSION};
