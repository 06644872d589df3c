//! Resolving CREX's descriptors: its own Table D, its replications and its operators.

use bufr_runtime::Descriptor as BufrDescriptor;
use bufr_tables::crex::{self, Descriptor};
use bufr_tables::{ElementKind, Limits, Tables};

use super::error::ErrorKind;
use super::form::{Form, table_format};
use super::header::Header;
use super::tree::{COUNT, Count, Part, Tree};
use super::units::{CELSIUS, Conversion};

/// The figures of Common Code Table C-6 for Celsius. The example in CREX's Table C uses 040, which
/// is really the weber.
const CELSIUS_FIGURES: [u16; 3] = [40, 60, 350];

/// A fault, and the place in the list of the descriptor that led to it.
pub(super) struct Fault {
    pub kind: ErrorKind,
    pub index: usize,
}

pub(super) fn resolve(header: &Header, descriptors: &[Descriptor]) -> Result<Tree<Form>, Fault> {
    let mut resolver = Resolver {
        tables: header.tables(),
        version: header.table_version,
        tree: Tree::new(),
        waiting: Vec::new(),
        depth: 0,
        visited: 0,
        index: 0,
    };
    match resolver.closed_list(descriptors, Some(0)) {
        Ok(parts) => Ok(Tree { parts, ..resolver.tree }),
        Err(kind) => Err(Fault { kind, index: resolver.index }),
    }
}

struct Resolver {
    tables: Tables,
    version: u8,
    tree: Tree<Form>,
    /// The operators that wait for the next element.
    waiting: Vec<Descriptor>,
    depth: usize,
    visited: usize,
    /// The place in the caller's list, for errors.
    index: usize,
}

impl Resolver {
    /// A list that leaves no operator waiting.
    fn closed_list(
        &mut self,
        list: &[Descriptor],
        start: Option<usize>,
    ) -> Result<Vec<Part>, ErrorKind> {
        let parts = self.list(list, start)?;
        self.refuse_waiting()?;
        Ok(parts)
    }

    fn refuse_waiting(&self) -> Result<(), ErrorKind> {
        self.waiting.last().map_or(Ok(()), |&operator| Err(ErrorKind::StrayOperator(operator)))
    }

    /// `start` is where `list` begins in the caller's list, unless it comes from a sequence.
    fn list(&mut self, list: &[Descriptor], start: Option<usize>) -> Result<Vec<Part>, ErrorKind> {
        let limits = Limits::default();
        if self.depth > limits.max_depth {
            return Err(ErrorKind::Limit { limit: limits.max_depth, what: "levels of nesting" });
        }
        self.depth += 1;
        let mut parts = Vec::new();
        let mut next = 0;
        while let Some(&descriptor) = list.get(next) {
            self.index = start.map_or(self.index, |start| start + next);
            next += 1;
            self.visited += 1;
            if self.visited > limits.max_descriptors {
                return Err(ErrorKind::Limit {
                    limit: limits.max_descriptors,
                    what: "descriptors",
                });
            }
            parts.push(match descriptor {
                Descriptor::Element(element) => self.element(element)?,
                Descriptor::Sequence(sequence) => self.sequence(sequence)?,
                Descriptor::Replication { span, count } => {
                    let rest = &list[next..];
                    let short =
                        ErrorKind::ShortReplication { replication: descriptor, found: rest.len() };
                    let body = rest.get(..span.into()).ok_or(short)?;
                    let body_start = start.map(|start| start + next);
                    next += body.len();
                    self.replication(count, body, body_start)?
                }
                Descriptor::Text(len) | Descriptor::NationalText(len) => self.inserted_text(len)?,
                Descriptor::Bracket(operator) => Part::Bracket(operator),
                operator => {
                    self.waiting.push(operator);
                    continue;
                }
            });
        }
        self.depth -= 1;
        Ok(parts)
    }

    fn sequence(&mut self, descriptor: BufrDescriptor) -> Result<Part, ErrorKind> {
        let members = match crex::sequence(descriptor, self.version) {
            Some(sequence) => self.list(&sequence.members, None)?,
            None => {
                let unknown = ErrorKind::UnknownDescriptor(Descriptor::Sequence(descriptor));
                self.list(&borrowed(descriptor, &self.tables).ok_or(unknown)?, None)?
            }
        };
        Ok(Part::Sequence { descriptor, members })
    }

    fn replication(
        &mut self,
        count: u16,
        body: &[Descriptor],
        start: Option<usize>,
    ) -> Result<Part, ErrorKind> {
        self.refuse_waiting()?;
        let count = match count {
            0 => Count::Delayed {
                site: self.tree.add(COUNT, self.tables.element(COUNT), Form::count()),
            },
            _ => Count::Fixed(count),
        };
        let sites_before = self.tree.sites.len();
        let body = self.closed_list(body, start)?;
        if self.tree.sites.len() == sites_before {
            return Err(ErrorKind::EmptyReplication);
        }
        Ok(Part::Replication { count, body })
    }

    fn inserted_text(&mut self, len: u16) -> Result<Part, ErrorKind> {
        self.refuse_waiting()?;
        let operator = BufrDescriptor::new(2, 5, len.try_into().unwrap_or(u8::MAX));
        Ok(Part::Value { site: self.tree.add(operator, None, Form::text(len.into())) })
    }

    fn element(&mut self, descriptor: BufrDescriptor) -> Result<Part, ErrorKind> {
        let name = Descriptor::Element(descriptor);
        let element = self.tables.element(descriptor).filter(|_| descriptor.x() != 31);
        let element = element.ok_or(ErrorKind::UnknownDescriptor(name))?;
        let columns = crex::element(descriptor, self.version);
        let mut width = columns.as_ref().map(|columns| columns.width_chars);
        let mut scale = columns.as_ref().map_or(element.scale, |columns| columns.scale);
        let own_unit = columns.and_then(|columns| columns.unit.clone());
        let mut unit = own_unit.unwrap_or_else(|| element.unit.clone());
        let limits = table_format(&element).filter(|_| self.waiting.is_empty());

        let is_quantity = element.kind == ElementKind::Number;
        for operator in std::mem::take(&mut self.waiting) {
            match operator {
                Descriptor::Width(new) => width = Some(new),
                Descriptor::Scale(new) if is_quantity || new == 0 => scale = new,
                Descriptor::Unit(figure) if is_quantity => unit = unit_of(figure, &element.unit)?,
                _ => return Err(ErrorKind::StrayOperator(operator)),
            }
        }
        let form = Form {
            kind: element.kind,
            width: width.ok_or(ErrorKind::NoWidth(name))?.into(),
            scale,
            to_bufr: Conversion::to_bufr(&unit, &element),
            unit,
            limits,
        };
        Ok(Part::Value { site: self.tree.add(descriptor, Some(element), form) })
    }
}

/// The unit that `C07` gives an element whose unit in BUFR is `bufr_unit`.
fn unit_of(figure: u16, bufr_unit: &str) -> Result<String, ErrorKind> {
    if CELSIUS_FIGURES.contains(&figure) && matches!(bufr_unit, "K" | CELSIUS) {
        return Ok(CELSIUS.to_owned());
    }
    let unit = crex::unit(figure).ok_or(ErrorKind::UnknownDescriptor(Descriptor::Unit(figure)))?;
    Ok(unit.into_owned())
}

/// BUFR's sequence in CREX's descriptors. Producers use sequences that CREX's Table D lacks, and so
/// does that table itself. A sequence with operators has no single reading, and gives `None`.
fn borrowed(sequence: BufrDescriptor, tables: &Tables) -> Option<Vec<Descriptor>> {
    let members = &tables.sequence(sequence)?.members;
    let is_count =
        |member: &BufrDescriptor| matches!((member.f(), member.x(), member.y()), (0, 31, 0..=2));
    let mut borrowed = Vec::new();
    for (index, &member) in members.iter().enumerate() {
        let follows_delayed =
            index > 0 && members[index - 1].f() == 1 && members[index - 1].y() == 0;
        borrowed.push(match member.f() {
            0 if follows_delayed && is_count(&member) => continue,
            0 => Descriptor::Element(member),
            1 => {
                let body = members.iter().skip(index + if member.y() == 0 { 2 } else { 1 });
                let counts = body.take(member.x().into()).filter(|it| is_count(it)).count();
                Descriptor::Replication {
                    span: member.x() - counts as u8,
                    count: member.y().into(),
                }
            }
            2 => return None,
            _ => Descriptor::Sequence(member),
        });
    }
    Some(borrowed)
}
