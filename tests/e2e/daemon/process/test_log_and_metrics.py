"""What kilnd tells of its work: on standard error, to the journal and to Prometheus."""
import os
import re
import subprocess

import pytest

from server import wait_until
from support import BUILD, ENVIRONMENT, ROOT, example, write


def test_one_log_line_for_each_request_with_client_text_escaped(start):
    daemon = start()
    request_id = daemon.post(
        "/v1/params?archetype=secret", {'x"\n\x1b[2J\u0085info forged': 1}
    ).json["request_id"]
    assert daemon.get("/%0aforged").headers["X-Request-Id"] != request_id
    daemon.stop()
    lines = sorted(line for line in daemon.log.split("\n") if " id=" in line or "forged" in line)
    assert len(lines) == 2 and all(
        re.match(r"\S+Z info id=\w{16} peer=127", line) for line in lines
    )
    line = next(line for line in lines if request_id in line)
    assert (
        'path="/v1/params" status=400' in line
        and r"x\"\x0a\x1b[2J\x85info" in line
        and "secret" not in line
    )


def test_metrics_pass_promtool_and_count_the_work(start):
    daemon = start()
    for _ in range(2):
        daemon.bake(example(resolution=64))
    daemon.get("/nothing")
    wait_until(lambda: daemon.metric('kiln_errors_total{code="not_found"}') == 1)
    wait_until(lambda: daemon.metric('kiln_requests_total{route="/v1/bake",status="200"}') == 2)
    assert daemon.metric('kiln_cache_hits_total{cache="bake"}') == 5
    assert daemon.metric('kiln_stage_seconds_count{stage="encode"}') == 5
    subprocess.run(["promtool", "check", "metrics"], input=daemon.get("/metrics").body, check=True)
    subprocess.run(["promtool", "check", "rules", ROOT / "etc/prometheus-rules.yml"], check=True)


@pytest.mark.parametrize("is_journal", [True, False], ids=["journal", "inherited variable"])
def test_lines_tell_the_journal_their_priority(tmp_path, is_journal):
    file = write(tmp_path / "a.ini", '[store]\nstate_dir = "nowhere"\n')
    with (tmp_path / "log").open("w") as log:
        status = os.fstat(log.fileno())
        stream = {"JOURNAL_STREAM": f"{status.st_dev}:{status.st_ino + (not is_journal)}"}
        command = [BUILD / "kilnd", "-c", file, "--backup", "copy"]
        subprocess.run(command, stderr=log, env=ENVIRONMENT | stream, cwd=tmp_path)
    starts = [line.partition("2")[0] for line in (tmp_path / "log").read_text().splitlines()]
    assert starts == (["<4>", "<3>"] if is_journal else ["", ""])
