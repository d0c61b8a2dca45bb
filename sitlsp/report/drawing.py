"""Charts as SVG that can stand side by side in one page."""

import re
from itertools import count

import altair as alt
import vl_convert
from markupsafe import Markup

PAGE_PX = 760  # a chart of this width fills the page, and its labels print at about 8 points
# The first is built into the renderer, which measures the labels. The others have the same widths.
_FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
_CLIP_NAME = re.compile(r'(<clipPath id="|<[^<>]* clip-path="url\(#)')


class Easel:
    """Draws the charts of one report."""

    def __init__(self) -> None:
        self._numbers = count(1)

    def draw(self, chart: alt.Chart | alt.LayerChart) -> Markup:
        """The renderer escapes all text, and may fetch nothing."""
        spec = chart.to_dict(validate=False)
        spec["config"] |= {"font": _FONT, "aria": False}
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
        # Every chart counts its clip paths from 1, and a page has only one set of ids.
        return Markup(_CLIP_NAME.sub(rf"\1chart{next(self._numbers)}-", svg))
