"""The examples of the manual's page run as they stand."""

import re

import pytest
from support import ROOT


@pytest.mark.filterwarnings("ignore::kllr_gpu.KllrWarning")
def test_the_examples_that_need_only_the_checkout_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.S)
    examples, names = [block for block in blocks if "tests/data/" in block], {}
    for example in examples:
        exec(example, names)
    assert len(examples) >= 4 and names["summary"].rows > 1000
