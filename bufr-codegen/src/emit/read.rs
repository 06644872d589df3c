//! Reading uncompressed data: one bounds check a run, and several fields a load.

use bufr_runtime::__private::WORD_BITS;
use bufr_runtime::Count;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{number, part, place};
use crate::model::{Binding, Record, Role};

/// The statements that read `record` from `input` into `item`.
pub fn statements(record: &Record) -> TokenStream {
    let mut reading = Reading::default();
    for (index, member) in record.members.iter().enumerate() {
        match (&member.binding, member.fixed_bits()) {
            (Some(binding), _) => reading.bound(index, &member.role, binding),
            (None, Some(bits)) => reading.run_bits += bits,
            (None, None) => {
                let index = number(index);
                reading.after_run(quote!(input.skip(&parts[#index..=#index])?;));
            }
        }
    }
    reading.after_run(quote!());
    reading.done
}

#[derive(Default)]
struct Reading {
    done: TokenStream,
    /// The statements of the open run, and its size so far.
    run: TokenStream,
    run_bits: usize,
    /// The bits of the run that the latest word holds.
    word: std::ops::Range<usize>,
}

impl Reading {
    fn bound(&mut self, index: usize, role: &Role, binding: &Binding) {
        let (field, part, span) = (place(&quote!(item), binding), part(index), binding.span);
        match role {
            Role::Value { encoding, .. } if encoding.is_text() => {
                let len = number(encoding.width_bits() / 8);
                self.after_run(quote_spanned!(span=> input.text::<#len>(&mut #field, #part)?;));
            }
            Role::Value { encoding, .. } => {
                let offset = self.take(encoding.width_bits());
                self.run.extend(match binding.is_exact {
                    true => quote!(#field = word.cut(#offset);),
                    false => quote_spanned!(span=> #field = word.convert(#offset, #part)?;),
                });
            }
            Role::Group => {
                let ty = &binding.ty;
                self.after_run(quote_spanned!(span=> input.group::<#ty>(&mut #field, #part)?;));
            }
            Role::Replication { count, length, body } => {
                let count = match (count, length) {
                    (_, Some(length)) => quote!((#length) as u64),
                    (Count::Fixed(count), None) => number(*count),
                    _ => {
                        let (offset, width) =
                            (self.take(count.width_bits().into()), number(count.width_bits()));
                        quote!(word.raw(#offset, #width))
                    }
                };
                let packer = body.packer();
                self.after_run(
                    quote_spanned!(span=> input.items::<#packer>(&mut #field, #count, #part)?;),
                );
            }
            Role::Bitmap(_) => {}
        }
    }

    /// Adds a field to the run, loads a word if the latest lacks it, and returns its offset there.
    fn take(&mut self, width_bits: usize) -> TokenStream {
        let start = self.run_bits;
        self.run_bits += width_bits;
        if self.run_bits > self.word.end {
            let (offset, room) = (number(start), WORD_BITS as usize - start % 8);
            self.word = start..start + room.max(width_bits);
            self.run.extend(match width_bits > room {
                true => quote!(let word = run.wide_word(#offset);),
                false => quote!(let word = run.word(#offset);),
            });
        }
        number(start - self.word.start)
    }

    fn after_run(&mut self, statement: TokenStream) {
        let (run, bits) = (std::mem::take(&mut self.run), number(self.run_bits));
        if !run.is_empty() {
            self.done.extend(quote!(let run = input.run(#bits)?; #run));
        } else if self.run_bits > 0 {
            self.done.extend(quote!(input.run(#bits)?;));
        }
        (self.run_bits, self.word) = (0, 0..0);
        self.done.extend(statement);
    }
}
