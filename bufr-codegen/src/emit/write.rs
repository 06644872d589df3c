//! Writing uncompressed data: several fields a store.

use bufr_runtime::__private::WORD_BITS;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::{number, part, place};
use crate::model::{Binding, Record, Role};

/// The statements that write `item` to `output`. The replications whose parts are in `streamed`
/// take their items from the iterators in the tuple `streams`.
pub fn statements(rt: &Ident, record: &Record, streamed: &[usize]) -> TokenStream {
    let mut writing = Writing { rt, done: quote!(), word: quote!(), word_bits: 0 };
    for (index, member) in record.members.iter().enumerate() {
        match (&member.role, &member.binding) {
            (role, Some(binding)) => {
                let stream = streamed.iter().position(|&part| part == index);
                writing.bound(index, role, binding, stream);
            }
            (Role::Value { encoding, default }, None) if !encoding.is_text() => {
                let raw = number(default.unwrap_or(encoding.format().all_ones()));
                let width = number(encoding.width_bits());
                writing.merge(encoding.width_bits(), quote!(.raw(#raw, #width)));
            }
            (Role::Bitmap(_), None) => {}
            (_, None) => {
                let index = number(index);
                writing.after_word(quote!(output.fill(&parts[#index..=#index]);));
            }
        }
    }
    writing.after_word(quote!());
    writing.done
}

struct Writing<'a> {
    rt: &'a Ident,
    done: TokenStream,
    /// The calls that build the open word, and its size so far.
    word: TokenStream,
    word_bits: usize,
}

impl Writing<'_> {
    fn bound(&mut self, index: usize, role: &Role, binding: &Binding, stream: Option<usize>) {
        let (field, part, span) = (place(&quote!(item), binding), part(index), binding.span);
        match role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                let len = number(encoding.width_bits() / 8);
                self.after_word(quote_spanned!(span=> output.text::<#len>(&#field, #part)?;));
            }
            Role::Value { encoding, .. } if binding.is_exact => {
                self.merge(encoding.width_bits(), quote!(.and(#field)));
            }
            Role::Value { encoding, .. } => {
                self.merge(encoding.width_bits(), quote_spanned!(span=> .convert(&#field, #part)?));
            }
            Role::Group => {
                let ty = &binding.ty;
                self.after_word(quote_spanned!(span=> output.group::<#ty>(&#field, #part)?;));
            }
            Role::Replication { count, body, .. } => {
                let (rt, packer) = (self.rt, body.packer());
                let (len, items) = match stream.map(number) {
                    Some(stream) => (
                        quote!(streams.#stream.len()),
                        quote!(output.stream::<#packer>(streams.#stream, #part)?;),
                    ),
                    None => (
                        quote_spanned!(span=> #rt::Items::count(&#field)),
                        quote_spanned!(span=> output.items::<#packer>(&#field, #part)?;),
                    ),
                };
                self.merge(count.width_bits().into(), quote!(.count(#len, #part)?));
                self.after_word(items);
            }
            Role::Bitmap(_) => {}
        }
    }

    fn merge(&mut self, width_bits: usize, call: TokenStream) {
        if self.word_bits + width_bits > WORD_BITS as usize {
            self.after_word(quote!());
        }
        self.word_bits += width_bits;
        self.word.extend(call);
    }

    fn after_word(&mut self, statement: TokenStream) {
        let (rt, word) = (self.rt, std::mem::take(&mut self.word));
        if self.word_bits > 0 {
            self.done.extend(quote!(output.word(#rt::Merged::EMPTY #word);));
        } else if !word.is_empty() {
            self.done.extend(quote!(#rt::Merged::EMPTY #word;));
        }
        self.word_bits = 0;
        self.done.extend(statement);
    }
}
