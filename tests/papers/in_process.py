"""Running a template in this process, which is far quicker than in a kernel."""

import re

from sparelab.papers import notebook

_PARAMETERS = re.compile(r'(?ms)^# %% tags=\["parameters"\]\n.*?(?=^# %%|\Z)')


def unrendered(figure, *kinds):
    """In place of `render`, which would take most of the time."""
    return dict.fromkeys(kinds, b"")


def run_template(source, **parameters):
    """Run a template's text with `parameters`, as papermill would. Returns what it shows."""
    shown, display = [], notebook._display
    injected = _PARAMETERS.sub(lambda cell: cell[0][:-1] + "globals().update(_given)\n", source)
    notebook._display = lambda data, metadata=None: shown.append(
        data.get("text/markdown") or data.get("text/html") or "[figure]"
    )
    try:
        exec(compile(injected, "<template>", "exec"), {"_given": parameters})
    finally:
        notebook._display = display
    return shown
