//! A sweep as a Slurm job array, with a job behind it that gathers the results.

use super::shard;
use crate::error::{Error, Result};
use crate::formats::publish::Draft;
use std::path::{self, Path, PathBuf};
use std::sync::OnceLock;
use std::{env, io::Write};

/// The command, where the running program is only its interpreter.
pub(crate) static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Slurm's default limit on an array's indices.
pub(crate) const MAX_TASKS: usize = 1000;
/// A case that cannot finish within the time limit, and has no steps to resume from, would
/// otherwise be requeued for ever.
const MAX_REQUEUES: usize = 20;
const LIST: &str = "cases.txt";

pub(crate) struct Array<'a> {
    pub study: &'a Path,
    pub folder: &'a Path,
    pub tasks: usize,
    /// The indices of the cases to deal out, if not the whole study.
    pub cases: Option<&'a [usize]>,
    pub threads: Option<usize>,
    /// In bytes, for each task.
    pub memory: Option<usize>,
    /// Passed to `sbatch` as they are.
    pub options: &'a [String],
}

impl Array<'_> {
    /// Writes the scripts, and returns the one that submits the others.
    pub fn write(&self) -> Result<PathBuf> {
        if let Some(option) = self.options.iter().find(|option| !option.starts_with('-')) {
            let message =
                format!("is {option:?}, but must be an option, as in --sbatch=--time=2:00:00");
            return Err(Error::input("--sbatch", message));
        }
        let scripts = self.folder.join("slurm");
        let program = PROGRAM.get().cloned().map_or_else(env::current_exe, Ok);
        let program = program.map_err(|error| Error::file("postbuckle", error))?;
        let [program, study, folder] = [&program, self.study, self.folder].map(quoted_path);
        let sweep = format!("{} sweep {} --out {}", program?, study?, folder?);
        let list = self.cases.map(|_| quoted_path(&scripts.join(LIST))).transpose()?;
        let list = list.map(|list| format!(" --cases {list}")).unwrap_or_default();
        let texts = [
            ("array.sh", self.array(&format!("{sweep}{list}"))),
            ("gather.sh", gather(&sweep)),
            ("submit.sh", self.submit(&quoted_path(&scripts)?)),
        ];
        let mut draft = Draft::create(&scripts)?;
        if let Some(cases) = self.cases {
            draft.write(LIST, |out| shard::write_list(out, cases))?;
        }
        for (name, text) in texts {
            draft.write(name, |out| out.write_all(text.as_bytes()))?;
        }
        draft.publish(&[], false)?;
        Ok(scripts.join("submit.sh"))
    }

    fn array(&self, sweep: &str) -> String {
        let (tasks, threads) = (self.tasks, self.threads.unwrap_or(1));
        let memory =
            self.memory.map(|bytes| format!("#SBATCH --mem={}M\n", bytes.div_ceil(1 << 20)));
        let memory = memory.unwrap_or_default();
        format!(
            r#"#!/bin/sh
#SBATCH --job-name=postbuckle
#SBATCH --array=1-{tasks}
#SBATCH --cpus-per-task={threads}
{memory}#SBATCH --output=task-%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@60

# Each task runs one shard of the study; run again, it goes on from where it stopped.
# Slurm signals this shell alone, so the solver runs behind it and is told in turn.
out_of_time=no told= solver=
tell() {{
    told=$1
    [ -z "$solver" ] || kill -"$1" "$solver" 2>/dev/null
}}
trap 'out_of_time=yes; tell USR1' USR1
trap 'tell TERM' TERM
{sweep} --shard "$SLURM_ARRAY_TASK_ID/{tasks}" &
solver=$!
[ -z "$told" ] || tell "$told"

# A signal ends `wait` before it ends the solver.
while
    wait "$solver" 2>/dev/null
    status=$?
    kill -0 "$solver" 2>/dev/null
do :; done
trap '' USR1 TERM
# The signal came before the solver could listen, or hid from the shell how it ended.
case $status in 127 | 138 | 143 | -1) [ -z "$told" ] || status=3 ;; esac

if [ "$out_of_time" = yes ] && [ "$status" -ge 3 ] && [ "${{SLURM_RESTART_COUNT:-0}}" -lt {MAX_REQUEUES} ]; then
    echo "Out of time; requeueing."
    scontrol requeue "${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID"
fi
exit "$status"
"#
        )
    }

    fn submit(&self, scripts: &str) -> String {
        let options = |wanted: fn(&str) -> bool| -> String {
            self.options.iter().filter(|it| wanted(it)).map(|it| format!(" {}", word(it))).collect()
        };
        let for_array = options(|_| true);
        let for_gather =
            options(|it| !["-a", "--array", "--signal"].iter().any(|own| it.starts_with(own)));
        format!(
            r#"#!/bin/sh
# Submits the array, and a job that gathers the results once every task has ended, well or not.
set -e
cd {scripts}
array=$(sbatch --parsable{for_array} array.sh)
array=${{array%%;*}}
gather=$(sbatch --parsable{for_gather} --dependency="afterany:$array" gather.sh)
echo "Submitted array job $array and gathering job ${{gather%%;*}}."
"#
        )
    }
}

fn gather(sweep: &str) -> String {
    format!(
        "#!/bin/sh\n#SBATCH --job-name=postbuckle-gather\n#SBATCH --output=gather.log\n\nexec {sweep} --gather\n"
    )
}

/// One word of a shell script, whatever it holds.
pub(crate) fn word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_./:,".contains(c)) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

fn quoted_path(path: &Path) -> Result<String> {
    let absolute = path::absolute(path).map_err(|error| Error::file(path, error))?;
    // sbatch reads a script line by line for its own options, and knows nothing of quotes.
    let text = absolute.to_str().filter(|text| !text.contains(char::is_control));
    let refusal = || Error::input(format!("{absolute:?}"), "cannot go in a job script; rename it");
    text.map(word).ok_or_else(refusal)
}
