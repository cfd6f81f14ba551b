"""What the packages may load. The layers inside them are held by import-linter, in pyproject.toml."""

import ast
import subprocess
import sys

import pytest

import srgm_engine
from support import ROOT

ENGINE_MAY_USE = {"srgm_engine", "numpy", "scipy", "pandas"} | sys.stdlib_module_names - {
    "pathlib",
    "os",
    "io",
    "csv",
}


def imports(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = list(package[: len(package) + 1 - node.level]) if node.level else []
            base += node.module.split(".") if node.module else []
            yield from ([*base, alias.name] for alias in node.names)


def test_the_engine_knows_no_spreadsheet_and_no_file():
    paths = list((ROOT / "srgm_engine").rglob("*.py"))
    assert len(paths) > 20
    assert [
        (path.name, name) for path in paths for name in imports(path) if name[0] not in ENGINE_MAY_USE
    ] == []


@pytest.mark.parametrize(
    ("module", "slow"),
    [
        ("srgm_addin.cli", {"numpy", "openpyxl", "xlsxwriter", "xlwings"}),
        ("srgm_addin.functions", {"pandas", "scipy", "openpyxl", "xlwings"}),
        ("srgm_addin.report.xlsx", {"pandas", "scipy.optimize", "scipy.stats", "xlwings"}),
    ],
)
def test_slow_libraries_load_late(module, slow):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert module in loaded and not slow & set(loaded)


@pytest.mark.parametrize(
    ("calls", "unused"),
    [
        ("new counts, settings, help, repair", {"scipy", "pandas", "openpyxl", "rich", "python_calamine"}),
        ("analyze", {"scipy.optimize", "scipy.stats", "pandas", "openpyxl", "rich", "python_calamine"}),
    ],
)
def test_a_button_loads_no_library_that_it_does_not_use(calls, unused):
    code = f"""
import sys
from unittest import mock
from srgm_addin.commands import Area, run
host = mock.MagicMock(**{{"scratch_folder.return_value": None, "sheets.return_value": {{"Data": "Faults"}}}})
host.workbook().configure_mock(is_locked=False, date_1904=False)
host.used_area.return_value = Area("Data", 1, 1, 6, 1)
host.cells.return_value = [["Faults"], [12], [9], [6], [4], [2]]
for name, *choice in map(str.split, {calls!r}.split(",")):
    notice = run(name, host, *choice)
    assert not notice.is_problem, notice.text
print(*sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert not run.returncode, run.stderr
    assert "xlsxwriter" in run.stdout.split() and not unused & set(run.stdout.split())


def test_the_add_in_uses_only_the_engines_exports():
    paths = list((ROOT / "addin").rglob("*.py"))
    used = {(path.name, *name[1:]) for path in paths for name in imports(path) if name[0] == "srgm_engine"}
    assert len(used) > 20
    assert [name for name in used if len(name) > 2 or not set(name[1:]) <= set(srgm_engine.__all__)] == []


def test_numpys_unused_parts_wait_until_they_are_used():
    code = """
import sys
from srgm_addin import startup
startup.load_numpy()
import numpy, scipy.special, srgm_engine
print("numpy.f2py" in sys.modules, "numpy.testing" in sys.modules)
numpy.testing.assert_equal(1, 1)
print(numpy.testing is sys.modules["numpy.testing"])
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["False", "False", "True"]


def test_masked_arrays_load_only_when_one_is_made():
    code = """
import sys
from srgm_addin import startup
startup.load_numpy()
import numpy, scipy.special
print(numpy.median(numpy.unique([1.0, 1.0, 3.0])), "numpy.ma" in sys.modules)
masked = numpy.ma.array([1, 2], mask=[True, False])
print(numpy.ma.is_masked(masked), numpy.ma.isMaskedArray(masked))
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["2.0", "False", "True", "True"]


@pytest.mark.parametrize(
    "later",
    [
        "scipy.special.softmax",
        "from scipy.special import *",
        "from scipy.special._orthogonal import roots_legendre",
        "import scipy.optimize",
        "import scipy.stats",
    ],
)
def test_the_rest_of_scipys_special_functions_wait_until_they_are_used(later):
    code = f"""
import sys
from srgm_addin import startup
startup.load_numpy()
startup.load_special()
import scipy.special
early = {{name: getattr(scipy.special, name) for name in scipy.special._ufuncs.__all__}}
{later}
assert scipy.special.logsumexp([0.0]) == 0 and scipy.special.roots_legendre(1)[1] == 2
print(*(name for name, function in early.items() if function is not getattr(scipy.special, name)))
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert not run.returncode, run.stderr
    assert run.stdout.split() == []


def test_a_report_needs_only_scipys_compiled_functions(tmp_path):
    code = """
import sys
from srgm_addin.cli import app
app(["demo"], standalone_mode=False)
print(*sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=tmp_path, check=True)
    assert b"scipy.special._ufuncs" in run.stdout.split()
    assert b"scipy.special._logsumexp" not in run.stdout.split()
