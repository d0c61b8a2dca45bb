import os
import subprocess
import sys

from sitlsp.methods.preparing import prepare
from sitlsp.search import jit
from tests.cli.running import ROOT


def python(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)


def test_every_module_imports_with_the_compiler_off():
    script = """
import importlib, pkgutil, sitlsp.search
for module in pkgutil.walk_packages(sitlsp.search.__path__, "sitlsp.search."):
    importlib.import_module(module.name)
"""
    assert python(script, NUMBA_DISABLE_JIT="1").stderr == ""


def test_loading_from_the_cache_does_not_count_as_compiling():
    prepare()
    script = "from sitlsp.methods import preparing as p; p.prepare(); print(p._must_compile.is_set())"
    assert python(script).stdout.split() == ["False"]


def test_code_with_bounds_checks_is_cached_apart(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    for checks in (0, 1):
        monkeypatch.setattr(jit.numba.config, "BOUNDSCHECK", checks)
        assert jit.awaits_caching("lots")
    assert len(list(tmp_path.iterdir())) == 2


def test_a_cache_that_cannot_be_written_is_not_waited_for(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert not jit.awaits_caching("lots") and not jit.is_cached("lots")
