"""No key is ignored without a word: it changes some output, or gets a warning or a refusal."""

import json
import pkgutil
from functools import cache
from importlib import import_module
from typing import get_args, get_origin

import pytest
from pydantic import BaseModel

import ratexl.case
from ratexl import CaseError, load_case, price
from ratexl.case.curves import CurveModel
from ratexl.case.fields import Model
from ratexl.case.models import CaseModel
from ratexl.case.table_models import FileTable, InlineTable
from ratexl.intake.frame import CLAIMS, EVENTS, PROFILES
from tests.helpers import invoke
from tests.sweeps import cases
from tests.sweeps.cases import changed
from tests.sweeps.key_changes import FILES, OF_A_CURVE, OF_A_TABLE, OF_THE_CASE, OF_THE_ROWS
from tests.sweeps.known import expecting

KINDS = {
    "profile_and_claims": cases.PROFILE_AND_CLAIMS,
    "profile_only": cases.PROFILE_ONLY,
    "claims_only": cases.CLAIMS_ONLY,
    "pareto_only": cases.PARETO_ONLY,
    "event_curve": cases.EVENT_CURVE,
    "casualty": cases.CASUALTY,
}
ONE_ROW = {
    "one_risk": [{"year": 2026, "sum_insured": "5m", "premium": "26m"}],
    "one_policy": [{"year": 2026, "limit": "5m", "premium": "26m"}],
}
"""A profile for exposure curves, and one for severity curves. Each refuses the other's."""
ROOTS = {CaseModel: "", CurveModel: "curve.", FileTable: "claims.", InlineTable: "claims."}
"""The models that no other holds, and where in a case each is tried."""
COMMANDS = (("price", "--steps", "--interval", "90%"), ("quote",))


def models_in(annotation, step=""):
    """The models that a field holds, each with the step from the field's key to it."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation, step
    step += {list: "0.", dict: "Motor."}.get(get_origin(annotation), "")
    for argument in get_args(annotation):
        yield from models_in(argument, step)


def fields_of(model, prefix):
    """Each model from this one down, with its keys that hold no further model."""
    for name, field in model.model_fields.items():
        inner = list(models_in(field.annotation))
        if not inner:
            yield model, f"{prefix}{field.alias or name}"
        for child, step in inner:
            yield from fields_of(child, f"{prefix}{name}.{step}")


FIELDS = [each for model, prefix in ROOTS.items() for each in fields_of(model, prefix)]


def test_every_key_is_listed():
    keys = {key for _, key in FIELDS} - {"version"}  # Every other key is tried in each version.
    assert keys == {*OF_THE_CASE, *OF_A_CURVE, *OF_A_TABLE}


def test_every_column_is_listed():
    rows = {"profiles.2": PROFILES, "claims.1": CLAIMS, "event_curve.1": EVENTS}
    columns = {f"{row}.{name}" for row, shape in rows.items() for name in shape.kinds}
    assert columns == set(OF_THE_ROWS)


def test_every_model_is_reached_from_a_root():
    reached = {base for model, _ in FIELDS for base in model.__mro__}
    for module in pkgutil.walk_packages(ratexl.case.__path__, "ratexl.case."):
        for each in vars(import_module(module.name)).values():
            if isinstance(each, type) and issubclass(each, Model):
                assert each in reached


@cache
def priced(path, text):
    path.write_text(text)
    try:
        pricing = price(load_case(path))
    except CaseError as error:
        return None, {str(error)}
    premiums = [quote.premium for quote in pricing.quotes]
    return (pricing.layers, premiums), set(pricing.warnings)


@cache
def printed(path, text, command):
    path.write_text(text)
    result = invoke(*command, path, "--format", "json")
    if result.exit_code:
        return None, {result.stderr}
    parsed = json.loads(result.stdout)
    del parsed["tables"]["assumptions"]  # They only repeat the case.
    return parsed["tables"], set(parsed["warnings"])


@cache
def title(path, text):
    path.write_text(text)
    return invoke("price", path).stdout.partition("\n")[0], set()


def outputs(path, case):
    """Each output's figures, or None if the case is refused, and its warnings. Quickest first."""
    text = json.dumps(case)
    yield priced(path, text)
    for command in COMMANDS:
        yield printed(path, text, command)
    yield title(path, text)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """Where every case is written, with FILES beside it."""
    folder = tmp_path_factory.mktemp("keys")
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    return folder / "case.yaml"


def effect(path, case, key, change):
    """What the change brings: `output`, `warning`, `refusal` or `nothing`."""
    before = changed(case, change.beside)
    after = changed(before, {key: change.value})
    pairs = zip(outputs(path, before), outputs(path, after))
    for (old, old_warnings), (new, new_warnings) in pairs:
        if new is None:
            return "refusal"
        if new != old:
            return "output"
        if new_warnings - old_warnings or any(names(key, each) for each in new_warnings):
            return "warning"
    return "nothing"


def names(key, warning):
    """Whether the warning names the key or a section that holds it, as when that is not used."""
    parts = key.split(".")
    outer_keys = [".".join(parts[:length]) for length in range(1, len(parts) + 1)]
    spellings = [f"`{outer}`" for outer in outer_keys]
    spellings += [outer for outer in outer_keys if "." in outer]
    return any(spelling in warning for spelling in spellings)


def trials():
    """Each kind of case with its name, and the changes that are tried on it."""
    for kind, case in KINDS.items():
        of_its_rows = {key: each for key, each in OF_THE_ROWS.items() if key.split(".")[0] in case}
        yield kind, case, OF_THE_CASE | of_its_rows
    yield "claims_only", cases.CLAIMS_ONLY, OF_A_TABLE
    for kind, profile in ONE_ROW.items():
        yield kind, cases.PROFILE_ONLY | {"profiles": profile}, OF_A_CURVE


RUNS = {
    f"{key}-{kind}-v{version}": (case | {"version": version}, key, change)
    for kind, case, changes in trials()
    for key, change in changes.items()
    for version in (1, 2)
}
ALWAYS_REFUSED = {
    "profiles.2.band",
    "profiles.2.valuation",
    "profiles.2.id",
    "claims.sheet",
    "claims.separator",
    "claims.header_row",
    "claims.premium_per",
}
"""These changes are meant to be refused. tests/intake shows those keys at work."""
KNOWN_FAULTS = {}


@pytest.mark.parametrize(("case", "key", "change"), expecting(KNOWN_FAULTS, RUNS))
def test_a_key_has_an_effect_or_is_remarked_on(path, case, key, change):
    found = effect(path, case, key, change)
    assert found != "nothing"


def test_every_change_is_accepted_by_some_case(path):
    """Else a slip in `key_changes.py` would pass, as a refusal."""
    unproven = {key for _, key, _ in RUNS.values()}
    for case, key, change in RUNS.values():
        if key in unproven and effect(path, case, key, change) != "refusal":
            unproven.remove(key)
    assert sorted(unproven) == sorted(ALWAYS_REFUSED)
