"""A small plant as rows of cells, saved the way other programs save it."""

import codecs
import io
import zipfile

import openpyxl
import pytest

from sitlsp import InputError
from sitlsp.files.formats import parse_instance
from sitlsp.model.questions import Question

PLANT = {
    "periods": [["period", "hours"], ["W1", 48], ["W2", 48]],
    "syrups": [["syrup"], ["Cola"], ["Lime"]],
    "products": [["product", "syrup", "litres_per_unit"], ["A", "Cola", 2], ["B", "Lime", 1]],
    "lines": [["line", "changeover_hours"], ["L1", 1], ["L2", 1]],
    "tanks": [["tank", "max_litres"], ["T1", 9000]],
    "rates": [["line", "product", "units_per_hour"], ["L1", "A", 100], ["L1", "B", 200]],
    "demand": [["product", "period", "units"], ["A", "W1", 500], ["B", "W2", 700]],
}


def csv_files(separator=",", **tables):
    """The plant's CSV files. A table given here is rows, text, bytes, or None to leave it out."""
    files = {}
    for name, rows in (PLANT | tables).items():
        if isinstance(rows, list):
            rows = "\r\n".join(
                separator.join("" if cell is None else str(cell) for cell in row) for row in rows
            )
        if rows is not None:
            files[f"{name}.csv"] = rows.encode() if isinstance(rows, str) else rows
    return files


def workbook(change=None, **tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (PLANT | tables).items():
        if rows is not None:
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    if change:
        change(book)
    content = io.BytesIO()
    book.save(content)
    return {"plant.xlsx": content.getvalue()}


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def tables_in(files):
    return parse_instance(files).to_dict()


def refusal(files):
    with pytest.raises(InputError) as refused:
        parse_instance(files)
    return str(refused.value)


def answered(files, *words, read=parse_instance):
    """What is read once each question in turn has had the next of the words. None may be left over."""
    answers = {}
    for word in words:
        with pytest.raises(InputError) as refused:
            read(files, answers=answers)
        question = next((fault for fault in refused.value.faults if isinstance(fault, Question)), None)
        assert question and word in question.readings, refused.value
        answers[question.key] = word
    return read(files, answers=answers)


def in_code_page(files, encoding):
    """Where several fit, that is asked."""
    return parse_instance(files, {"encoding": codecs.lookup(encoding).name})


def warnings_of(files):
    return "\n".join(map(str, parse_instance(files).warnings))
