"""The manual's examples run, and its links lead somewhere."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import processes

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL)


def test_the_curl_and_python_examples_run_with_a_token(tmp_path):
    (tmp_path / "bridges.csv").write_text("id,iqoa\nA,1\n")
    processes.tablier("user", "add", "admin", "--data-dir", tmp_path / "data").check_returncode()
    with processes.Server(tmp_path, "--demo", TABLIER_WORKERS="1") as server:
        server.log_in("admin")
        token = server.api.post("/tokens", json={"name": "Docs", "role": "planner"}).json()["secret"]
        env = processes.environment(TABLIER=server.address, TOKEN=token, no_proxy="*", NO_PROXY="*")

        def output(*command):
            return subprocess.run(
                command, env=env, cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True
            ).stdout

        answers = json.loads("[" + output("bash", "-ec", "".join(blocks("sh"))).replace("}{", "},{") + "]")
        (script,) = blocks("python")
        penalties = [float(line.split()[-1]) for line in output(sys.executable, "-c", script).splitlines()]
    imported, plan, revised = answers
    assert (imported["name"], plan["feasible"], revised["revision"]) == ("bridges", True, 2)
    assert penalties[0] > penalties[1] > penalties[2]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else [""]
        assert anchor in {re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings}
