//! WMO's common code tables and Table A, each of which has columns of its own.

use std::path::Path;

use crate::Result;

/// The code table of an element, and the headings of its columns in WMO's file.
struct Source {
    element: &'static str,
    file: &'static str,
    figure: &'static str,
    name: &'static str,
}

const CENTRES: Source = Source {
    element: "001035",
    file: "C11.csv",
    figure: "GRIB2_BUFR4",
    name: "OriginatingGeneratingCentre_en",
};

const SOURCES: [Source; 5] = [
    Source {
        element: "001007",
        file: "C05.csv",
        figure: "CodeFigureForBUFR",
        name: "SatelliteName_en",
    },
    Source { element: "001031", ..CENTRES },
    Source {
        element: "001033",
        file: "C01.csv",
        figure: "Octet5GRIB1_Octet6BUFR3",
        name: "OriginatingGeneratingCentres_en",
    },
    CENTRES,
    Source { element: "002019", file: "C08.csv", figure: "Code", name: "InstrumentShortName_en" },
];

/// The common tables that belong to elements, as one table of codes.
pub fn code_tables(common: &Path) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["descriptor", "value", "meaning"])?;
    for source in SOURCES {
        let mut current = String::new();
        for [figure, name] in named_rows(&common.join(source.file), [source.figure, source.name])? {
            // The printed table joins several figures to one name with a brace.
            if name != ")" {
                current = name;
            }
            table.write_record([source.element, &figure, &current])?;
        }
    }
    // C-8 has this entry in its column of agencies.
    table.write_record(["002019", "2047", "Missing value"])?;
    // Each centre numbers its own sub-centres, so a name must say whose it is.
    table.write_record(["001034", "0", "No sub-centre"])?;
    for [centre, figure, name] in sub_centres(common)? {
        table.write_record(["001034", &figure, &format!("{name} (centre {centre})")])?;
    }
    Ok(table.into_inner()?)
}

pub fn write_sub_centres(common: &Path, output: &Path) -> Result {
    write(&output.join("sub-centres.csv"), ["centre", "sub_centre", "name"], &sub_centres(common)?)
}

/// A row without a sub-category names the category itself.
pub fn write_categories(release: &Path, common: &Path, output: &Path) -> Result {
    let mut rows = Vec::new();
    let table_a = release.join("BUFR_TableA_en.csv");
    for [category, name] in named_rows(&table_a, ["CodeFigure", "Meaning_en"])? {
        rows.push([category, String::new(), name]);
    }
    let headings = [
        "CodeFigure_DataCategories",
        "CodeFigure_InternationalDataSubcategories",
        "Name_InternationalDataSubcategories_en",
    ];
    rows.extend(named_rows(&common.join("C13.csv"), headings)?);
    write(&output.join("categories.csv"), ["category", "subcategory", "name"], &rows)
}

fn sub_centres(common: &Path) -> Result<Vec<[String; 3]>> {
    let headings = ["CodeFigure_OriginatingCentres", "CodeFigure_SubCentres", "Name_SubCentres_en"];
    named_rows(&common.join("C12.csv"), headings)
}

/// The cells under `headings`, which are figures and then a name. Headings, ranges and reserved
/// figures are left out.
fn named_rows<const N: usize>(path: &Path, headings: [&str; N]) -> Result<Vec<[String; N]>> {
    let mut reader = csv::Reader::from_path(path)?;
    let mut columns = [0; N];
    for (column, heading) in columns.iter_mut().zip(headings) {
        let found = reader.headers()?.iter().position(|name| name == heading);
        *column = found.ok_or_else(|| format!("{} has no column {heading}", path.display()))?;
    }
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record?;
        let row = columns.map(|column| Vec::from_iter(record[column].split_whitespace()).join(" "));
        let (name, figures) = row.split_last().ok_or("no column was asked for")?;
        let is_named = !name.is_empty() && !name.starts_with("Reserved");
        if is_named && figures.iter().all(|figure| figure.parse::<u16>().is_ok()) {
            rows.push(row);
        }
    }
    Ok(rows)
}

fn write(path: &Path, header: [&str; 3], rows: &[[String; 3]]) -> Result {
    let mut file = csv::Writer::from_path(path)?;
    file.write_record(header)?;
    for row in rows {
        file.write_record(row)?;
    }
    Ok(file.flush()?)
}
