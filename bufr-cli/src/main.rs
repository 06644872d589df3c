//! The `bufr` command.

fn main() -> std::process::ExitCode {
    bufr_cli::run()
}
