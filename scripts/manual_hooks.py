"""For MkDocs: puts the two APIs into their pages of the site."""

from pathlib import Path

HEADERS = Path(__file__).resolve().parents[1] / "include" / "airlight"


def on_page_markdown(markdown: str, **_: object) -> str:
    headers = "".join(f"## {file.name}\n\n```cpp\n{file.read_text()}```\n\n" for file in sorted(HEADERS.glob("*.hpp")))
    return markdown.replace("<!-- c++ reference -->", headers).replace("<!-- python reference -->", "::: airlight")
