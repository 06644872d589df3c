//! Units as the CF conventions want them, which is as UDUNITS reads them.

use bufr_runtime::Descriptor;

/// What UDUNITS would refuse or take for something else, such as `C` for coulomb. The spellings are
/// WMO's and NCEP's, in lower case.
const SPELLINGS: &[(&[&str], &str)] = &[
    (&["numeric"], "1"),
    (&["deg", "degree true", "degrees true", "degrees", "deg n", "deg e"], "degree"),
    (&["deg2"], "degree2"),
    (&["c", "deg c", "degrees celsius"], "degC"),
    (&["degrees kelvin", "deg k", "kelvin"], "K"),
    (&["gpm", "meter", "meters"], "m"),
    (&["kt", "knots"], "knot"),
    (&["mb"], "hPa"),
    (&["mon"], "month"),
    (&["n units", "n-units"], "1e-6"),
    (&["0/00"], "1e-3"),
    (&["cd m-2"], "cd m-2"),
];

/// The symbols that WMO's tables and UDUNITS agree on.
const SYMBOLS: &[&str] = &[
    "%", "A", "Bq", "DU", "Hz", "J", "K", "Pa", "S", "V", "W", "cm", "d", "dB", "ft", "g", "h",
    "hPa", "kg", "km", "l", "lm", "m", "mSv", "mg", "min", "mm", "mol", "nSv", "rad", "s", "sr",
    "um", "umol",
];

/// `None` if the unit is none of a quantity, or UDUNITS is not known to have it.
pub(super) fn cf_unit(unit: &str, descriptor: Descriptor) -> Option<String> {
    let lower_case = unit.trim().to_lowercase();
    let known = SPELLINGS.iter().find(|(spellings, _)| spellings.contains(&lower_case.as_str()));
    let is_position = matches!(descriptor.y(), 1 | 2);
    let spelt = match (known.map(|&(_, spelt)| spelt), descriptor.x()) {
        (Some("degree"), 5 | 27) if is_position => "degrees_north",
        (Some("degree"), 6 | 28) if is_position => "degrees_east",
        (Some(spelt), _) => spelt,
        (None, _) if unit == "a" => "year",
        (None, _) => return product(unit),
    };
    Some(spelt.to_owned())
}

/// Writes `m2/s` as `m2 s-1`.
fn product(unit: &str) -> Option<String> {
    let (above, below) = unit.split_once('/').unwrap_or((unit, ""));
    let above = above.split_whitespace().map(|text| factor(text, 1));
    let below = below.split_whitespace().map(|text| factor(text, -1));
    let factors: Vec<_> = above.chain(below).collect::<Option<_>>()?;
    (!factors.is_empty()).then(|| factors.join(" "))
}

fn factor(text: &str, sign: i32) -> Option<String> {
    let symbol = text.trim_end_matches(|it: char| it.is_ascii_digit() || it == '-');
    let power = match &text[symbol.len()..] {
        "" => sign,
        digits => sign * i32::from(digits.parse::<i8>().ok()?),
    };
    let symbol = match symbol {
        "deg" => "degree",
        _ => SYMBOLS.iter().find(|&&known| known == symbol)?,
    };
    Some(if power == 1 { symbol.to_owned() } else { format!("{symbol}{power}") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_spelt_for_udunits_or_left_out() {
        let spell = |unit, descriptor: &str| cf_unit(unit, descriptor.parse().unwrap());
        assert_eq!(spell("deg", "005001").unwrap(), "degrees_north");
        assert_eq!(spell("deg", "006002").unwrap(), "degrees_east");
        assert_eq!(spell("deg", "005015").unwrap(), "degree");
        for (wmo, cf) in [("m/s", "m s-1"), ("/s", "s-1"), ("kg m-2", "kg m-2"), ("C", "degC")] {
            assert_eq!(spell(wmo, "012001").unwrap(), cf);
        }
        for other in ["Code table", "CCITT IA5", "log (m-2)", "m2/3 s-1", "pH unit", ""] {
            assert_eq!(spell(other, "012001"), None, "{other}");
        }
    }
}
