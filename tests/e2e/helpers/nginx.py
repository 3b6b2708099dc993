"""A private nginx, for the proxy sample, clusters and benchmarks."""
import socket
import subprocess
from contextlib import contextmanager

from server import wait_until
from support import write


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def nginx(folder, http_block, port):
    """One process, so that it needs no other user and no files outside the folder."""
    temporary = "".join(
        f"{kind}_temp_path {folder}/{kind};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    config = write(
        folder / "nginx.conf",
        (
            f"daemon off; master_process off; pid {folder}/pid; events {{ worker_connections 2000;"
            f" }}\nhttp {{ access_log off; {temporary}\n{http_block}\n}}"
        ),
    )
    with subprocess.Popen(["/usr/sbin/nginx", "-e", folder / "nginx.log", "-c", config]) as process:
        try:
            wait_until(lambda: is_listening(port) or process.poll() is not None)
            assert process.poll() is None, (folder / "nginx.log").read_text()
            yield
        finally:
            process.terminate()
