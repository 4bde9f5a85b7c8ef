import re
from pathlib import Path

import extraction
import modelgen


def test_the_manual_lists_exactly_the_public_names():
    rows = [line for line in (Path(__file__).parents[1] / "docs/python.md").read_text().splitlines() if line[:1] == "|"]
    listed = {name for row in rows for name in re.findall(r"`(\w+)`", row.split("|")[2])}
    assert listed == {*modelgen.__all__, *extraction.__all__}
