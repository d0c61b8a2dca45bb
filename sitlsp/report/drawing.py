"""Charts as SVG that can stand side by side in one page."""

import re
from typing import Any

import altair as alt
import vl_convert
from markupsafe import Markup

PAGE_PX = 760  # a chart of this width fills the page, and its labels print at about 8 points
WIDE_PX = 960  # wider than the page, and so printed smaller: more bars get their names
_LABELS_PX = 110
# The first is built into the renderer, which measures the labels. The others have the same widths.
_FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
_CLIP_NAME = re.compile(r'(<clipPath id="|<[^<>]* clip-path="url\(#)')
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_WIDE_OR_PRIVATE = re.compile(r"[\ue000-\uf8ff\U00010000-\U0010ffff]")
_PRIVATE = range(0xE000, 0xF900)


def printable(text: str) -> str:
    """Without control characters, nor those that reverse the text after them."""
    return _UNPRINTABLE.sub("\ufffd", text)


def draw(chart: alt.TopLevelMixin) -> Markup:
    """The renderer escapes all text, and may fetch nothing. Its page needs `with_distinct_ids`."""
    stand_ins: dict[str, str] = {}
    spec = _harmless(chart.to_dict(validate=False), stand_ins)
    spec["config"] |= {"font": _FONT, "aria": False}
    for layer in spec.get("layer", [spec]) if "width" in spec else ():
        _fix_legend_columns(layer.get("encoding", {}), spec["width"])
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    return Markup(svg.translate({ord(stand_in): letter for letter, stand_in in stand_ins.items()}))


def with_distinct_ids(page: str) -> str:
    """Every chart counts its clip paths from 1, and a page has only one set of ids."""
    charts = enumerate(page.split("<svg"))
    return "<svg".join(_CLIP_NAME.sub(rf"\1chart{number}-", chart) for number, chart in charts)


def _harmless(spec: Any, stand_ins: dict[str, str]) -> Any:
    """Keeps from the renderer the characters that break it.

    One that is not valid in XML aborts the whole process, and an emoji fails where a label is cut through it.
    So each emoji is drawn as a private-use character, which `stand_ins` notes for putting it back.
    """

    def stand_in(found: re.Match[str]) -> str:
        return stand_ins.setdefault(found[0], chr(_PRIVATE[len(stand_ins) % len(_PRIVATE)]))

    if isinstance(spec, dict):
        return {key: _harmless(value, stand_ins) for key, value in spec.items()}
    if isinstance(spec, list):
        return [_harmless(value, stand_ins) for value in spec]
    return _WIDE_OR_PRIVATE.sub(stand_in, printable(spec)) if isinstance(spec, str) else spec


def _fix_legend_columns(encoding: dict[str, Any], width_px: int) -> None:
    """A legend that wraps again once the labels have taken their room is cut off in a still picture."""
    columns = (encoding.get("color", {}).get("legend") or {}).get("columns")
    if isinstance(columns, dict):
        columns["expr"] = columns["expr"].replace("width", str(width_px - _LABELS_PX))
