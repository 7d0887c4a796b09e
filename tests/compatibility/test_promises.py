"""Programs written against a release keep working, and files stored by one open whole."""

import json
import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest
from compatibility.pin import HERE, pinned, surface

import shuntopt
from shuntopt.exploration import workers
from shuntopt.formulations import formulation_of
from shuntopt.inputs.documents import load
from shuntopt.inputs.validation import validate
from shuntopt.version import FORMAT


def holding(file_name):
    """The stored examples that have such a file, as (archive, folder)."""
    return [
        pytest.param((archive, folder), id=f"{archive.stem}/{folder}")
        for archive in sorted(HERE.glob("format-*.zip"))
        for folder, _, name in (path.partition("/") for path in zipfile.ZipFile(archive).namelist())
        if name == file_name
    ]


@pytest.fixture
def stored(request, tmp_path):
    archive, folder = request.param
    shutil.unpack_archive(archive, tmp_path)
    return tmp_path / folder


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def lost(old, new, path=""):
    """The values of `old` that `new` lacks or has changed. It may have more."""
    if isinstance(old, dict) and isinstance(new, dict):
        kept = (key for key in old if key != "format")
        return [line for key in kept for line in lost(old[key], new.get(key), f"{path}.{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return lost(dict(enumerate(old)), dict(enumerate(new)), path)
    return [] if old == new else [f"{path}: {old!r} became {new!r}"]


def test_no_public_name_is_lost():
    assert sorted(pinned() - surface()) == []


def test_every_public_name_and_the_format_are_pinned():
    assert sorted(surface() - pinned()) == [], "run tests/compatibility/pin.py"
    assert (HERE / f"format-{FORMAT}.zip").exists()


@pytest.mark.parametrize("stored", holding("result.json"), indirect=True)
def test_stored_problem_and_result_open_whole(stored):
    old, new = read(stored / "result.json"), shuntopt.solve(stored / "result.json")
    assert (new.status, lost(old["input"], new.input)) == (old["status"], [])
    assert set(old["summary"]) <= set(new.summary)
    for name, rows in old["tables"].items():
        assert {key for row in rows for key in row} <= set(new.tables[name])
    new.save(stored / "again")
    assert set(old) <= set(read(stored / "again/result.json"))

    if "explore" not in old["input"]:
        [file] = stored.glob("*.toml")
        problem, _ = validate(formulation_of(old["input"]["problem"]).Problem, load(file))
        assert lost(old["input"], problem.model_dump(mode="json")) == []


@pytest.mark.parametrize("stored", holding("checkpoint.sqlite"), indirect=True)
def test_stored_checkpoint_resumes_with_nothing_left_to_do(stored, monkeypatch):
    monkeypatch.setattr(workers, "evaluate", lambda *_, **__: pytest.fail("solved again"))
    old = read(stored / "result.json")
    new = shuntopt.explore(stored / "result.json", out=stored, workers=1)
    assert lost(old["summary"], new.summary) == []


@pytest.mark.parametrize("stored", holding("checkpoint.sqlite"), indirect=True)
def test_newer_format_is_refused_and_left_alone(stored):
    [problem], result, newer = stored.glob("*.toml"), stored / "result.json", FORMAT + 1
    with closing(sqlite3.connect(stored / "checkpoint.sqlite")) as database, database:
        database.execute("UPDATE about SET format = ?", (newer,))
    before = (stored / "checkpoint.sqlite").read_bytes()
    with pytest.raises(shuntopt.InputError, match=r"newer shuntopt\. Upgrade"):
        shuntopt.explore(result, out=stored)
    assert (stored / "checkpoint.sqlite").read_bytes() == before

    problem.write_bytes(f"format = {newer}\nunheard_of = 1\n".encode() + problem.read_bytes())
    result.write_text(json.dumps(read(result) | {"format": newer}), encoding="utf-8")
    for file in (problem, result):
        with pytest.raises(shuntopt.InputError, match=r"newer shuntopt.*Upgrade"):
            shuntopt.solve(file)
