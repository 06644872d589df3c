//! What happens to output files and pipes.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::support::{BUFR, Run};
use crate::synthetic::*;

/// A folder with the files `in`, of 200 occultations, and `out`.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in"), occultation(4, 0, &[0, 100]).pack().repeat(200)).unwrap();
    fs::write(folder.path().join("out"), "old").unwrap();
    folder
}

/// Runs a script in which `$0` is the command.
fn shell(folder: &TempDir, script: &str) -> Run {
    Run::of(Command::new("sh").args(["-c", script, BUFR]).current_dir(folder), b"")
}

#[track_caller]
fn assert_untouched(folder: &TempDir) {
    assert_eq!(fs::read(folder.path().join("out")).unwrap(), b"old");
    assert_eq!(shell(folder, "ls -A").text(), "in\nout\n");
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let folder = folder();
    let before = fs::read(folder.path().join("in")).unwrap();
    shell(&folder, "ln in hard && ln -s in soft").text();
    for command in ["ls", "decode", "encode", "check"] {
        for files in ["in -o ./in", "out in -o hard", "soft -o in", "- -o in < in", "in >> in"] {
            shell(&folder, &format!("$0 {command} {files}")).ending(2, &["is also an input"]);
        }
    }
    assert_eq!(fs::read(folder.path().join("in")).unwrap(), before);
}

#[test]
fn links_devices_and_permissions_are_kept() {
    let folder = folder();
    let expected = shell(&folder, "$0 ls in").text();
    let path = |name| folder.path().join(name);
    fs::set_permissions(path("out"), fs::Permissions::from_mode(0o640)).unwrap();
    for (link, target) in [("link", "out"), ("dangling", "new")] {
        symlink(target, path(link)).unwrap();
        shell(&folder, &format!("$0 ls in -o {link}")).text();
        assert!(path(link).is_symlink());
        assert_eq!(fs::read_to_string(path(target)).unwrap(), expected);
    }
    assert_eq!(path("out").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(
        shell(&folder, "mkfifo fifo; $0 ls in -o fifo & cat fifo; wait; test -p fifo").text(),
        expected
    );
    shell(&folder, "$0 ls in -o none/out").ending(1, &["cannot write none/out"]);
}

#[test]
fn a_failed_run_leaves_the_old_file() {
    let folder = folder();
    shell(&folder, "$0 decode absent -o out").ending(1, &["absent: No such file"]);
    shell(&folder, "($0 decode in; echo '{}') | $0 encode - -o out")
        .ending(1, &["line 201", "out was not written"]);
    // A limit on the size of files fails a write as a full disk does.
    shell(&folder, "trap '' XFSZ; ulimit -f 8; $0 decode in -o out")
        .ending(1, &["cannot write out"]);
    assert_untouched(&folder);
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_run_leaves_the_old_file_and_no_other() {
    let folder = folder();
    let mut command = Command::new(BUFR);
    command.args(["decode", "-", "--threads", "1", "-o", "out"]).current_dir(&folder);
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    // This is more than a pipe holds, so once it is written the command is under way.
    let input = fs::read(folder.path().join("in")).unwrap().repeat(10);
    child.stdin.as_mut().unwrap().write_all(&input).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_untouched(&folder);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = folder();
    for arguments in ["decode --threads 1", "decode --threads 3 --format flat", "ls"] {
        let mut command = Command::new(BUFR);
        command.args(arguments.split(' ')).args(["in"; 20]).current_dir(&folder);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{arguments}");
    }
}
