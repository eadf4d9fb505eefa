"""From an experiment's settings to validated instances, one per row of its table."""

import inspect
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import to_jsonable_python

from sparelab.core.model import Model
from sparelab.core.names import unknown
from sparelab.core.user_code import describe
from sparelab.study.code import Code
from sparelab.study.errors import ExperimentError
from sparelab.study.experiment import Experiment, Setting
from sparelab.study.keys import EVERY, assign, flatten, precedence, steps
from sparelab.study.own_files import look_again, model_beside, policy_file, rule_beside
from sparelab.study.sealed import key_of
from sparelab.study.validation import causes
from sparelab.study.yaml_file import Location


@dataclass(frozen=True)
class Instance:
    """One problem under one policy. A user's files lie in `folder`."""

    model: str
    problem: Any
    policy: str
    options: dict[str, Any]
    folder: Path = Path()

    @property
    def loaded_model(self) -> Model:
        return model_beside(self.folder, self.model)

    @property
    def own_rule(self) -> Callable[[Any], Any] | None:
        """The user's function, if the policy names one."""
        return rule_beside(self.folder, self.policy) if policy_file(self.policy) else None

    @cached_property
    def code(self) -> Code:
        return Code(self.model, policy_file(self.policy), str(self.folder))

    @cached_property
    def problem_text(self) -> str:
        given = self.problem.model_dump(
            mode="json", exclude_defaults=True, by_alias=True, round_trip=True
        )
        return json.dumps(given)

    @cached_property
    def chosen_options(self) -> dict[str, Any]:
        """Those that are not at their default, so that equal calls read alike."""
        defaults = self.loaded_model.Options.model_fields
        return {k: value for k, value in self.options.items() if value != defaults[k].default}

    @cached_property
    def text(self) -> str:
        """The call as JSON."""
        call: dict[str, Any] = {
            "model": self.model,
            "policy": self.policy,
            "options": self.chosen_options,
        }
        call["problem"] = json.loads(self.problem_text)
        return json.dumps(call, sort_keys=True, default=to_jsonable_python)

    @cached_property
    def key(self) -> str:
        """What its result is cached under."""
        return key_of(self.text)

    @classmethod
    def from_text(cls, text: str, folder: Path = Path()) -> "Instance":
        """The inverse of `text`."""
        call = json.loads(text)
        model = model_beside(folder, call["model"])
        options = _keywords(model.Options.model_validate(call["options"]))
        problem = model.Problem.model_validate(call["problem"])
        return cls(call["model"], problem, call["policy"], options, folder)


@dataclass(frozen=True)
class Row:
    """An instance, with the columns that describe it in the table."""

    columns: dict[str, Any]
    instance: Instance


def build_rows(experiment: Experiment) -> list[Row]:
    """Validate every setting. Nothing is solved, and what `solve` would refuse is refused."""
    look_again()
    try:
        model = model_beside(experiment.file.path.parent, experiment.model)
        _ = model.Options
    except ValueError as error:
        raise experiment.file.error(("model",), str(error)) from None
    if experiment.form is not None and experiment.form not in model.FORMS:
        raise experiment.file.error(("form",), unknown("form", experiment.form, model.FORMS))
    return [_build_row(experiment, model, setting) for setting in experiment.settings()]


def under_own_policy(row: Row, policy: str) -> Row:
    """A user's policy is only evaluated, so the options that `evaluate` does not take go."""
    takes = inspect.signature(row.instance.loaded_model.evaluate).parameters
    options = {name: value for name, value in row.instance.options.items() if name in takes}
    dropped = row.instance.options.keys() - options.keys()
    columns = {name: value for name, value in row.columns.items() if name not in dropped}
    return Row(columns | {"policy": policy}, replace(row.instance, policy=policy, options=options))


def distinct(rows: Iterable[Row]) -> list[Row]:
    """One row for each description."""
    return list({repr(row.columns): row for row in rows}.values())


def _build_row(experiment: Experiment, model: Model, setting: Setting) -> Row:
    file, folder = experiment.file, experiment.file.path.parent
    values: dict[str, Any] = {}
    for entry in sorted(setting, key=lambda entry: precedence(entry.key)):
        try:
            assign(values, steps(entry.key), entry.value)
        except LookupError as error:
            raise file.error(entry.location, str(error)) from None

    labels, policy = values.pop("label", {}), values.pop("policy", "optimal")
    try:
        _require_policy(model, folder, policy)
    except ValueError as error:
        raise file.error(_source(setting, ("policy",)), str(error)) from None
    chosen = {name: values.pop(name) for name in model.Options.model_fields if name in values}

    checking = model.Options
    try:
        options = checking.model_validate(chosen)
        checking = model.FORMS[experiment.form] if experiment.form else model.Problem
        given: Any = checking.model_validate(values)
        checking = model.Problem
        problem = given.problem() if experiment.form else given
        keywords = _keywords(options)
        if not policy_file(policy):
            model.check(problem, policy, **keywords)
    except ValidationError as error:
        found = causes(error, checking, also_valid=model.Options.model_fields)
        lines = [file.describe(_source(setting, location), cause) for location, cause in found]
        raise ExperimentError("\n".join(lines)) from None
    except Exception as error:
        cause = describe(error).removeprefix(f"{type(error).__name__}: ")
        parameters = ", ".join(f"{entry.key}={entry.value!r:.200}" for entry in setting)
        raise file.error((), f"{cause} (at {parameters})") from error

    instance = Instance(experiment.model, problem, policy, keywords, folder)
    if experiment.model.endswith(".py") and (fault := _lost_as_text(instance)):
        cause = f"results are filed under a Problem's JSON, and {fault}"
        raise file.error(("model",), f"{cause}; convert values in FORMS, and exclude no field")
    columns = flatten(given.model_dump(mode="json"))
    columns |= options.model_dump(mode="json", exclude_unset=True) | {"policy": policy}
    row = Row(_labels(experiment, setting, labels, columns) | columns, instance)
    return under_own_policy(row, policy) if policy_file(policy) else row


def _keywords(options: BaseModel) -> dict[str, Any]:
    return {name: value for name, value in options if name in options.model_fields_set}


def _lost_as_text(instance: Instance) -> str | None:
    """Why a job that reads `instance.text` would solve another problem."""
    try:
        read = Instance.from_text(instance.text, instance.folder).problem
    except ValueError as error:
        return f"it cannot be read back: {' '.join(str(error).split()):.200}"
    for name, value in instance.problem:
        if not _alike(value, getattr(read, name)):
            return f"{name}={value!r:.80} comes back from it as {getattr(read, name)!r:.80}"
    return None


def _alike(one: Any, other: Any) -> bool:
    """Equal but for rounding, as when a validator scales chances to a sum of 1 once more."""
    if isinstance(one, float) and isinstance(other, int | float):
        return isclose(one, other, rel_tol=1e-12)
    if isinstance(one, BaseModel | list | tuple) and isinstance(other, BaseModel | list | tuple):
        return len([*one]) == len([*other]) and all(map(_alike, one, other))
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_alike(one[key], other[key]) for key in one)
    return bool(one == other)


def _require_policy(model: Model, folder: Path, policy: Any) -> None:
    if isinstance(policy, str) and policy_file(policy):
        rule_beside(folder, policy)
    elif not isinstance(policy, str) or policy not in model.POLICIES:
        raise ValueError(unknown("policy", policy, model.POLICIES))


def _labels(
    experiment: Experiment, setting: Setting, labels: Any, columns: dict[str, Any]
) -> dict[str, Any]:
    if not isinstance(labels, dict):
        raise experiment.file.error(_source(setting, ("label",)), "write label.NAME: VALUE")
    for name in labels:
        if name in columns or name == "expected_cost":
            cause = f"the table already has a column {name!r}; give the label another name"
            raise experiment.file.error(_source(setting, ("label", name)), cause)
    # YAML reads 2024-01-01 as a date; a label keeps it as text.
    return dict(json.loads(json.dumps(labels, default=str))) if labels else {}


def _source(setting: Setting, location: Location) -> Location:
    """Where the file gives the value that ended up at `location` of the problem."""
    for entry in reversed(sorted(setting, key=lambda entry: precedence(entry.key))):  # noqa: C413
        path = steps(entry.key)
        overlap = zip(path, location, strict=False)
        if location and all(step in (wanted, EVERY) for step, wanted in overlap):
            return (*entry.location, *location[len(path) :])
    return location
