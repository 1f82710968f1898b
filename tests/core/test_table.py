import numpy as np
from markdown_it import MarkdownIt

import arraynb as an


def test_text_stays_text():
    odd = "<b>*a*|[x](y) $z$ `c` &amp;"
    html = MarkdownIt().enable("table").render(an.Table([odd], [[odd]])._repr_markdown_())
    assert html.count("&lt;b&gt;*a*|[x](y) $z$ `c` &amp;amp;") == 2


def test_cells_are_the_same_on_any_machine():
    table = an.Table(["a", "b", "c", "d"], [[-1e-15, None, np.True_, np.float64(2.5)]], digits=1)
    assert repr(table).splitlines()[1].split() == ["0.0", "none", "yes", "2.5"]
