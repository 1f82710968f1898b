"""A Sphinx extension that turns plain notebooks into pages of a book.

The notebooks hold only Markdown that JupyterLab can show. As Sphinx reads each one:

- a paragraph that starts "**Figure 4.1.**" becomes the caption of the figure before it, and
  that cell's `alt` metadata its alternative text;
- cells tagged `solution` are folded;
- in print, the cells that wait for a student's answer are left out;
- a link to `bibliography.md#key` becomes a citation.
"""

import os
import re
from itertools import groupby
from typing import Any

import nbformat
from docutils import nodes
from nbformat.v4 import new_markdown_cell
from notebooks import is_solution

CITATION = re.compile(r"\[([^][]+)\]\((?:reference/)?bibliography\.md#([\w-]+)\)")
ANSWER_BOX = re.compile(r'an\.check_answer\("[\d.]+", None\)')
CAPTION = re.compile(r"\*\*Figure \d+\.\d+\.\*\*")


def cite(text: str) -> str:
    return CITATION.sub(r"\1 {cite}`\2`", text)


def attach_captions(cells: list[Any]) -> None:
    for before, cell in zip(cells, cells[1:]):
        if cell.cell_type == "markdown" and CAPTION.match(cell.source):
            caption, _, cell.source = cell.source.partition("\n\n")
            before.metadata["mystnb"] = {
                "figure": {"caption": " ".join(caption.split())},
                "image": {"alt": before.metadata["alt"]},
            }


def fold_solutions(cells: list[Any]) -> list[Any]:
    folded = []
    for solution, group in groupby(cells, is_solution):
        if solution:
            folded.append(
                new_markdown_cell('<details class="solution"><summary>Solution</summary>')
            )
        folded += group
        if solution:
            folded.append(new_markdown_cell("</details>"))
    return folded


def prepare(app: Any, docname: str, source: list[str]) -> None:
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        source[0] = cite(source[0])
        return
    notebook = nbformat.reads(source[0], 4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = cite(cell.source)
    attach_captions(notebook.cells)
    if app.builder.format == "latex":
        notebook.cells = [cell for cell in notebook.cells if not ANSWER_BOX.match(cell.source)]
    notebook.cells = fold_solutions(notebook.cells)
    source[0] = nbformat.writes(notebook)


def unwrap_equations(app: Any, tree: nodes.document, docname: str) -> None:
    """Sphinx puts an equation of several lines inside `split`, where a tag is not allowed."""
    for math in tree.findall(nodes.math_block):
        math[:] = [nodes.Text(f"\\begin{{equation*}}\n{math.astext().strip()}\n\\end{{equation*}}")]
        math["nowrap"] = math["no-wrap"] = True


def setup(app: Any) -> dict[str, bool]:
    os.environ["ARRAYNB_STATIC"] = "1"  # the kernels inherit it, and explorers then give HTML
    app.connect("source-read", prepare)
    app.connect("doctree-resolved", unwrap_equations)
    return {"parallel_read_safe": True}
