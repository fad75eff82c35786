"""The manual's commands run, and its site builds."""

import re
import subprocess
import sys

import pytest
from conftest import ROOT

import run_manual


@pytest.mark.parametrize("page", run_manual.PAGES, ids=lambda page: page.stem)
def test_a_pages_commands_run(page):
    run_manual.run(page)


def test_the_site_has_no_broken_link_and_holds_both_apis(tmp_path):
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path], cwd=ROOT, check=True)
    assert "airlight.diagnose" in (tmp_path / "reference" / "python-api.html").read_text()
    assert "read_image_layer" in (tmp_path / "reference" / "cpp-api.html").read_text()


def test_the_readmes_links_lead_somewhere():
    targets = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text())
    assert targets and [target for target in targets if not (ROOT / target).exists()] == []
