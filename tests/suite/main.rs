//! Tests of generated code.

mod properties;

use bufr_tests::agree::Subject;

macro_rules! subjects {
    ($($template:ty),*) => { &[$(Subject::of::<$template>()),*] };
}

const BUNDLED: &[Subject] = bufr_templates::for_each_template!(subjects);
