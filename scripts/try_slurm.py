"""Runs a study on a private one-node Slurm on loopback: an array, a kill, a time limit, and srun.

Needs Debian's slurmctld, slurmd and slurm-client. It touches no other Slurm on the machine.
"""

import csv
import getpass
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solver import ROOT, parser

CONFIGURATION = """\
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
AuthInfo=cred_expire=5
SlurmUser={user}
SlurmdUser={user}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MailProg=/bin/true
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=all Nodes=localhost Default=YES
"""


def output(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def wait_for(what: str, condition: Callable[[], object], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}; the queue is\n{output('squeue')}")
        time.sleep(0.02)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def queue_is_empty() -> bool:
    time.sleep(0.3)
    return not output("squeue", "--noheader")


@contextmanager
def slurm(folder: Path) -> Iterator[None]:
    user, ports = getpass.getuser(), [free_port(), free_port()]
    for name in ["state", "spool"]:
        (folder / name).mkdir()
    (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder, user=user, ports=ports))
    for name in [name for name in os.environ if name.startswith(("SLURM_", "SBATCH_"))]:
        del os.environ[name]
    os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
    os.environ["PATH"] += ":/usr/sbin"
    with (folder / "daemons.log").open("w") as log:
        commands = [["slurmctld", "-D"], ["slurmd", "-D", "-N", "localhost"]]
        daemons = [subprocess.Popen(command, stdout=log, stderr=log) for command in commands]
    try:
        wait_for("the node", lambda: "idle" in output("sinfo", "--noheader"))
        yield
    except BaseException:
        for file in folder.rglob("*.log"):
            print(f"== {file}\n{file.read_text()[-2000:]}")
        raise
    finally:
        with suppress(subprocess.CalledProcessError, TimeoutError):
            output("scancel", "--user", user)
            wait_for("the jobs to end", queue_is_empty, 40)
        for daemon in daemons:
            daemon.terminate()
            daemon.wait()


def rows(out: Path) -> list[dict[str, str]]:
    with (out / "results.csv").open(newline="") as table:
        return [row | {"seconds": ""} for row in csv.DictReader(table)]


def freeze(postbuckle: str, out: Path, task: str) -> int:
    """Stops a task's solver in the middle of a case, and returns its process id."""
    wait_for("a finished case", lambda: any(out.glob("*/summary.json")))
    listed = [line.split()[0] for line in output("scontrol", "listpids", task).splitlines()[1:]]
    (solver,) = (int(it) for it in listed if Path(f"/proc/{it}/exe").resolve().samefile(postbuckle))

    def is_mid_case() -> bool:
        os.kill(solver, signal.SIGSTOP)
        time.sleep(0.05)
        records = out.glob("*/restart.record")
        if any(b"load_displacement" in it.read_bytes() for it in records):
            return True
        os.kill(solver, signal.SIGCONT)
        return False

    wait_for("a recorded step", is_mid_case)
    return solver


def is_pending(process: int, number: int) -> bool:
    mask = Path(f"/proc/{process}/status").read_text().split("ShdPnd:")[1].split()[0]
    return bool(int(mask, 16) >> (number - 1) & 1)


def trial(postbuckle: str, folder: Path) -> None:
    study = folder / "it's a $(study).json"
    vary = {"geometry.thickness": [-1, 6, 7, 8], "imperfections.0.amplitude": [0.1, 1, 2]}
    case = json.loads((ROOT / "meshes/plate.json").read_text()) | {"mesh": {"divisions": [12, 12]}}
    study.write_text(json.dumps({"case": case, "vary": vary}))
    here = [postbuckle, "sweep", str(study), "--out", str(folder / "here")]
    assert subprocess.run(here, capture_output=True, check=False).returncode == 1

    def submit(out: Path, *options: str) -> str:
        said = output(postbuckle, "sweep", study, "--out", out, "--quiet", "--submit", *options)
        return said.split("array job ")[1].split()[0]

    def counts(out: Path) -> dict[str, int]:
        return dict(json.loads(output(postbuckle, "status", study, "--out", out, "--json")))

    def finish(out: Path, what: str) -> None:
        wait_for("the queue to empty", queue_is_empty)
        assert rows(out) == rows(folder / "here"), f"{what} changed the results"
        assert (counts(out)["completed"], counts(out)["failed"]) == (9, 3)
        print(f"{what}: the same results as on a workstation")

    out = folder / "an array's; `results`"
    submit(out, "--tasks", "3", "--memory", "500M", "--sbatch=--comment=it's; a $trial")
    finish(out, "an array of three")

    # Cases 4, 7 and 10 are the sound ones of the first task.
    for row in rows(out)[3::3]:
        shutil.rmtree(out / row["folder"])
    for log_file in out.glob("slurm/task-*.log"):
        log_file.unlink()
    submit(out, "--tasks", "3")
    finish(out, "a lost task, submitted again")
    assert all("\n1 of 2 completed" in it.read_text() for it in out.glob("slurm/task-*.log"))

    out = folder / "killed"
    array = submit(out, "--tasks", "1")
    solver = freeze(postbuckle, out, array)
    assert counts(out)["running"] == 1
    # With its shell stopped too, the task is still there to be requeued once the solver is dead.
    shell = int(Path(f"/proc/{solver}/stat").read_text().rpartition(")")[2].split()[1])
    os.kill(shell, signal.SIGSTOP)
    os.kill(solver, signal.SIGKILL)
    wait_for("the lock to go", lambda: counts(out)["interrupted"] == 1)
    output("scontrol", "requeue", f"{array}_1")
    finish(out, "a task killed and requeued")
    assert (out / "slurm/task-1.log").read_text().count("checking: 0 of") == 2

    out = folder / "out of time"
    solver = freeze(postbuckle, out, submit(out, "--tasks", "1", "--sbatch=--time=1"))
    wait_for("Slurm's warning", lambda: is_pending(solver, signal.SIGUSR1))
    os.kill(solver, signal.SIGCONT)
    finish(out, "a task at its time limit")
    log = (out / "slurm/task-1.log").read_text()
    assert "1 interrupted" in log and "requeueing" in log, log


def one_case(postbuckle: str, folder: Path) -> None:
    """The manual's job script gives the solver every core of the job."""
    manual = (ROOT / "docs/cluster.md").read_text()
    (script,) = re.findall(r'title="job.sh"\n(.*?)^```', manual, re.MULTILINE | re.DOTALL)
    (folder / "job.sh").write_text(script)
    shutil.copy(ROOT / "meshes/plate.json", folder / "case.json")
    # This stands in front of the solver, and notes what Slurm has given its step.
    (folder / "bin").mkdir()
    (folder / "bin/postbuckle").write_text(
        '#!/bin/sh\nscontrol show step "$SLURM_JOB_ID.$SLURM_STEP_ID" >step\nexec "$SOLVER" "$@"\n'
    )
    (folder / "bin/postbuckle").chmod(0o755)
    os.environ |= {"PATH": f"{folder}/bin:{os.environ['PATH']}", "SOLVER": postbuckle}
    small = ["--cpus-per-task=2", "--mem=500M", f"--chdir={folder}", "--output=job.log"]
    output("sbatch", *small, folder / "job.sh")
    wait_for("the queue to empty", queue_is_empty)
    assert "CPUs=2 " in (folder / "step").read_text(), (folder / "step").read_text()
    assert json.loads((folder / "case.out/summary.json").read_text())["status"] == "completed"
    print("one case under srun: it has both cores")


def main() -> None:
    postbuckle = parser(__doc__).parse_args().postbuckle
    with tempfile.TemporaryDirectory() as scratch, slurm(Path(scratch)):
        one_case(postbuckle, Path(scratch))
        trial(postbuckle, Path(scratch))


if __name__ == "__main__":
    main()
