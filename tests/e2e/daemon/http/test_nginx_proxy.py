"""The sample configuration of nginx, in front of kilnd."""
import ssl
import subprocess
import urllib.request

import pytest

from nginx import nginx
from server import free_port
from support import ROOT, example, ident, ids_of


def test_the_nginx_sample_serves_ranges_over_tls_from_its_cache(start, tmp_path):
    origin = "https://grid.example.org"
    flags = "--refuse-probes", "yes", "--public-portraits", "yes", "--allowed-origins", origin
    daemon, port = start("--public-listen", "127.0.0.1:0", *flags), free_port()
    daemon.dress(ident(1), example(resolution=64)).ok()
    path = f"/texture/{ident(1)}/head/{ids_of(daemon.bake(example()))['head']}"
    whole = daemon.get(path).body
    subprocess.run(
        [
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ed25519",
            "-nodes",
            "-subj",
            "/CN=kiln",
            "-addext",
            "subjectAltName=IP:127.0.0.1",
            "-keyout",
            "privkey.pem",
            "-out",
            "fullchain.pem",
        ],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    sample = (ROOT / "etc/nginx.conf").read_text()
    for old, new in (
        ("listen 443", f"listen 127.0.0.1:{port}"),
        (":8731", f":{daemon.public.port}"),
        ("/etc/ssl/kiln", tmp_path),
        ("/var/cache/nginx", tmp_path),
    ):
        sample = sample.replace(old, str(new))
    context = ssl.create_default_context(cafile=tmp_path / "fullchain.pem")
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context)
    )
    request = urllib.request.Request(
        f"https://127.0.0.1:{port}{path}", headers={"Range": "bytes=599-999"}
    )
    with nginx(tmp_path, sample, port):
        for route in "/healthz", f"/v1/agents/{ident(1)}/portrait.png?size=128", path:
            url = f"https://127.0.0.1:{port}{route}"
            with opener.open(urllib.request.Request(url, headers={"Origin": origin})) as reply:
                assert reply.headers["Access-Control-Allow-Origin"] == origin
        for expected in ("MISS", "HIT"):
            with opener.open(request) as reply:
                assert (reply.status, reply.headers["X-Cache"], reply.read()) == (
                    206,
                    expected,
                    whole[599:1000],
                )
        request.add_header("Accept", "application/llsd+xml")
        with pytest.raises(urllib.error.HTTPError, match="404"):
            opener.open(request)
