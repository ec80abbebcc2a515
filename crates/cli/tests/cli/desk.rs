//! Running the command, and reading the tables that it prints.

use std::collections::HashMap;
use std::path::Path;
use std::process::{Command, Output};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_m2m");

pub type Record = HashMap<String, String>;

/// An empty folder, outside the checkout, in which to run the command.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(line.split_whitespace()).current_dir(self.path());
        command
    }

    /// Standard output and standard error of a run that exits with `code`.
    pub fn exits(&self, code: i32, line: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let (out, err) = (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert_eq!(status.code(), Some(code), "m2m {line}: {err}");
        (out, err)
    }

    pub fn run(&self, line: &str) -> String {
        self.exits(0, line).0
    }

    /// Runs a line as the documentation shows it: `m2m …`, which may end in `> FILE`.
    pub fn run_as_shown(&self, line: &str) {
        let (command, file) = line.split_once(" > ").unwrap_or((line, "output"));
        self.write(file, self.run(command.strip_prefix("m2m ").unwrap()));
    }

    pub fn rows(&self, line: &str) -> Vec<Record> {
        records(&self.run(&format!("{line} --format csv")))
    }

    /// Bad input prints nothing but a message with these words.
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let (out, err) = self.exits(2, line);
        assert!(out.is_empty() && words.iter().all(|word| err.contains(word)), "m2m {line}: {err}");
    }
}

pub fn records(text: &str) -> Vec<Record> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub fn number(row: &Record, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} of {row:?}"))
}
