import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from benchmarks.rig.service import Service, planner

PAGE = Path(__file__).parents[2] / "docs" / "mes.md"


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="the walk-through is for a POSIX shell")
@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("bash")), reason="it needs curl and bash")
def test_the_integrators_walk_through_prints_what_its_comments_say(url, tmp_path):
    script = "".join(re.findall(r"(?s)```sh\n(.*?)```", PAGE.read_text(encoding="utf-8")))
    token = planner(url, "token", "create", "mes", "--role", "admin").strip()
    with Service(url) as service:
        given = {"TOKEN": token, "API": f"http://127.0.0.1:{service.port}/api/v1", "no_proxy": "127.0.0.1"}
        command = ["bash", "-euc", script]
        printed = subprocess.check_output(
            command, env=os.environ | given, cwd=tmp_path, text=True, timeout=200
        )
    expected = re.findall(r"(?m)^# (.*)$", script)
    assert expected and printed.splitlines() == expected
