//! ecCodes as an independent decoder, through its Python package.

use std::path::Path;
use std::process::Command;

use crate::flat::{Flat, Value};

/// For each file, where ecCodes reads something other than the expected values.
pub fn disagreements(files: &[(&Path, &Flat)]) -> Vec<String> {
    let script = crate::root().join("tests/eccodes_values.py");
    let output = Command::new("python3")
        .arg(script)
        .args(files.iter().map(|(path, _)| path))
        .output()
        .expect("Python runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    assert_eq!(text.lines().count(), files.len());
    let fault = |((path, expected), line): (&(&Path, &Flat), &str)| {
        if let Some(refusal) = line.strip_prefix("! ") {
            return Some(format!("{}: {refusal}", path.display()));
        }
        let found: Vec<_> = line.split_whitespace().collect();
        let is_same = |index: &usize| {
            found
                .get(*index)
                .zip(expected.get(*index))
                .is_some_and(|(found, (_, value))| agrees(found, value))
        };
        let index = (0..found.len().max(expected.len())).find(|index| !is_same(index))?;
        Some(format!(
            "{}: value {index} is {:?}, not {:?}",
            path.display(),
            found.get(index),
            expected.get(index)
        ))
    };
    files.iter().zip(text.lines()).filter_map(fault).collect()
}

fn agrees(found: &str, expected: &Value) -> bool {
    match (found.parse::<f64>(), expected) {
        // ecCodes multiplies by a power of a tenth, and so can be a few units off in the last place.
        (Ok(found), Value::Number(number)) => {
            (found - number.to_f64()).abs() <= 1e-13 * found.abs()
        }
        (Err(_), Value::Missing) => true,
        (Err(_), Value::Text(_)) => found == "?",
        _ => false,
    }
}
