use super::*;

#[test]
fn a_table_has_the_doubles_of_single_values() {
    on_each_set(|rng| {
        let mut formats = formats(rng);
        formats.retain(|format| format.width_bits <= 32 && format.is_exact_in_f64());
        rng.shuffle(&mut formats);
        for formats in formats.chunks(5) {
            let rows = LENGTHS[rng.usize(..LENGTHS.len())];
            // Long rows are copied in another way than short ones.
            let spacing = [1, 3, 40][rng.usize(..3)];
            let mut table = Vec::from_iter((0..formats.len() * spacing).map(|it| it as f64));
            let width = table.len();
            let mut expected = table.repeat(rows);
            let (mut columns, mut raws) = (Vec::new(), Vec::new());
            for (place, &format) in (0..).step_by(spacing).zip(formats) {
                columns.push(TableColumn::new(place, raws.len(), format).unwrap());
                let zero = format.reference.saturating_neg().clamp(0, format.all_ones() as i64);
                for row in 0..rows {
                    let any = rng.u64(..=format.all_ones());
                    let raw = [any, any, 0, zero as u64, format.all_ones()][rng.usize(..5)];
                    raws.push(raw as u32);
                    expected[row * width + place] = format.to_f64(raw).unwrap_or(f64::NAN);
                }
                table[place] = expected[place];
            }
            extend_table(&mut table, rows, &columns, &raws);
            let bits = |values: Vec<f64>| Vec::from_iter(values.into_iter().map(f64::to_bits));
            assert!(bits(table) == bits(expected), "{rows} rows of {formats:?}");
        }
    });
}
