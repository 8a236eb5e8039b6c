from pathlib import Path

import tariff


def evaluate(x, prices):
    return {"cost": x + tariff.RATE + int(Path(prices).read_text())}
