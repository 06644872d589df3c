//! The findings of `bufr check`.

use bufr_check::Rule;
use bufr_frames::Error;
use bufr_runtime::Message;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::input::{Consumer, Damage, Input, Place};
use crate::tables::Tables;

/// Checks the messages that it is fed.
#[pyclass(module = "bufr._native")]
pub struct Checker {
    checker: bufr_check::Checker,
    findings: Vec<Finding>,
}

/// The fields of `bufr.Finding`, but for the file.
#[derive(IntoPyObject)]
struct Finding {
    message: u64,
    offset: u64,
    subset: Option<usize>,
    rule: &'static str,
    severity: String,
    descriptor: Option<String>,
    count: u64,
    text: String,
}

impl Consumer for Checker {
    fn start_file(&mut self) {
        self.checker.forget_embedded_tables();
    }

    fn learn_tables(&mut self, message: &Message<'_>) {
        self.checker.check(message);
    }

    fn push(&mut self, message: &Message<'_>, place: Place) -> Result<(), Error> {
        let convert = |finding: bufr_check::Finding| Finding {
            message: place.number,
            offset: place.offset,
            subset: finding.subset().map(|index| index + 1),
            rule: finding.rule().name(),
            severity: finding.severity().to_string(),
            descriptor: finding.descriptor().map(|descriptor| descriptor.to_string()),
            count: finding.count(),
            text: finding.text().to_owned(),
        };
        self.findings.extend(self.checker.check(message).into_iter().map(convert));
        Ok(())
    }
}

#[pymethods]
impl Checker {
    #[new]
    fn new(tables: &Tables, ignore: Vec<String>) -> PyResult<Self> {
        let rules = ignore.iter().map(|name| rule_named(name)).collect::<PyResult<Vec<_>>>()?;
        let checker = bufr_check::Checker::with_decoder(tables.decoder()).ignoring(rules);
        Ok(Self { checker, findings: Vec::new() })
    }

    fn feed(&mut self, py: Python<'_>, input: &mut Input) -> PyResult<Option<Damage>> {
        input.feed(py, self)
    }

    fn take(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.findings)
    }

    #[staticmethod]
    fn severity_of(rule: &str) -> PyResult<String> {
        Ok(rule_named(rule)?.severity().to_string())
    }
}

fn rule_named(name: &str) -> PyResult<Rule> {
    name.parse().map_err(|_| {
        let names: Vec<_> = Rule::ALL.iter().map(|rule| rule.name()).collect();
        PyValueError::new_err(format!("there is no rule `{name}`; they are {}", names.join(", ")))
    })
}
