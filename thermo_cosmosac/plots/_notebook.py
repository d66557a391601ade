"""A figure that Jupyter can show. Importing this module imports Matplotlib."""

import io

from matplotlib.figure import Figure


class NotebookFigure(Figure):
    """Jupyter learns to draw a plain `Figure` only once pyplot has made one, which we never do."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()
