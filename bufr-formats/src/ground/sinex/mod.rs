//! SINEX_TRO, versions 0.01 to 2.00.
//!
//! The specification was not available. The layout follows real products of CODE, EUREF and the
//! Nevada Geodetic Laboratory, and the output of the programs Bernese and Ginan.

mod columns;
mod description;
mod product;
mod site_id;
mod sites;
mod solution;
mod units;

use std::io::Read;
use std::iter::Peekable;

use super::error::ReadError;
use super::{draft, identifier};
use crate::cost::{Block, Station};
use crate::text::Lines;
use product::Product;

/// Reads the products of an input, of which there are several if files were joined.
pub(super) struct Reader<R: Read> {
    lines: Peekable<Lines<R>>,
    blocks: std::vec::IntoIter<Block>,
    has_failed: bool,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Self {
        let lines = Lines::new(input).peekable();
        Self { lines, blocks: Vec::new().into_iter(), has_failed: false }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Block, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.blocks.len() == 0 && !self.has_failed && self.lines.peek().is_some() {
            match Product::read(&mut self.lines) {
                Ok(product) => self.blocks = blocks(product).into_iter(),
                Err(error) => {
                    self.has_failed = true;
                    return Some(Err(error));
                }
            }
        }
        self.blocks.next().map(Ok)
    }
}

/// A block for each station, after one with the findings that concern them all.
fn blocks(mut product: Product) -> Vec<Block> {
    let mut findings = std::mem::take(&mut product.findings);
    let Some(common) = description::common_header(&product, &mut findings) else {
        return vec![Block { station: None, findings }];
    };
    let samples = solution::read(&product, &mut findings);
    let sites = sites::read(&product, &mut findings);
    let mut blocks = vec![Block { station: None, findings }];
    for (id, samples) in samples {
        let mut station = Station { id, samples, ..common.clone() };
        let mut findings = Vec::new();
        if let Some(site) = identifier::find(&sites, &station.id) {
            site.describe(&mut station, &mut findings);
        }
        blocks.push(draft::tidy(station, findings));
    }
    blocks
}
