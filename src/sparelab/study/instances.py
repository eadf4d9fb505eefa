"""From an experiment's settings to validated instances, one per row of its table."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from sparelab.core.names import unknown
from sparelab.core.problem import Validated
from sparelab.study.errors import ExperimentError
from sparelab.study.experiment import Experiment, Setting
from sparelab.study.keys import EVERY, assign, flatten, precedence, steps
from sparelab.study.model_face import model_face
from sparelab.study.sealed import key_of
from sparelab.study.validation import causes
from sparelab.study.yaml_file import Location


@dataclass(frozen=True)
class Instance:
    """One call of a model's `solve`."""

    model: str
    problem: Any
    policy: str
    options: dict[str, Any]

    @cached_property
    def text(self) -> str:
        """The call as JSON. Options at their default are left out, so equal calls read alike."""
        defaults = model_face(self.model).options.model_fields
        options = {k: value for k, value in self.options.items() if value != defaults[k].default}
        problem = self.problem.model_dump(mode="json", exclude_defaults=True)
        call = {"model": self.model, "problem": problem, "policy": self.policy, "options": options}
        return json.dumps(call, sort_keys=True)

    @property
    def key(self) -> str:
        """What its result is cached under."""
        return key_of(self.text)

    @classmethod
    def from_text(cls, text: str) -> "Instance":
        """The inverse of `text`."""
        call = json.loads(text)
        face = model_face(call["model"])
        options = face.options.model_validate(call["options"]).model_dump(exclude_unset=True)
        problem = face.module.Problem.model_validate(call["problem"])
        return cls(call["model"], problem, call["policy"], options)


@dataclass(frozen=True)
class Row:
    """An instance, with the columns that describe it in the table."""

    columns: dict[str, Any]
    instance: Instance


def build_rows(experiment: Experiment) -> list[Row]:
    """Validate every setting. Nothing is solved, and what `solve` would refuse is refused."""
    face = model_face(experiment.model)
    if experiment.form is not None and experiment.form not in face.forms:
        raise experiment.file.error(("form",), unknown("form", experiment.form, face.forms))
    schema = face.forms[experiment.form] if experiment.form else face.module.Problem
    return [_build_row(experiment, schema, setting) for setting in experiment.settings()]


def _build_row(experiment: Experiment, schema: type[Validated], setting: Setting) -> Row:
    face, file = model_face(experiment.model), experiment.file
    values: dict[str, Any] = {}
    for entry in sorted(setting, key=lambda entry: precedence(entry.key)):
        try:
            assign(values, steps(entry.key), entry.value)
        except LookupError as error:
            raise file.error(entry.location, str(error)) from None

    labels, policy = values.pop("label", {}), values.pop("policy", "optimal")
    if not isinstance(policy, str) or policy not in face.module.POLICIES:
        cause = unknown("policy", policy, face.module.POLICIES)
        raise file.error(_source(setting, ("policy",)), cause)
    chosen = {name: values.pop(name) for name in face.options.model_fields if name in values}

    checking = face.options
    try:
        options = checking.model_validate(chosen)
        checking = schema
        given: Any = checking.model_validate(values)
        checking = face.module.Problem
        problem = given.problem() if experiment.form else given
        instance = Instance(
            experiment.model, problem, policy, options.model_dump(exclude_unset=True)
        )
        face.check(problem, policy, instance.options)
    except ValidationError as error:
        found = causes(error, checking, also_valid=face.options.model_fields)
        lines = [file.describe(_source(setting, location), cause) for location, cause in found]
        raise ExperimentError("\n".join(lines)) from None
    except ValueError as error:
        parameters = ", ".join(f"{entry.key}={entry.value!r:.200}" for entry in setting)
        raise file.error((), f"{error} (at {parameters})") from None

    columns = flatten(given.model_dump(mode="json"))
    columns |= options.model_dump(mode="json", exclude_unset=True) | {"policy": policy}
    return Row(_labels(experiment, setting, labels, columns) | columns, instance)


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
