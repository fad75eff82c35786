"""Runs the commands of the manual's pages as a reader would, each page in a folder of its own.

With --update, it also writes what they print and draw back into the manual.
"""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [page for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))] if "```sh\n" in page.read_text()]
BLOCK = re.compile(r"```(sh|text)\n(.*?)```", re.DOTALL)
BETWEEN = "-- the next block --"


def run(page: Path, update: bool = False) -> None:
    """A block of text is what the block of commands before it prints."""
    text = page.read_text()
    commands = [body for kind, body in BLOCK.findall(text) if kind == "sh"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for shipped in ("scenes", "reference", "examples"):
            shutil.copytree(ROOT / shipped, folder / shipped)
        environment = os.environ | {"PATH": f"{ROOT / 'build'}{os.pathsep}{os.environ['PATH']}"}
        script = f"echo '{BETWEEN}'\n".join(commands)
        result = subprocess.run(["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True)
        if result.returncode != 0:
            raise RuntimeError(f"{page.name} exits with {result.returncode}: {result.stderr}")
        if not update:
            return
        for picture in folder.glob("*.png"):
            if f"pictures/{picture.name}" in text:
                shutil.copy(picture, ROOT / "docs" / "pictures")

    outputs = iter(result.stdout.split(BETWEEN + "\n"))
    printed = ""

    def refreshed(block: re.Match[str]) -> str:
        nonlocal printed
        if block[1] == "text":
            return f"```text\n{printed}```"
        printed = next(outputs)
        return block[0]

    page.write_text(BLOCK.sub(refreshed, text))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, default=PAGES)
    parser.add_argument("--update", action="store_true")
    options = parser.parse_args()
    for one in options.pages:
        run(one, options.update)
