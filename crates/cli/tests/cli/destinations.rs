//! Outputs that are descriptors, pipes, links, or files that exist already.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::{Command, Output, Stdio};

use crate::{Desk, PROGRAM};

const ON_SITE: &str = "simulate --devices site.csv --trials 2";

fn desk_with_site() -> Desk {
    let desk = Desk::new();
    desk.write("site.csv", "x_m,y_m\n0,0\n900,0\n0,900\n800,700\n");
    desk
}

/// Runs a shell script, in which `m2m` is the program.
fn shell(desk: &Desk, script: &str, stdout: impl Into<Stdio>) -> Output {
    let script = format!(r#"m2m() {{ "$0" "$@"; }}; {script}"#);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, PROGRAM]).current_dir(desk.path()).stdout(stdout).output().unwrap()
}

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let desk = Desk::new();
    symlink("/dev/stdout", desk.path().join("link")).unwrap();
    let table = desk.run("analyze");
    let mut names = vec![("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3), ("link", 1)];
    names.extend(cfg!(target_os = "linux").then_some(("/proc/self/fd/4", 4)));
    for (name, number) in names {
        for (opening, kept) in [(">>", "old\n"), (">", "")] {
            desk.write("log", "old\n");
            let steps = format!("echo a >&{number}; m2m analyze --out {name}; echo z >&{number}");
            shell(&desk, &format!("{{ {steps}; }} {number}{opening}log"), Stdio::null());
            assert_eq!(desk.read("log"), format!("{kept}a\n{table}z\n"), "{name} {opening}");
        }
    }
    desk.write("log", "old\n");
    shell(&desk, "m2m simulate --trials 1 --shard 0/1 --out /dev/stdout >>log", Stdio::null());
    assert!(desk.read("log").starts_with("old\n{\"format\":\"m2m-shard\""));
    desk.refuses("analyze --out /dev/fd/987", &["/dev/fd/987", "not open"]);
}

#[test]
fn a_replaced_file_keeps_its_mode_owner_and_links() {
    let desk = Desk::new();
    let (path, expected) = (desk.path().join("a.txt"), desk.run("analyze"));
    for mode in [0o600, 0o664, 0o750] {
        desk.write("a.txt", "old");
        fs::set_permissions(&path, Permissions::from_mode(mode)).unwrap();
        // Only root can give a file away.
        let _ = chown(&path, Some(1234), Some(5678));
        let traits = || path.metadata().map(|file| [file.mode(), file.uid(), file.gid()]).unwrap();
        let before = traits();
        desk.run("analyze --out a.txt");
        assert_eq!((traits(), &desk.read("a.txt")), (before, &expected));
    }
    desk.write("a.txt", expected.repeat(2));
    fs::hard_link(&path, desk.path().join("twin")).unwrap();
    symlink("absent", desk.path().join("link")).unwrap();
    for (name, other) in [("a.txt", "twin"), ("link", "absent")] {
        desk.run(&format!("analyze --out {name}"));
        assert_eq!(desk.read(other), expected);
    }
    assert_eq!(desk.path().read_dir().unwrap().count(), 4);
}

#[test]
fn what_must_not_be_replaced_is_refused_before_any_work() {
    let desk = desk_with_site();
    desk.write("kept.csv", "old");
    desk.run("simulate --trials 1 --shard 0/1 --out done.json");
    for name in ["kept.csv", "done.json"] {
        fs::set_permissions(desk.path().join(name), Permissions::from_mode(0o444)).unwrap();
    }
    desk.refuses(&format!("{ON_SITE} --per-device kept.csv"), &["kept.csv", "read-only"]);
    assert_eq!(desk.read("kept.csv"), "old");
    let again = desk.exits(0, "simulate --trials 1 --shard 0/1 --out done.json").1;
    assert!(again.contains("already finished"));

    fs::hard_link(desk.path().join("site.csv"), desk.path().join("twin.csv")).unwrap();
    desk.refuses(&format!("{ON_SITE} --out twin.csv"), &["twin.csv", "an input"]);
    symlink("circle", desk.path().join("circle")).unwrap();
    desk.refuses("analyze --out circle", &["cannot write circle"]);
    let both = shell(&desk, &format!("m2m {ON_SITE} --per-device a.csv >a.csv"), Stdio::null());
    assert_eq!(both.status.code(), Some(2));
}

#[test]
fn a_closed_pipe_costs_no_other_output() {
    let sweep = "sweep --vary stages=1,2";
    for (line, files, code) in [
        (format!("{ON_SITE} --per-device /dev/fd/3 --map a --out b"), &["a", "b"][..], 1),
        (format!("{ON_SITE} --per-device a --map /dev/fd/3 --out b"), &["a", "b"], 1),
        (format!("{ON_SITE} --per-device /dev/stdout --map a --out b"), &["a", "b"], 0),
        (format!("{ON_SITE} --per-device a --map b"), &["a", "b"], 0),
        (format!("{sweep} --plot /dev/fd/3 --out a"), &["a"], 1),
        (format!("{sweep} --plot a --out /dev/fd/3"), &["a"], 1),
    ] {
        let desk = desk_with_site();
        let Output { status, stderr, .. } =
            shell(&desk, &format!("m2m {line} 3>&1"), closed_pipe());
        let said = String::from_utf8(stderr).unwrap();
        assert_eq!(status.code(), Some(code), "{line}: {said}");
        assert_eq!(said.contains("/dev/"), line.contains("/dev/"), "{line}: {said}");
        assert!(files.iter().all(|name| !desk.read(name).is_empty()), "{line}");
    }
}
