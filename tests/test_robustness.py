"""Damaged input ends in a price or a located error, never in a crash, a NaN or a negative rate.

A program that refused everything would meet that. So each test also prices its undamaged input,
and counts how many of the changed ones are priced.
"""

import itertools
import json
import os
import random
import re
import shutil

import pytest

from tests.helpers import CASES, invoke, shipped

ROUNDS = int(os.environ.get("RATEXL_ROUNDS", 40))
VALUES = [
    None,
    "",
    0,
    -1,
    1,
    0.5,
    3,
    1e-29,
    1e29,
    "1e400",
    "100%",
    "250k",
    "40m",
    "unlimited",
    "nan",
    "x",
    [],
    {},
    [1],
    [[1, 2]],
    {"x": 1},
    {"file": "x"},
    True,
    2026,
]
SETTINGS = [
    "version=1",
    "version=2",
    "calibration={method: by_size}",
    "split=none",
    "split=null",
    "calibration=null",
    "loss_ratio=null",
    "claims=[]",
    "claims=null",
    "profiles=null",
    "experience=null",
    "indices=null",
    "surplus.retention=2m",
    "pareto.threshold=600k",
    "pareto={threshold: 1m, alpha: 0.9, frequency: 2}",
    "experience.frequency=uniform",
    "experience.frequency=on_level",
    "experience.threshold=0",
    "experience.reporting_threshold=null",
    "alae={treatment: included, ratio: 10%}",
    "claim_count.variance_to_mean=4",
    "calibration.credibility=0",
    "calibration.level=90m",
    "layers=[unlimited xs 1m]",
    "layers=[1m xs 0]",
    "layers=[1m xs 900m]",
    "layers.0.selected=3%",
    "layers.0.aad=3m",
    "layers.0.aal=1k",
    "loadings.cost_of_capital=5%",
    "uncertainty={loss_ratio: 0, c: 0}",
    "curve={c: 0}",
    "curve={c: 20}",
    "curve=uniform",
    "curve={beta: {a: 0.2, b: 40}}",
    "curve={empirical: [0.1, 0.3]}",
    "curve={table: {0.2: 0.7, 1.3: 1}}",
    "curve={riebesell: {z: 30%}}",
    "curve={lognormal: {mean: 50k, cv: 4}}",
    "curve={empirical_lev: [10k, 150k]}",
    "curve={elf_table: {50k: 0.5, 200k: 0.2}}",
    "curve={five_parameter_pareto: {b: 50k, q: 0.9, p: 0.9, s: 5k, t: 50k}}",
    "split={min_one_risk: true}",
    "curve={blend: [{weight: 0.5, curve: Y2}, {weight: 0.5, curve: {c_table: {1m: 2, 9m: 5}}}]}",
    "curve={ilf_table: {50k: 1, 300k: 1.5, 6m: 2}, year: 2010, trend: 3%}",
]
COMMANDS = [
    ("price", "--steps", "--interval", "90%"),
    ("quote",),
    ("burn",),
    ("simulate", "--years", "50"),
    ("check",),
]
JUNK = [
    b",",
    b";",
    b'"',
    b"\n",
    b"\t",
    b"-",
    b".",
    b"0",
    b"\xff",
    b"\0",
    b"Total",
    b"#N/A",
    b"%",
    b" ",
    b"e99",
    b"(",
    b"m",
    b"[",
    b":",
    b"&a",
    b"*a",
    b"}",
]


def is_priced(*arguments):
    """True for sound figures and False for a located error. Anything else fails the test."""
    result = invoke(*arguments, "--format", "json")
    if result.exit_code:
        assert result.exit_code == 2
        assert re.match(r"(--set |.*\.(yaml|csv|xlsx))\S*", result.stderr), result.stderr
        return False
    tables = json.loads(result.stdout)["tables"]
    for row in tables.get("price", []):
        assert row["selected"] is not None or row["method"] == "below the reporting threshold"
        assert all(
            (row.get(name) or 0) >= 0 for name in ("trm", "hpe", "per", "selected", "low", "high")
        )
    for row in tables.get("quote", []):
        assert row["premium"] >= 0
        assert 0 <= row["p_exhaust"] <= row["p_attach"] + 1e-6 <= 1.00001
    return True


def share(outcomes):
    return sum(outcomes) / len(outcomes)


def mutate(node, generator):
    key = generator.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if isinstance(node[key], dict | list) and node[key] and generator.random() < 0.85:
        mutate(node[key], generator)
    elif generator.random() < 0.2:
        del node[key]
    else:
        node[key] = generator.choice(VALUES)


def damaged(data, generator):
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(data))
        data = (
            data[:at] + generator.choice([*JUNK, b""]) + data[at + generator.choice([0, 0, 1, 7]) :]
        )
    return data


@pytest.mark.parametrize("name", [path.stem for path in sorted(CASES.glob("*.yaml"))])
def test_changed_cases(write, tmp_path, name):
    for workbook in CASES.glob("*.xlsx"):
        shutil.copy(workbook, tmp_path)
    assert is_priced("price", write(shipped(name)))
    original = json.dumps(shipped(name))
    outcomes = []
    for seed in range(ROUNDS):
        generator = random.Random(f"{name} {seed}")
        case = json.loads(original)
        settings = [f"--set={each}" for each in generator.sample(SETTINGS, seed % 4)]
        if not settings:
            mutate(case, generator)
        command, *options = generator.choice(COMMANDS + COMMANDS[:1] * 2)
        outcomes.append(is_priced(command, write(case), *options, *settings))
    # From 17% to 62% are, depending on the case: many settings suit only some cases.
    assert share(outcomes) >= 0.1


def test_damaged_text_and_tables(write, tmp_path):
    profile = (
        "Title\nJahr;Band;Prämie (Tsd.);Anzahl;VS\n2026;bis 1 Mio;500,5;1.200;480.000.000\n"
        "2026;1m-4m;300;150;300.000.000\n2026;> 4m;100;20;120.000.000\n"
        "Summe;;900,5;1.370;900.000.000\n"
    )
    claims = (
        'Ref,Date of loss,Paid,O/S\nA,25/03/2026,"1,200,000.50",0\nB,01/02/2026,700000,-\n'
        "Total,,1900000.50,0\n"
    )
    case = (
        "year: 2027\npremium: 1m\nloss_ratio: 60%\ncurve: {c: 3}\nlayers: [1m xs 500k]\n"
        "profiles: profile.csv\nclaims: {file: claims.csv}\n"
    )
    files = {
        "profile.csv": profile.encode(),
        "claims.csv": claims.encode(),
        "case.yaml": case.encode(),
    }
    for name, data in files.items():
        write(data, name)
    assert is_priced("price", tmp_path / "case.yaml")
    outcomes = []
    for seed, name in zip(range(6 * ROUNDS), itertools.cycle(files)):
        write(damaged(files[name], random.Random(seed)), name)
        outcomes.append(is_priced("price", tmp_path / "case.yaml"))
        write(files[name], name)
    assert share(outcomes) >= 0.06  # About 12% are.


def test_damaged_workbook(write):
    """An archive has checksums, so nearly all damage to it is rightly refused."""
    workbook = (CASES / "submission.xlsx").read_bytes()
    case = write(shipped("workbook"))
    write(workbook, "submission.xlsx")
    assert is_priced("price", case)
    for seed in range(ROUNDS):
        write(damaged(workbook, random.Random(seed)), "submission.xlsx")
        is_priced("price", case)
