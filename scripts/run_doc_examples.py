"""Run the examples of the manual: `python scripts/run_doc_examples.py [--show] [PAGE...]`.

Each page runs in order in an empty folder. A block opened with `title="name"` is written to that file. In a
`console` block each `$` line must exit with 0, or with N if it ends in `# exits N`. A page's `python` blocks
share their names, as do the cells of a notebook. Other blocks, such as `sh`, are not run. A link must lead to
a file, and to a heading of it if it names one.

Printed output is not compared, since its last digits differ between machines. `--show` prints what each
command gives today, and marks the lines of the page that it no longer gives.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)")
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# Runs each piece of code that it reads as a line of JSON, and answers with an empty line or a traceback.
INTERPRETER = """
import json, os, sys, traceback
answers, names = os.fdopen(os.dup(1), "w"), {"__name__": "__main__"}
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
for line in sys.stdin:
    try:
        exec(json.loads(line), names)
        print('""', file=answers, flush=True)
    except Exception:
        print(json.dumps(traceback.format_exc()), file=answers, flush=True)
"""


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    transcript: list[str] = field(default_factory=list)
    seconds: float = 0.0


def markdown_of(page: Path) -> str:
    """A page's text. The code cells of a notebook become `python` blocks."""
    text = page.read_text(encoding="utf-8")
    if page.suffix != ".ipynb":
        return text
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
    return "\n".join(f"```python\n{source}\n```" if kind == "code" else source for kind, source in cells)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", markdown_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def link_faults(page: Path) -> Iterator[str]:
    for name, anchor in LINK.findall(BLOCK.sub("", markdown_of(page))):
        target = page.parent / name if name else page
        if not target.exists():
            yield f"the link to {name} leads nowhere"
        elif anchor and anchor not in anchors(target):
            yield f"{target.name} has no heading for the link to #{anchor}"


def run_page(page: Path) -> Findings:
    findings, started = Findings(list(link_faults(page))), time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            [sys.executable, "-c", INTERPRETER],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as python,
    ):
        assert python.stdin and python.stdout
        for language, title, body in BLOCK.findall(markdown_of(page)):
            if title:
                Path(folder, title).parent.mkdir(exist_ok=True)
                Path(folder, title).write_text(body, encoding="utf-8")
            elif language == "console":
                for command, shown in COMMAND.findall(body.replace("\\\n", " ")):
                    run_command(command, shown, folder, findings)
            elif language == "python":
                print(json.dumps(body), file=python.stdin, flush=True)
                if traceback := json.loads(python.stdout.readline()):
                    findings.faults.append(f"{body}{traceback}")
    findings.seconds = time.perf_counter() - started
    return findings


def run_command(command: str, shown: str, folder: str, findings: Findings) -> None:
    """Run one `$` line. `shown` is the output that the page prints under it."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, shell=True, cwd=folder, env=environment, capture_output=True, text=True)
    expected = re.search(r"# exits (\d+)$", command)
    if done.returncode != (int(expected[1]) if expected else 0):
        findings.faults.append(f"`{command}` exited with {done.returncode}\n{done.stderr}")
    output = done.stdout + done.stderr
    words = " ".join(output.replace("\\\n", " ").split())
    outdated = [line for line in shown.splitlines() if " ".join(line.rstrip(". ").split()) not in words]
    findings.transcript += [f"$ {command}", output.rstrip(), *(f"OUTDATED: {line}" for line in outdated)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path, metavar="PAGE")
    parser.add_argument("--show", action="store_true")
    options = parser.parse_args()
    patterns = ("*.md", "docs/*.md", "docs/*.ipynb")
    pages = options.pages or [page for pattern in patterns for page in sorted(ROOT.glob(pattern))]
    failed = False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for page, found in zip(pages, pool.map(run_page, pages), strict=True):
            verdict = f"{os.path.relpath(page)}: {'FAILED' if found.faults else 'ok'}, {found.seconds:.0f} s"
            print(verdict, *found.faults, *(found.transcript if options.show else ()), sep="\n", flush=True)
            failed = failed or bool(found.faults)
    sys.exit(failed)


if __name__ == "__main__":
    main()
