from functools import cache

import pytest

from camwright._writing.formats import plan_files
from tests.support import example


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    """An example's folder with at least the given formats. Each file is made once."""
    root = tmp_path_factory.mktemp("files")
    outcome_of = cache(lambda name: example(name)._outcome())

    def folder(name, formats, stem="*"):
        assert outcome_of(name).passed
        (root / name).mkdir(exist_ok=True)
        for file in plan_files(outcome_of(name), frozenset(formats.split(","))):
            path = root / name / file.name
            if file.format != "json" and stem in ("*", path.stem) and not path.exists():
                path.write_bytes(file.make())
        return root / name

    return folder
