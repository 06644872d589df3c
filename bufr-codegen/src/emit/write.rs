//! Writing: uncompressed with several fields a store, or else field by field.

use bufr_runtime::__private::WORD_BITS;
use bufr_runtime::Encoding;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::read_fields::field_method;
use super::{Emitter, field, field_of, len_octets, number, part, passed_over};
use crate::model::{Binding, Body, Conversion, Member, Record, Role};

impl Emitter {
    /// The statements that write `item` to `output` uncompressed. The replications whose parts are
    /// in `streamed` take their items from the iterators in the tuple `streams`.
    pub(super) fn write(&self, record: &Record, streamed: &[usize]) -> TokenStream {
        let rt = &self.rt;
        let tests = record.guards.iter().flat_map(|guard| self.tests_of(guard));
        let guards = tests.map(|(test, name)| quote!(#rt::require_place(#test, &#name)?;));
        let statements = self.write_members(record.written(), streamed);
        quote!(#(#guards)* #statements)
    }

    fn write_members(&self, members: &[Member], streamed: &[usize]) -> TokenStream {
        let mut writer = WordWriter { emitter: self, done: quote!(), word: quote!(), word_bits: 0 };
        for (index, member) in members.iter().enumerate() {
            match (&member.role, &member.binding, &member.choice) {
                (Role::Value { encoding, .. }, _, Some(choice)) => {
                    writer.computed(*encoding, &self.raw_of_choice(choice), index);
                }
                (Role::Replication { body: Body::Searched(block), .. }, _, _) => {
                    let is_needed = self.has_any(block);
                    let part = part(index);
                    let statements = self.write_members(block, &[]);
                    writer.merge(1, quote!(.raw(u64::from(#is_needed), 1)));
                    writer.after_word(quote! {
                        if #is_needed {
                            let parts = (#part).body_parts();
                            #statements
                        }
                    });
                }
                (role, Some(binding), _) => {
                    let stream = streamed.iter().position(|&part| part == index);
                    writer.bound(index, role, binding, stream);
                }
                (Role::Value { encoding, default }, None, _) if !encoding.is_text() => {
                    let raw = number(default.unwrap_or(encoding.format().all_ones()));
                    let width = number(encoding.width_bits());
                    writer.merge(encoding.width_bits(), quote!(.raw(#raw, #width)));
                }
                (Role::Bitmap(_), None, _) => {}
                (_, None, _) => {
                    let parts = passed_over(members, index, index + 1);
                    writer.after_word(quote!(output.fill(#parts);));
                }
            }
        }
        writer.after_word(quote!());
        writer.done
    }

    /// The statements that write the item that `at` finds in each of `rows`, field by field.
    pub(super) fn write_fields(&self, record: &Record) -> TokenStream {
        let tests = record.guards.iter().flat_map(|guard| self.tests_of(guard));
        let require = |(test, name)| quote!(output.require_place(rows, at, |item| #test, &#name););
        let guards = tests.map(require);
        let statements = self.write_members_by_field(record.written());
        quote!(#(#guards)* #statements)
    }

    fn write_members_by_field(&self, members: &[Member]) -> TokenStream {
        let mut statements = TokenStream::new();
        let fill = |start: usize, end: usize| {
            let parts = (start < end).then(|| passed_over(members, start, end))?;
            Some(quote!(output.fill(#parts);))
        };
        // The first part that has not been written.
        let mut next = 0;
        for (index, member) in members.iter().enumerate().filter(|(_, it)| !it.is_skipped()) {
            statements.extend(fill(next, index));
            statements.extend(self.write_field(member, &part(index)));
            next = index + 1;
        }
        statements.extend(fill(next, members.len()));
        statements
    }

    fn write_field(&self, member: &Member, part: &TokenStream) -> Option<TokenStream> {
        if let Some(choice) = &member.choice {
            let raw = self.raw_of_choice(choice);
            return Some(quote!(output.value(rows, #part, at, |item, format| #raw);));
        }
        if let Role::Replication { body: Body::Searched(block), .. } = &member.role {
            let is_needed = self.has_any(block);
            let statements = self.write_members_by_field(block);
            return Some(quote! {
                if output.optional_block(rows, #part, at, |item| #is_needed) {
                    let parts = (#part).body_parts();
                    #statements
                }
            });
        }
        let binding = member.binding.as_ref()?;
        let is_number = match member.role {
            Role::Value { encoding: Encoding::Marker { .. }, .. } => false,
            Role::Value { encoding, .. } => !encoding.is_text(),
            _ => false,
        };
        if is_number {
            let raw = self.raw_of(binding);
            return Some(quote_spanned! {binding.span=>
                output.value(rows, #part, at, |item, format| #raw);
            });
        }
        let method = field_method(&member.role, binding);
        let field = field_of(&quote!(at(row)), binding);
        Some(quote_spanned!(binding.span=> output.#method(rows, #part, move |row| &#field);))
    }
}

/// Gathers the statements that merge fields into one word after another.
struct WordWriter<'a> {
    emitter: &'a Emitter,
    done: TokenStream,
    /// The calls that build the open word, and its size so far.
    word: TokenStream,
    word_bits: usize,
}

impl WordWriter<'_> {
    fn bound(&mut self, index: usize, role: &Role, binding: &Binding, stream: Option<usize>) {
        let field = field(binding);
        let part = part(index);
        let span = binding.span;
        match role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                let len = len_octets(*encoding);
                self.after_word(quote_spanned!(span=> output.text::<#len>(&#field, #part)?;));
            }
            Role::Value { encoding, .. } => match binding.conversion {
                Conversion::Exact => self.merge(encoding.width_bits(), quote!(.and(#field))),
                Conversion::Checked => {
                    let call = quote_spanned!(span=> .convert(&#field, #part)?);
                    self.merge(encoding.width_bits(), call);
                }
                Conversion::Time(_) => {
                    self.computed(*encoding, &self.emitter.raw_of(binding), index)
                }
            },
            Role::Group => {
                let ty = &binding.ty;
                self.after_word(quote_spanned!(span=> output.group::<#ty>(&#field, #part)?;));
            }
            Role::Replication { count, body, .. } => {
                let rt = &self.emitter.rt;
                let packer = body.packer();
                let stream = stream.map(number);
                let len = match &stream {
                    Some(stream) => quote!(streams.#stream.len()),
                    None => quote_spanned!(span=> #rt::Items::count(&#field)),
                };
                self.merge(count.width_bits().into(), quote!(.count(#len, #part)?));
                self.after_word(match &stream {
                    Some(stream) => quote!(output.stream::<#packer>(streams.#stream, #part)?;),
                    None => quote_spanned!(span=> output.items::<#packer>(&#field, #part)?;),
                });
            }
            Role::Bitmap(_) | Role::Gap { .. } => {}
        }
    }

    /// Adds a number whose raw value is the expression `raw`, which may use `format`.
    fn computed(&mut self, encoding: Encoding, raw: &TokenStream, index: usize) {
        let part = part(index);
        let width = number(encoding.width_bits());
        self.merge(encoding.width_bits(), quote!(.raw((#part).raw_with(|format| #raw)?, #width)));
    }

    fn merge(&mut self, width_bits: usize, call: TokenStream) {
        if self.word_bits + width_bits > WORD_BITS as usize {
            self.after_word(quote!());
        }
        self.word_bits += width_bits;
        self.word.extend(call);
    }

    /// Writes the open word, and adds `statement` after it.
    fn after_word(&mut self, statement: TokenStream) {
        let rt = &self.emitter.rt;
        let word = std::mem::take(&mut self.word);
        if self.word_bits > 0 {
            self.done.extend(quote!(output.word(#rt::Merged::EMPTY #word);));
        } else if !word.is_empty() {
            // A fixed count takes no bits, but is still checked.
            self.done.extend(quote!(#rt::Merged::EMPTY #word;));
        }
        self.word_bits = 0;
        self.done.extend(statement);
    }
}
