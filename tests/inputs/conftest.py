from functools import cache
from typing import NamedTuple

import openpyxl
import pytest
from pydantic import create_model

from shuntopt import InputError
from shuntopt.inputs.documents import Document
from shuntopt.inputs.model import Model
from shuntopt.inputs.track import Sections
from shuntopt.inputs.validation import validate


class Read(NamedTuple):
    rows: list[dict]
    notes: str

    def column(self, key):
        return [row.get(key) for row in self.rows]


@cache
def _holder(kind):
    return create_model("Holder", __base__=Model, table=(kind, ...), finance=(dict, {}))


class Files:
    """Writes a file, and reads it as a table of some kind."""

    def __init__(self, folder):
        self.folder = folder

    def read(self, content, kind=Sections, name="t.csv", **keys):
        if isinstance(content, openpyxl.Workbook):
            name = name.replace("t.csv", "t.xlsx")
            content.save(self.folder / name.partition("#")[0])
        else:
            data = content.encode() if isinstance(content, str) else content
            (self.folder / name.partition("#")[0]).write_bytes(data)
        valid, notes = validate(_holder(kind), Document({"table": name} | keys, self.folder))
        return Read(valid.model_dump(mode="json", exclude_none=True)["table"], "\n".join(notes))

    def refusal(self, *arguments, **keys):
        with pytest.raises(InputError) as error:
            self.read(*arguments, **keys)
        return str(error.value)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return Files(tmp_path_factory.mktemp("files"))
