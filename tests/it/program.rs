//! Running the `postbuckle` command in a scratch folder.

use crate::cases::{path_to, steel_square};
use serde_json::{Value, json};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_postbuckle");

/// A folder that is removed with this.
pub struct Scratch(pub PathBuf);

pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub log: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, log] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { status: output.status.code(), out, log }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.log);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.log.contains(text), "{}", self.log);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Scratch {
    pub fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("{}-{}", std::process::id(), COUNT.fetch_add(1, Relaxed));
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder).unwrap();
        Self(folder)
    }

    /// With `case` as `case.json`.
    pub fn with(case: &Value) -> Self {
        let scratch = Self::new();
        scratch.write("case.json", case);
        scratch
    }

    pub fn write(&self, name: &str, contents: impl ToString) {
        fs::write(self.0.join(name), contents.to_string()).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// The names in a folder, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.join(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A run's summary without its timings.
    pub fn summary(&self, folder: &str) -> Value {
        let mut summary: Value =
            serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap();
        summary["timings"].take();
        summary
    }

    /// `line` is split at its spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(line.split(' ')).current_dir(&self.0).env("RAYON_NUM_THREADS", "1");
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    /// Under a shell's `ulimit`, such as `-v 500000`.
    #[cfg(unix)]
    pub fn run_limited(&self, limit: &str, line: &str) -> Ran {
        let script = format!("ulimit {limit} && exec \"$0\" {line}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, PROGRAM]).current_dir(&self.0).env("RAYON_NUM_THREADS", "1");
        shell.output().unwrap().into()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// A buckling analysis that takes milliseconds.
pub fn small_buckling() -> Value {
    let mut case = steel_square();
    case["mesh"] = json!({"divisions": [4, 4]});
    case
}

/// The same plate followed through its bifurcation, landing on `count` load factors up to 2.
pub fn small_path(count: usize) -> Value {
    let mut case = small_buckling();
    let factors: Vec<f64> = (1..=count).map(|i| 2.0 * i as f64 / count as f64).collect();
    case["analysis"] = path_to(&factors);
    case
}
