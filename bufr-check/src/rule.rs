//! The rules, with their names and severities.

use std::fmt::{self, Display};
use std::str::FromStr;

/// How much a broken rule matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Something irregular that reading tolerates, or a value outside its nominal range.
    Warning,
    /// The message cannot be read, or breaks a requirement of its specification.
    Error,
}

impl Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// Declares each rule once, so that its name, severity and description cannot drift apart.
macro_rules! rules {
    ($($rule:ident, $name:literal, $severity:ident, $description:literal;)*) => {
        /// Something that a message should not do. Its [name](Self::name) never changes.
        ///
        /// ```
        /// use bufr_check::{Rule, Severity};
        ///
        /// let rule: Rule = "level-order".parse()?;
        /// assert_eq!((rule, rule.severity()), (Rule::LevelOrder, Severity::Error));
        /// # Ok::<(), bufr_check::ParseRuleError>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = concat!($description, " (`", $name, "`)")] $rule,)*
        }

        impl Rule {
            /// Every rule: first those for any message, then those for particular templates.
            pub const ALL: &[Self] = &[$(Self::$rule),*];

            /// The name, in lower case with hyphens.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$rule => $name,)* }
            }

            /// How much it matters when the rule is broken.
            pub const fn severity(self) -> Severity {
                match self { $(Self::$rule => Severity::$severity,)* }
            }

            /// One sentence that says when the rule is broken.
            pub const fn description(self) -> &'static str {
                match self { $(Self::$rule => $description,)* }
            }
        }
    };
}

rules! {
    UnreadableFile, "unreadable-file", Error, "A file cannot be read, or holds no message.";
    EmptyFile, "empty-file", Warning, "A file has nothing in it.";
    DamagedMessage, "damaged-message", Error, "A message is cut short, or its sections do not fit.";
    BadDescriptors, "bad-descriptors", Error, "A descriptor is unknown, or the list is invalid.";
    BadData, "bad-data", Error, "The data does not fit the descriptors.";

    OddLength, "odd-length", Warning, "A section has an odd length before edition 4.";
    ReservedBits, "reserved-bits", Warning, "A section has reserved bits set.";
    StrayOctets, "stray-octets", Warning, "There are octets between Sections 4 and 5.";
    HeaderTime, "header-time", Warning, "The time in Section 1 is not in the calendar.";
    NoSubsets, "no-subsets", Warning, "The message has no subsets.";
    NoDescriptors, "no-descriptors", Warning, "Section 3 has no descriptors.";
    BorrowedTables, "borrowed-tables", Warning, "Other tables had to stand in for the stated ones.";
    BadTableEntry, "bad-table-entry", Warning, "An entry of the embedded tables cannot be read.";
    OperatorUse, "operator-use", Warning, "An operator is used against the regulations.";
    OperatorEdition, "operator-edition", Warning, "An operator is newer than the message's edition.";
    LoneCount, "lone-count", Warning, "A replication count stands outside any replication.";
    SpareData, "spare-data", Warning, "Section 4 goes on after its last value.";
    UntiedQuality, "untied-quality", Warning, "Quality values have no bitmap that fits them.";
    BareReferences, "bare-references", Warning, "Compressed new references lack their increment width.";
    NonAsciiText, "non-ascii-text", Warning, "Text has characters that CCITT IA5 (ASCII) lacks.";
    OtherIrregularity, "other-irregularity", Warning, "Reading tolerated something that no other rule covers.";

    Category, "category", Error, "GNSS data has the wrong category in edition 4.";
    OldCategory, "old-category", Warning, "GNSS data has another category before edition 4.";
    Subcategory, "subcategory", Error, "GNSS data has the wrong international sub-category.";
    NotObserved, "not-observed", Warning, "GNSS data is not marked as observed.";
    MissingTime, "missing-time", Error, "GNSS data lacks a part of its date or time.";
    ImpossibleTime, "impossible-time", Error, "The time of GNSS data is not in the calendar.";
    TimeMismatch, "time-mismatch", Warning, "The time in Section 1 is not that of the GNSS data.";
    ImpossibleValue, "impossible-value", Error, "GNSS data has an impossible position, angle, second or percentage.";
    NominalRange, "nominal-range", Warning, "GNSS data has a value outside its nominal range.";

    OneOccultation, "one-occultation", Warning, "A message has several occultations, or is compressed.";
    SummaryFlag, "summary-flag", Error, "An occultation's quality bit 1 disagrees with bits 4 to 7 and 14.";
    LevelOrder, "level-order", Error, "An occultation's levels are not in order of increasing altitude.";
    CorrectedAngle, "corrected-angle", Warning, "A level of an occultation has no corrected bending angle.";
    ErrorQualifier, "error-qualifier", Warning, "0 08 023 does not enclose an occultation's error estimates.";

    Compression, "compression", Warning, "Several ground observations are uncompressed, or one is compressed.";
    ObservationCount, "observation-count", Warning, "A message has over 500 ground observations.";
    MissingStation, "missing-station", Error, "A ground observation has no station name.";
    StationName, "station-name", Warning, "A ground station's name is not SITE-CENTRE.";
    ZenithFirst, "zenith-first", Error, "The first path delay is not that at the zenith.";
    ZenithDirection, "zenith-direction", Warning, "The zenith delay has a satellite or an azimuth.";
    GradientOrder, "gradient-order", Error, "The gradients are not north-south and then east-west.";
}

impl Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Rule {
    type Err = ParseRuleError;

    fn from_str(name: &str) -> Result<Self, ParseRuleError> {
        let rule = Self::ALL.iter().find(|rule| rule.name() == name);
        rule.copied().ok_or_else(|| ParseRuleError { name: name.to_owned() })
    }
}

/// Text that is not the name of a [`Rule`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseRuleError {
    name: String,
}

impl Display for ParseRuleError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = Rule::ALL.iter().map(|rule| rule.name()).collect();
        write!(out, "there is no rule `{}`; the rules are {}", self.name, names.join(", "))
    }
}

impl std::error::Error for ParseRuleError {}
