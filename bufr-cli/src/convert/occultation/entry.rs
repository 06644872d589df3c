//! What reading occultations comes across. It can be recorded later, and on another thread.

use bufr_formats::{Effect, Tally};

use crate::convert::account::Account;

/// `P` is a profile, or what has been made of one.
pub enum Entry<P> {
    Profile {
        profile: P,
        tally: Tally,
        place: String,
    },
    /// A file, a message or a profile cannot be read.
    Fault {
        what: &'static str,
        place: String,
        error: String,
    },
    Empty {
        file: String,
    },
    /// The file was read as the other half of an earlier one.
    Joined {
        file: String,
    },
}

impl<P> Entry<P> {
    pub fn map<T>(self, convert: impl FnOnce(P, &mut Tally) -> T) -> Entry<T> {
        match self {
            Self::Profile { profile, mut tally, place } => {
                Entry::Profile { profile: convert(profile, &mut tally), tally, place }
            }
            Self::Fault { what, place, error } => Entry::Fault { what, place, error },
            Self::Empty { file } => Entry::Empty { file },
            Self::Joined { file } => Entry::Joined { file },
        }
    }

    /// Adds to the account, and returns the profile with its place if there is one.
    pub fn record(self, account: &mut Account) -> Option<(P, String)> {
        match self {
            Self::Profile { profile, tally, place } => {
                account.has_read();
                record_tally(&tally, &place, account);
                return Some((profile, place));
            }
            Self::Fault { what, place, error } => account.error(what, place, error),
            Self::Empty { file } => {
                let words = format_args!("{file}: there is no profile in it");
                account.record(Effect::Warning, "empty file", words);
            }
            Self::Joined { file } => {
                account.diagnose(format_args!("{file}: read with its other half"));
            }
        }
        None
    }
}

/// Warnings are also told of, with their place.
fn record_tally(tally: &Tally, place: &str, account: &mut Account) {
    for (effect, count, cause) in tally.iter() {
        let is_grave = effect >= Effect::Warning;
        if is_grave {
            account.record(effect, cause, format_args!("{place}: {cause}"));
        }
        account.tally.add(effect, count - usize::from(is_grave), cause);
    }
}
