"""A study whose model uses every kind of file. Each file gives one digit of the least cost."""

FILES = {
    "study.toml": """
model = "model.py:evaluate"
minimize = "cost"
[parameters]
x = { min = 0, max = 3, step = 1 }
prices = "tables/prices.txt"
""",
    "model.py": """
import os, pathlib
import tariff

HERE = pathlib.Path(__file__).parent

def evaluate(x, prices):
    from fees.launch import FEE
    digits = [
        pathlib.Path(prices).read_text().strip(),
        tariff.RATE,
        FEE,
        (HERE / "tables" / "tax.txt").read_text(),
        pathlib.Path("duty.txt").read_text(),
    ]
    return {"cost": x + int("".join(map(str, digits))), "process": os.getpid()}
""",
    "tables/prices.txt": "{digit}",
    "tariff.py": "RATE = {digit}",
    "fees/__init__.py": "",
    "fees/launch.py": "from .base import FEE",
    "fees/base.py": "FEE = {digit}",
    "tables/tax.txt": "{digit}",
    "duty.txt": "{digit}",
}
WITH_DIGITS = [name for name, text in FILES.items() if "{digit}" in text]


def write_study(folder, digit):
    """The least cost is the digit five times over."""
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.replace("{digit}", str(digit)))
    return folder / "study.toml"
