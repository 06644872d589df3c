//! A column of texts.

/// Texts end to end in one buffer, as in Apache Arrow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Texts {
    pub(crate) characters: String,
    /// Where each row ends in `characters`.
    pub(crate) ends: Vec<usize>,
    pub(crate) present: Vec<bool>,
}

impl Texts {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The text in `row`, or `None` if it is null or beyond the end.
    #[inline]
    pub fn get(&self, row: usize) -> Option<&str> {
        if !*self.present.get(row)? {
            return None;
        }
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.characters[start..self.ends[row]])
    }

    /// Every row, as [`get`](Self::get) gives it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        (0..self.len()).map(|row| self.get(row))
    }

    #[inline]
    pub(crate) fn push(&mut self, text: Option<&str>, rows: usize) {
        for _ in 0..rows {
            self.characters.push_str(text.unwrap_or_default());
            self.ends.push(self.characters.len());
            self.present.push(text.is_some());
        }
    }
}

impl<T: AsRef<str>> FromIterator<Option<T>> for Texts {
    fn from_iter<I: IntoIterator<Item = Option<T>>>(rows: I) -> Self {
        let mut texts = Self::default();
        rows.into_iter().for_each(|text| texts.push(text.as_ref().map(T::as_ref), 1));
        texts
    }
}
