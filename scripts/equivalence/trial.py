"""Takes one drawn case through its checks."""

from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from random import Random

from . import drawing, exercises, statics
from .alarms import false_alarms, is_overstrained
from .comparing import Explained, compare
from .exercises.bench import Bench
from .model import Model, Unsuited
from .program import Program, Run
from .relations import RELATIONS

# The outcome of solving the drawn case itself, and its warnings, are counted as two more checks.
SOLVES, QUIET = "solves", "no-false-alarm"
ODDS = {name: odds for name, (_, odds) in (RELATIONS | statics.SOLVING).items()}
CHECKS = [SOLVES, QUIET, *statics.FREE, *statics.SOLVING, *RELATIONS, *exercises.ALL]


def odds(name: str, model: Model) -> float:
    """Peaks are few, so they favour the relations that test how a peak is found."""
    favoured = "stop" in model.analysis and name in ("zero-load", "reordered", "in-series")
    return ODDS[name] * (15 if favoured else 1)


@dataclass(frozen=True)
class Outcome:
    check: str
    difference: str = ""
    explanation: str = ""


@dataclass
class Trial:
    program: Program
    seed: int
    index: int
    keep: Path | None
    choices: dict[str, str] = field(default_factory=dict)
    outcomes: list[Outcome] = field(default_factory=list)

    def solve(self, model: Model, name: str) -> Run:
        return self.program.run(model, self.keep and self.keep / str(self.index) / name)

    def run(self) -> "Trial":
        self.check_drawn_case()
        if name := exercises.due(self.index, self.program.features):
            self.exercise(name)
        return self

    def exercise(self, name: str) -> None:
        rng = Random(f"{self.seed} {self.index} {name}")
        bench = Bench(self.program, rng, self.keep and self.keep / str(self.index) / name)
        try:
            differences = [*exercises.ALL[name](bench), *bench.false_alarms]
        except statics.Unsolved as reason:
            differences = [str(reason)]
        self.outcomes.append(Outcome(name, differences[0] if differences else ""))

    def check_drawn_case(self) -> None:
        model, self.choices = drawing.draw(self.seed, self.index, self.program.features)
        base = self.solve_to_an_end(model)
        if base.status != "completed":
            if is_overstrained(base):
                self.outcomes.append(Outcome(SOLVES, explanation="too stocky to have a peak"))
            elif "the mesh cannot hold it" in base.message and model.element == "mitc4":
                self.outcomes.append(Outcome(SOLVES, explanation="one element spans the pattern"))
            else:
                self.outcomes.append(Outcome(SOLVES, f"{base.status}: {base.message}"))
            return
        self.outcomes.append(Outcome(SOLVES))
        self.outcomes.append(Outcome(QUIET, "; ".join(false_alarms(base))))
        for name in statics.FREE:
            self.check(name, base)
        # A weighted shuffle. Paths and holes are dear, so they get one twin.
        rng = Random(f"{self.seed} {self.index} order")
        left = 1 if model.is_path or "holes" in model.geometry else 2
        for name in sorted(ODDS, key=lambda name: rng.expovariate(odds(name, base.model))):
            if left and self.check(name, base):
                left -= 1

    def solve_to_an_end(self, model: Model) -> Run:
        if pilot := drawing.pilot(model):
            run = self.solve(pilot, "pilot")
            if run.status != "completed":
                return run
            model = drawing.with_end(model, run.summary)
        return self.solve(model, "case")

    def check(self, name: str, base: Run) -> bool:
        """Whether the check suits the case."""
        try:
            differences = self.differences(name, base)
        except Unsuited:
            return False
        except Explained as reason:
            self.outcomes.append(Outcome(name, explanation=str(reason)))
        except statics.Unsolved as reason:
            self.outcomes.append(Outcome(name, str(reason)))
        else:
            self.outcomes.append(Outcome(name, differences[0] if differences else ""))
        return True

    def differences(self, name: str, base: Run) -> list[str]:
        if name not in RELATIONS:
            check = statics.FREE.get(name) or statics.SOLVING[name][0]
            numbers = count(1)
            return list(check(base, lambda model: self.solve(model, f"{name}-{next(numbers)}")))
        twin = RELATIONS[name][0](base.model, Random(f"{self.seed} {self.index} {name}"))
        second = self.solve(twin.model, name)
        if twin.original:
            base = self.solve(twin.original, f"{name}-original")
        found = compare(base, second, twin)
        if found and twin.either_sign and base.model.has_imperfection("mode"):
            (shape,) = twin.model.imperfections
            other = replace(twin.model, imperfections=[shape | {"amplitude": -shape["amplitude"]}])
            return compare(base, self.solve(other, f"{name}-other-sign"), twin)
        return found
