"""The rows of the benchmarks' tables."""


def heading() -> None:
    print("| Measure | Measured | Target |\n|---|---|---|")


def row(measure: str, measured: str, target: str, met: bool) -> None:
    print(f"| {measure} | {measured} | {target}{'' if met else ' (missed)'} |", flush=True)
