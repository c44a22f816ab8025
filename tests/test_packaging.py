import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from scripts import install_windows
from tests.support.processes import Server

ROOT = Path(__file__).parents[1]


def test_the_wheel_holds_every_file_and_serves_the_demo_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        shipped = set(wheel.namelist())
        wheel.extractall(tmp_path / "site")
    for folder in (ROOT / name for name in ("backend", "frontend", "migrations", "worker")):
        sources = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
        assert {path.relative_to(folder).as_posix() for path in sources} <= shipped

    # First on the path, so the unpacked wheel hides the checkout.
    with Server(tmp_path, "--demo", PYTHONPATH=str(tmp_path / "site")) as server:
        assert server.api.get("/inventories/demo").json()["summary"]["bridges"] == 9000
        assert "--accent" in server.api.get(f"{server.address}/assets/shell.css").text
        report = server.api.post(
            "/previews/export?format=html&language=fr", json={"kind": "fleet", "inventory_id": "demo"}
        )
        assert "Plan budgétaire" in report.text


def test_the_windows_installer_trusts_only_a_finished_install_in_its_own_folder(tmp_path, monkeypatch):
    """With a real virtual environment, and a stand-in for pip."""
    root, create = tmp_path / "Ponts & chaussées", venv.create
    root.mkdir()
    for name in ("pyproject.toml", "constraints.txt"):
        (root / name).write_text("")
    monkeypatch.setattr(venv, "create", lambda path, **options: create(path, **options | {"with_pip": False}))
    with pytest.raises(SystemExit, match="The install failed"):
        install_windows.main(root)
    assert not install_windows.is_installed(root)

    (tmp_path / "pip.py").write_text("")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    for spoil in (
        lambda root: root.rename(tmp_path / "moved"),
        lambda root: (root / "pyproject.toml").write_text("# a new dependency") and root,
        lambda root: (root / ".venv/bin/python").unlink() or root,
    ):
        (root / ".venv/left over").touch()
        install_windows.main(root)
        assert (install_windows.is_installed(root), (root / ".venv/left over").exists()) == (True, False)
        root = spoil(root)
        assert not install_windows.is_installed(root)


def test_the_windows_installer_keeps_an_accented_folder_out_of_what_python_reads_at_start(tmp_path):
    root = tmp_path / "été"
    (site := root / ".venv/Lib/site-packages").mkdir(parents=True)
    (site / "_tablier.pth").write_text(str(root / "backend"), "utf-8")
    install_windows.make_paths_relative(root)
    assert (site / (site / "_tablier.pth").read_text("ascii")).resolve() == root / "backend"
