import subprocess
import sys
from importlib import import_module
from pkgutil import resolve_name

import pytest

from common.moved.finder import MovedWarning
from common.moved.table import MOVED
from tests.support.installation import ROOT


@pytest.mark.parametrize(
    "old", [old for old, new in MOVED.items() if not (ROOT / new.replace(".", "/")).is_dir()]
)
def test_a_moved_name_gives_the_very_same_object_with_a_warning(old):
    sys.modules.pop(old, None)
    with pytest.warns(MovedWarning, match=f"is now {MOVED[old]}"):
        assert resolve_name(old) is resolve_name(MOVED[old])


def test_a_module_with_no_row_follows_its_package():
    with pytest.warns(MovedWarning, match="config.demo.cast is now office.demo.cast"):
        assert import_module("config.demo.cast") is import_module("office.demo.cast")


def test_an_old_name_does_not_hide_the_new_module_of_that_name():
    from claims import fieldwork
    from claims.fieldwork import actas, documents

    sys.modules.pop("claims.inspecting.actas", None)
    with pytest.warns(MovedWarning):
        assert import_module("claims.inspecting.actas") is documents
    assert fieldwork.actas is actas is not documents


def test_what_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("claims.services.nothing")
    with pytest.raises(AttributeError, match="nothing"):
        resolve_name("common.stored_words:nothing")


def test_a_program_that_starts_with_an_old_import_is_told_where():
    program = "from tariffs.rulebook.remembering import remembered"
    run = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert run.stderr.startswith("<string>:1: MovedWarning: tariffs.rulebook.remembering is now")
