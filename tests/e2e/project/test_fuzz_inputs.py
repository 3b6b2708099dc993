"""The fuzz targets over their seeds, the inputs that once failed, and seeded damage to both."""
import random
import runpy

from support import ROOT, run, write


def test_every_target(tmp_path):
    runpy.run_path(str(ROOT / "tests/fuzz/seeds.py"))["write_seeds"](tmp_path)
    chance = random.Random(1)
    for target in sorted(tmp_path.iterdir()):
        for seed in sorted(target.iterdir()):
            data = seed.read_bytes()
            for number in range(10):
                at = chance.randrange(len(data))
                rest = chance.randbytes(1) + data[at + 1 :] if number % 2 else b""
                write(target / f"{seed.name}-{number}", data[:at] + rest)
        inputs = sorted(target.iterdir())
        assert run("fuzz-replay", target.name, *inputs).stderr.split() == list(map(str, inputs))
