"""Run the examples of the README and the docs: `python scripts/run_doc_examples.py [PAGE...]`.

Each page runs in order in an empty folder. A block opened with `title="name"` is written to that file. In a
`console` block each `$` line must exit with 0, or with N if it ends in `# exits N`. A page's `python` blocks
share their names. Other blocks, such as `sh`, are not run. Links between pages must lead somewhere.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]+)")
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


def faults(page: Path) -> Iterator[str]:
    text = page.read_text(encoding="utf-8")
    for target in LINK.findall(BLOCK.sub("", text)):
        if not (page.parent / target).exists():
            yield f"the link to {target} leads nowhere"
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
        for language, title, body in BLOCK.findall(text):
            if title:
                Path(folder, title).parent.mkdir(exist_ok=True)
                Path(folder, title).write_text(body, encoding="utf-8")
            elif language == "console":
                yield from command_faults(body, folder)
            elif language == "python":
                print(json.dumps(body), file=python.stdin, flush=True)
                if traceback := json.loads(python.stdout.readline()):
                    yield f"{body}{traceback}"


def command_faults(block: str, folder: str) -> Iterator[str]:
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command in re.findall(r"^\$ (.*)", block.replace("\\\n", " "), re.MULTILINE):
        expected = re.search(r"# exits (\d+)$", command)
        done = subprocess.run(
            command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
        )
        if done.returncode != (int(expected[1]) if expected else 0):
            yield f"`{command}` exited with {done.returncode}\n{done.stderr}"


def main() -> None:
    pages = [Path(name) for name in sys.argv[1:]] or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    failed = False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for page, found in zip(pages, pool.map(lambda page: list(faults(page)), pages), strict=True):
            print(f"{page.name}: {'FAILED' if found else 'ok'}", *found, sep="\n", flush=True)
            failed = failed or bool(found)
    sys.exit(failed)


if __name__ == "__main__":
    main()
