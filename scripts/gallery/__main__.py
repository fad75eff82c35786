"""Traces the shipped scenes at their full size, and writes the gallery's pictures and its page."""

import argparse

from . import page, tracing


def main() -> None:
    parser = argparse.ArgumentParser("scripts/python -m gallery", description=__doc__)
    parser.add_argument("--minutes", type=float, default=0, help="trace for this long, going on from earlier runs")
    parser.add_argument("--threads", type=int, default=0)
    parser.add_argument("--no-page", action="store_true", help="only trace")
    options = parser.parse_args()
    tracing.trace(60 * options.minutes, options.threads)
    if not options.no_page:
        page.write()


if __name__ == "__main__":
    main()
