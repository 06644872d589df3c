//! Reading uncompressed data: one bounds check a run, and several fields a load.

use std::ops::Range;

use bufr_runtime::__private::WORD_BITS;
use bufr_runtime::{Count, Encoding};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{Emitter, field, len_octets, number, part, passed_over, search};
use crate::model::{Binding, Body, Conversion, Member, Peek, Record, Role};

impl Emitter {
    /// The statements that read `record` from `input` into `item`.
    pub(super) fn read(&self, record: &Record) -> TokenStream {
        let clear = self.clear(&quote!(item), &record.cleared);
        let variables = search::declarations(&record.members, &quote!(false), &quote!(true));
        let statements = RunReader::statements(self, &record.members);
        quote!(#clear #variables #statements)
    }
}

/// Gathers the statements of one run after another. A run is a stretch of fixed width.
struct RunReader<'a> {
    emitter: &'a Emitter,
    done: TokenStream,
    /// The statements of the open run, and its size so far.
    run: TokenStream,
    run_bits: usize,
    /// The bits of the run that the latest word holds.
    word: Range<usize>,
}

impl<'a> RunReader<'a> {
    fn statements(emitter: &'a Emitter, members: &[Member]) -> TokenStream {
        let mut reader = Self { emitter, done: quote!(), run: quote!(), run_bits: 0, word: 0..0 };
        for (index, member) in members.iter().enumerate() {
            match (member.is_skipped(), member.fixed_bits()) {
                (false, _) => reader.member(member, index),
                (true, Some(bits)) => reader.run_bits += bits,
                (true, None) => {
                    let parts = passed_over(members, index, index + 1);
                    reader.after_run(quote!(input.skip(#parts)?;));
                }
            }
        }
        reader.after_run(quote!());
        reader.done
    }

    fn member(&mut self, member: &Member, index: usize) {
        let part = part(index);
        match (&member.role, &member.binding) {
            (Role::Value { encoding, .. }, _) if encoding.is_text() => {
                self.text(member, *encoding, &part);
            }
            (Role::Value { encoding, .. }, _) => self.number(member, *encoding, &part),
            (Role::Replication { body: Body::Searched(body), .. }, _) => {
                let statements = Self::statements(self.emitter, body);
                self.after_run(quote! {
                    for _ in 0..input.passes(#part)? {
                        let parts = (#part).body_parts();
                        #statements
                    }
                });
            }
            (Role::Group, Some(binding @ Binding { ty, span, .. })) => {
                let field = field(binding);
                self.after_run(quote_spanned!(*span=> input.group::<#ty>(&mut #field, #part)?;));
            }
            (Role::Replication { count, length, body }, Some(binding)) => {
                let count = match length {
                    Some(length) => quote!((#length) as u64),
                    None => self.count(*count),
                };
                let field = field(binding);
                let packer = body.packer();
                self.after_run(quote_spanned! {binding.span=>
                    input.items::<#packer>(&mut #field, #count, #part)?;
                });
            }
            _ => {}
        }
    }

    fn count(&mut self, count: Count) -> TokenStream {
        if let Count::Fixed(count) = count {
            return number(count);
        }
        let offset = self.take(count.width_bits().into());
        let width = number(count.width_bits());
        quote!(word.raw(#offset, #width))
    }

    fn text(&mut self, member: &Member, encoding: Encoding, part: &TokenStream) {
        let len = len_octets(encoding);
        for peek in &member.peeks {
            let Peek::Take { search, binding, notes } = peek else { continue };
            let field = field(binding);
            let part = self.emitter.own_part(binding, encoding);
            let read =
                quote_spanned!(binding.span=> input.clone().text::<#len>(&mut #field, #part)?;);
            self.after_run(if_chosen(*search, notes, &read));
        }
        match &member.binding {
            Some(binding) => {
                let field = field(binding);
                self.after_run(
                    quote_spanned!(binding.span=> input.text::<#len>(&mut #field, #part)?;),
                );
            }
            None => self.run_bits += encoding.width_bits(),
        }
    }

    fn number(&mut self, member: &Member, encoding: Encoding, part: &TokenStream) {
        let offset = self.take(encoding.width_bits());
        let width = number(encoding.width_bits());
        let emitter = self.emitter;
        let assignment = |binding: &Binding, part: &TokenStream| {
            let rt = &emitter.rt;
            let field = field(binding);
            match binding.conversion {
                Conversion::Exact => quote!(#field = word.cut(#offset);),
                Conversion::Checked => {
                    quote_spanned!(binding.span=> #field = word.convert(#offset, #part)?;)
                }
                Conversion::Time(unit) => {
                    let unit = emitter.time_unit(unit);
                    quote_spanned! {binding.span=>
                        #rt::read_time(&mut #field, #unit, word.raw(#offset, #width), #part)?;
                    }
                }
            }
        };
        for peek in &member.peeks {
            self.run.extend(match peek {
                Peek::Test { note, raws } => {
                    let note = search::note(*note);
                    let raws = raws.iter().copied().map(number);
                    quote!(#note = ::core::matches!(word.raw(#offset, #width), #(#raws)|*);)
                }
                Peek::Take { search, binding, notes } => {
                    let read = assignment(binding, &emitter.own_part(binding, encoding));
                    if_chosen(*search, notes, &read)
                }
            });
        }
        self.run.extend(member.binding.as_ref().map(|binding| assignment(binding, part)));
    }

    /// Adds a field to the run, loads a word if the latest lacks it, and returns its offset there.
    fn take(&mut self, width_bits: usize) -> TokenStream {
        let start = self.run_bits;
        self.run_bits += width_bits;
        if self.run_bits > self.word.end {
            let offset = number(start);
            let room = WORD_BITS as usize - start % 8;
            self.word = start..start + room.max(width_bits);
            self.run.extend(match width_bits > room {
                true => quote!(let word = run.wide_word(#offset);),
                false => quote!(let word = run.word(#offset);),
            });
        }
        number(start - self.word.start)
    }

    /// Closes the open run, and adds `statement` after it.
    fn after_run(&mut self, statement: TokenStream) {
        let run = std::mem::take(&mut self.run);
        let bits = number(self.run_bits);
        if !run.is_empty() {
            self.done.extend(quote!(let run = input.run(#bits)?; #run));
        } else if self.run_bits > 0 {
            self.done.extend(quote!(input.run(#bits)?;));
        }
        self.run_bits = 0;
        self.word = 0..0;
        self.done.extend(statement);
    }
}

fn if_chosen(search: usize, notes: &[Vec<usize>], read: &TokenStream) -> TokenStream {
    let is_chosen = search::is_chosen(search, notes);
    let sought = search::sought(search);
    quote!(if #is_chosen { #sought = false; #read })
}
