//! Signals, kills and full disks. `scripts/kill_runs.py` does the same at random moments.

use crate::program::{Ran, Scratch, small_buckling, small_path};
use serde_json::json;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

/// A run that logs more than a pipe holds cannot end before its log is read.
const MANY_STEPS: usize = 2000;

/// Starts a run into `case.out`, and returns once it has reported some steps.
fn start(scratch: &Scratch) -> Child {
    start_command(scratch.command("run case.json --resume"))
}

fn start_command(mut command: Command) -> Child {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let log = BufReader::with_capacity(1, child.stderr.as_mut().unwrap()).lines();
    assert!(
        log.map(Result::unwrap).filter(|line| line.starts_with("load factor")).nth(4).is_some()
    );
    child
}

fn stop(mut child: Child, signal: &str) -> Option<i32> {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child.stderr.take().unwrap().read_to_end(&mut Vec::new()).unwrap();
    child.wait().unwrap().code()
}

fn steps(scratch: &Scratch) -> usize {
    scratch.summary("case.out")["path"].as_array().unwrap().len()
}

#[track_caller]
fn assert_resumes_to_the_undisturbed_result(scratch: &Scratch) {
    scratch.run("run case.json --resume").exits(0).says("resuming after step");
    scratch.run("run case.json --out clean").exits(0);
    assert!(scratch.summary("case.out") == scratch.summary("clean"));
    assert_eq!(scratch.list("case.out"), scratch.list("clean"));
    let displacement = |folder| {
        let file = rust_hdf5::H5File::open(scratch.0.join(folder).join("results.hdf")).unwrap();
        file.dataset("VTKHDF/PointData/displacement").unwrap().read_raw::<f64>().unwrap()
    };
    assert!(displacement("case.out") == displacement("clean"));
}

#[test]
fn signals_and_a_kill_lose_nothing() {
    let mut case = small_path(MANY_STEPS);
    case["mesh"]["divisions"] = [2, 2].into();
    let scratch = Scratch::with(&case);
    let mut before = 0;
    for signal in ["INT", "TERM", "USR1"] {
        assert_eq!(stop(start(&scratch), signal), Some(3), "{signal}");
        assert_eq!(scratch.summary("case.out")["status"], "interrupted");
        assert!(steps(&scratch) >= before + 5);
        before = steps(&scratch);
    }
    assert_eq!(stop(start(&scratch), "KILL"), None);
    scratch.run("recover case.out").exits(0);
    assert!(steps(&scratch) >= before + 5);
    scratch.run("run case.json --resume --set material.E=200000").exits(2).says("differs");
    assert_resumes_to_the_undisturbed_result(&scratch);
}

#[test]
fn two_runs_cannot_write_one_folder() {
    let scratch = Scratch::with(&small_path(MANY_STEPS));
    let first = start(&scratch);
    for line in ["run case.json", "run case.json --resume", "recover case.out"] {
        scratch.run(line).exits(2).says("in use");
    }
    assert_eq!(stop(first, "TERM"), Some(3));
}

#[test]
fn a_write_that_fails_leaves_the_earlier_results_and_a_run_to_resume() {
    let scratch = Scratch::with(&small_path(30));
    scratch.run("run case.json --set analysis.load_factors=[0.5]").exits(0);
    let earlier = scratch.read("case.out/summary.json");
    // A limit on the size of files stands in for a full disk.
    scratch.run_limited("-f 300", "run case.json").exits(3).says("--resume");
    assert_eq!(scratch.read("case.out/summary.json"), earlier);
    assert_resumes_to_the_undisturbed_result(&scratch);
}

/// Sends `signal` to the child's process group again and again, from its first line to its end.
fn storm(mut command: Command, signal: i32) -> Ran {
    command.process_group(0).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    while child.try_wait().unwrap().is_none() {
        // SAFETY: the group is that of our child, which has not been waited for.
        unsafe { libc::killpg(child.id() as i32, signal) };
        std::thread::sleep(std::time::Duration::from_micros(300));
    }
    child.wait_with_output().unwrap().into()
}

/// Checking these cases is mostly ordering them, when METIS has a handler of its own for SIGTERM.
#[test]
fn any_number_of_signals_ends_a_sweep_or_its_job_script_as_resumable() {
    let scratch = Scratch::with(&small_buckling());
    let vary = json!({"mesh.divisions": [[30, 30]], "material.E": {"from": 2e5, "to": 2.1e5, "count": 500}});
    scratch.write("study.json", json!({"case": "case.json", "vary": vary}));
    scratch.write("few.json", json!({"case": "case.json"}));
    scratch.run("sweep few.json --slurm").exits(0);
    scratch.write("few.json", scratch.read("study.json"));
    for signal in [libc::SIGTERM, libc::SIGUSR1].repeat(3) {
        storm(scratch.command("sweep study.json --threads 2"), signal).exits(3).says("unfinished");
        for shell in ["sh", "bash"] {
            let mut task = Command::new(shell);
            task.arg("few.out/slurm/array.sh").current_dir(&scratch.0);
            // Past its last requeueing, the task does not call on Slurm.
            task.envs([("SLURM_ARRAY_TASK_ID", "1"), ("SLURM_RESTART_COUNT", "1000")]);
            storm(task, signal).exits(3).says("unfinished");
        }
    }
    assert!(scratch.read("study.out/results.csv").contains("missing"));
}

/// A command whose `flock` and record locks are not carried out, but give these error numbers;
/// 0 is success, and none leaves the call alone.
#[cfg(target_os = "linux")]
fn with_locks(scratch: &Scratch, line: &str, flock: i32, record: Option<i32>) -> Command {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W, sock_filter};
    let step = |code: u32, k: u32, jf: u8| sock_filter { code: code as u16, jt: 0, jf, k };
    let load = |offset| step(BPF_LD | BPF_W | BPF_ABS, offset, 0);
    let skip_unless = |value, steps| step(BPF_JMP | BPF_JEQ, value, steps);
    let give = |error: Option<i32>| {
        let verdict = error.map(|error| libc::SECCOMP_RET_ERRNO | error as u32);
        step(BPF_RET, verdict.unwrap_or(libc::SECCOMP_RET_ALLOW), 0)
    };
    let mut filter = [
        load(0),
        skip_unless(libc::SYS_flock as u32, 1),
        give(Some(flock)),
        skip_unless(libc::SYS_fcntl as u32, 3),
        // The call's second argument.
        load(24),
        skip_unless(libc::F_OFD_SETLK as u32, 1),
        give(record),
        give(None),
    ];
    let mut command = scratch.command(line);
    // SAFETY: the child makes only system calls, with arguments that outlive them.
    unsafe {
        command.pre_exec(move || {
            let program =
                libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
            match libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program) {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            }
        });
    }
    command
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_system_without_locks_is_run_on() {
    let scratch = Scratch::with(&small_buckling());
    scratch.write("study.json", json!({"case": "case.json"}));
    // NFS without its lock daemon, Cray's DVS, and Lustre.
    for error in [libc::ENOLCK, 524, libc::ENOSYS] {
        for line in ["run case.json".to_owned(), format!("sweep study.json --out {error}")] {
            Ran::from(with_locks(&scratch, &line, error, Some(error)).output().unwrap()).exits(0);
        }
    }
}

/// On GPFS a process on another node gets its `flock` whoever else has one.
#[cfg(target_os = "linux")]
#[test]
fn a_folder_is_guarded_where_only_record_locks_reach() {
    let scratch = Scratch::with(&small_path(MANY_STEPS));
    let first = start_command(with_locks(&scratch, "run case.json", 0, None));
    let second = with_locks(&scratch, "run case.json", 0, None).output().unwrap();
    Ran::from(second).exits(2).says("in use");
    assert_eq!(stop(first, "TERM"), Some(3));
}
