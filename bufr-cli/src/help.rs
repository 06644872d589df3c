//! The text of `bufr --help`. Clap can only list commands in one long column.

const INTRODUCTION: &str = "\
Decode, encode, inspect and convert WMO BUFR
Usage: bufr <COMMAND> [ARGUMENTS], bufr <COMMAND> --help, or bufr --version

";

/// The job is on the left. A test checks that every command is here.
const COMMANDS: &str = "\
Read     ls           List messages with their headers and templates
         query        Make a table of chosen fields: CSV, JSON, Parquet or Arrow
         dump         Print every value, with names, units and code meanings
         decode       Decode the compiled templates to JSON, CSV or Parquet
Write    encode       Write messages from the JSON of decode or dump
         csv2bufr     Write messages from CSV, by WMO's mapping files
         copy         Choose whole messages, split a file, or set header keys
Verify   check        Validate messages
         compare      Tell the values in which two files differ
Develop  tables       Look up, import and compare tables
         generate     Print Rust structs for descriptors or sample messages
GNSS     cost2bufr, bufr2cost    Ground delays between COST-716 and BUFR
         cost2cost, sinex2cost, ucar2cost, noaa2cost    Delays to COST-716
         ropp2bufr, bufr2ropp, ucar2ropp    Occultations: ROPP, BUFR, CDAAC
         grid, plot   Make monthly zonal means; draw profiles or delays
Other    completions  Print a completion script for a shell
";

const CREX: &str = "         crex         Print CREX, and convert it to and from BUFR\n";
const GRIB: &str = "         grib         List GRIB2 fields, and unpack JPEG 2000 and PNG ones\n";

const CLOSING: &str = "
Exit status: 0 done, 1 some input failed, 2 wrong usage. Converters use 0 to 3.";

/// It fits 24 lines of 80 columns, with the next prompt.
pub fn overview() -> String {
    let crex = if cfg!(feature = "crex") { CREX } else { "" };
    let grib = if cfg!(feature = "grib") { GRIB } else { "" };
    [INTRODUCTION, COMMANDS, crex, grib, CLOSING].concat()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use clap::CommandFactory;

    use crate::Command;

    const JOB_WIDTH: usize = 9;

    #[test]
    fn the_overview_lists_exactly_the_commands_on_one_screen() {
        let mut command = Command::command();
        let expected: BTreeSet<_> =
            command.get_subcommands().map(|it| it.get_name().to_owned()).collect();
        let help = command.render_long_help().to_string();
        assert!(help.lines().count() < 24, "{help}");
        assert_eq!(help.lines().find(|line| line.len() > 80), None);

        // The names stand between the job and the capital that starts their description.
        let rows = help.split("\n\n").nth(1).unwrap().lines();
        let names = rows.flat_map(|row| {
            let words = row[JOB_WIDTH..].split([' ', ',']).filter(|word| !word.is_empty());
            words.take_while(|word| !word.starts_with(char::is_uppercase)).map(str::to_owned)
        });
        assert_eq!(names.collect::<BTreeSet<_>>(), expected);
    }
}
