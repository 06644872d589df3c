//! Checks by independent software. Each runs one function of a script in `peers/`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::scratch::{BUFR, Scratch};

fn check(script: &str, function: &str) {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let shared =
        std::env::var_os("BUFR_SHARED").map_or_else(|| package.join("../../shared"), PathBuf::from);
    let scratch = Scratch::new();
    let output = Command::new("python3")
        .args(["-B", "-c", &format!("import {script}; {script}.{function}()")])
        .env("PYTHONPATH", package.join("tests/convert/peers"))
        .env("BUFR", BUFR)
        .env("BUFR_SHARED", shared.canonicalize().expect("the shared folder"))
        .current_dir(scratch.path(""))
        .output()
        .expect("python3");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

macro_rules! checks {
    ($($script:ident::$function:ident,)+) => {$(
        #[test]
        #[ignore = "needs the shared folder, ecCodes and Python's netCDF4"]
        fn $function() {
            check(stringify!($script), stringify!($function));
        }
    )+};
}

checks! {
    corpus::what_converters_write_passes_check_or_has_a_warning,
    cdaac::eccodes_reads_each_atmprf_file,
    cdaac::the_aws_file_gives_the_profile_of_its_twin,
    cdaac::the_archives_second_version_has_groups,
    cdaac::each_meaning_of_the_impact_height_is_recognised,
    cdaac::a_wetpf2_file_joins_its_atmprf_file,
    cdaac::marks_and_wrong_units_never_become_values,
    cdaac::thinning_can_count_from_the_geoid,
    cdaac::the_geometry_of_real_files_is_physical,
    ground::eccodes_reads_the_real_cost_file,
    ground::eccodes_reads_slants_and_gradients,
    ground::real_ground_messages_survive_cost,
    ground::a_busy_hour_gives_three_messages,
    level3::numpy_grids_messages_alike,
    level3::numpy_grids_netcdf_files_alike,
    level3::the_files_have_the_layout_of_the_specification,
    producers::eccodes_reads_the_values_of_suominet,
    producers::eccodes_reads_the_values_of_sinex_tro,
    producers::eccodes_reads_the_values_of_synthetic_gps_met,
    netcdf::each_profile_of_a_netcdf4_file_gets_its_own_values,
    netcdf::a_filter_that_we_lack_is_named,
    netcdf::gzip_may_be_padded_with_zeros,
    netcdf::appending_loses_nothing_or_leaves_the_file_whole,
    occultation::eccodes_reads_the_real_ropp_file,
    occultation::real_occultations_survive_with_their_headings,
    occultation::eccodes_reads_the_codes_of_a_commercial_occultation,
    occultation::netcdf4_reads_our_files,
    occultation::we_read_each_format_of_netcdf4,
    occultation::we_honour_units_ranges_and_packing,
    occultation::numpy_interpolates_alike,
    occultation::an_absurd_netcdf4_file_is_refused,
}
