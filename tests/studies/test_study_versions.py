import csv
import shutil
from dataclasses import replace

from sitlsp.studies.records import Trial
from sitlsp.studies.statistics.report import report_lines
from sitlsp.studies.statistics.table import run_table, runs_csv
from sitlsp.studies.store import StudyStore
from sitlsp.studies.versions import UNRECORDED, code_version, mixture_note, source_digest
from sitlsp.studies.work import TrialOrder, fulfil
from tests.plants import DATA
from tests.studies.made_up_studies import record


def test_the_version_follows_the_source_but_not_its_place_or_line_ends(tmp_path):
    for name, source in {"a": b"x = 1\n", "b": b"x = 1\r\n", "c": b"x = 2\n"}.items():
        (tmp_path / name / "model").mkdir(parents=True)
        (tmp_path / name / "model" / "costs.py").write_bytes(source)
    assert source_digest(tmp_path / "a") == source_digest(tmp_path / "b") != source_digest(tmp_path / "c")


def test_a_worker_signs_its_record():
    assert fulfil(TrialOrder(Trial("P", "no-such-method", 1), b"{}", None, 1)).version == code_version()


def test_a_released_study_that_goes_on_is_not_pooled_in_silence(tmp_path):
    shutil.copyfile(DATA / "release" / "home" / "studies.db", tmp_path / "studies.db")
    store = StudyStore(tmp_path)
    (entry,) = store.entries()
    assert store.versions(entry.id) == [UNRECORDED] * 6
    assert not mixture_note(store.versions(entry.id))
    assert "the runs to come" in mixture_note(store.versions(entry.id), goes_on=True)

    trial = store.study(entry.id).trials()[-1]
    store.add_runs(entry.id, [replace(record(*trial, 200), version=code_version())])
    runs = run_table(store.results(entry.id))
    told = f"5 runs by an unrecorded one and 1 run by this one ({code_version()})"
    assert told in list(report_lines(runs, is_timed=False))[-1]
    rows = csv.DictReader(runs_csv(runs).decode("utf-8-sig").splitlines())
    assert [row["version"] for row in rows] == [UNRECORDED] * 5 + [code_version()]
