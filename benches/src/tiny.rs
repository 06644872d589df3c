//! tinybufr, which only decodes.

use tinybufr::{DataEvent, DataReader, DataSpec, HeaderSections, Tables, Value};

/// Hands over each event of a message.
pub fn decode(
    tables: &Tables,
    mut message: &[u8],
    mut each: impl FnMut(DataEvent),
) -> anyhow::Result<()> {
    let header = HeaderSections::read(&mut message)?;
    let spec = DataSpec::from_data_description(&header.data_description_section, tables)?;
    let mut reader = DataReader::new(&mut message, &spec)?;
    loop {
        match reader.read_event()? {
            DataEvent::Eof => return Ok(()),
            event => each(event),
        }
    }
}

/// The numbers and counts of an uncompressed message, in wire order.
pub fn numbers(tables: &Tables, message: &[u8]) -> anyhow::Result<Vec<f64>> {
    let mut numbers = Vec::new();
    decode(tables, message, |event| match event {
        DataEvent::ReplicationStart { count, .. } => numbers.push(count.into()),
        DataEvent::Data { value: Value::Missing, .. } => numbers.push(f64::NAN),
        DataEvent::Data { value: Value::Integer(value), .. } => numbers.push(value.into()),
        DataEvent::Data { value: Value::Decimal(digits, power), .. } => {
            numbers.push(f64::from(digits) * 10f64.powi(power.into()));
        }
        _ => {}
    })?;
    Ok(numbers)
}
