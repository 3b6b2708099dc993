"""Both kinds of store, seen from outside the daemon."""
import itertools
import os
import shutil
import signal
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager, suppress
from pathlib import Path


class Store:
    def check(self):
        """The books balance: nothing is orphaned, and the counters are the true counts."""
        drift = (
            "SELECT (SELECT coalesce(sum(amount), 0) FROM totals)"
            " - (SELECT coalesce(sum(length(data)), 0) FROM blobs)"
            " - (SELECT coalesce(sum(length(document)), 0) FROM agents)"
            " - (SELECT coalesce(sum(length(png)), 0) FROM portraits)"
        )
        orphans = (
            "SELECT count(*) FROM blobs"
            " WHERE digest NOT IN (SELECT digest FROM needs UNION SELECT digest FROM assets)"
        )
        held_for_nobody = (
            "SELECT count(*) FROM bakes WHERE held > 0 AND id NOT IN (SELECT bake FROM worn"
            " UNION SELECT bake FROM formerly_worn WHERE settled = 0)"
        )
        assert [self.one(query) for query in (drift, orphans, held_for_nobody)] == [0, 0, 0]


class SqliteStore(Store):
    flags = []

    def __init__(self, path):
        self.path = path

    def one(self, query):
        with closing(sqlite3.connect(self.path, isolation_level=None)) as db:
            return (db.execute(query).fetchone() or [None])[0]

    def check(self):
        assert (
            self.one("PRAGMA integrity_check") == "ok"
            and self.one("PRAGMA foreign_key_check") is None
        )
        super().check()

    def set_version(self, version):
        self.one("PRAGMA journal_mode = DELETE")
        self.one(f"PRAGMA user_version = {version}")

    def dump(self):
        return {path: path.read_bytes() for path in self.path.parent.iterdir()}


class PostgresStore(Store):
    def __init__(self, server, name):
        self.server, self.conninfo = server, f"host={server.folder} user=kiln dbname={name}"
        self.name, self.flags = name, ["--database", self.conninfo]

    @contextmanager
    def holding(self, statement):
        """Keeps whatever locks the statement takes."""
        command = [self.server.programs / "psql", "-XqtA", "-vON_ERROR_STOP=1", self.conninfo]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, **pipes, text=True, bufsize=1) as session:
            print(f"BEGIN; {statement}; SELECT 'held';", file=session.stdin)
            assert "held\n" in session.stdout
            yield

    def one(self, query):
        return int(self.server.tool("psql", "-XqtAc", query, self.conninfo) or 0)

    def set_version(self, version):
        self.one(f"INSERT INTO kiln_version VALUES ({version})")

    def dump(self):
        lines = self.server.tool("pg_dump", self.conninfo).splitlines()
        return [line for line in lines if not line.startswith("\\")]


class Postgres:
    """An instance of its own, on a socket in a temporary folder. It will not run as root."""

    def __init__(self):
        self.programs = (
            max(Path("/usr/lib/postgresql").glob("*/bin"), default=None)
            or Path(shutil.which("initdb")).parent
        )
        self.user = "postgres" if os.geteuid() == 0 else None
        self.folder = Path(tempfile.mkdtemp(prefix="kiln-pg-"))
        self.names = (f"kiln{n}" for n in itertools.count())
        if self.user:
            shutil.chown(self.folder, self.user)

    def tool(self, name, *args):
        return subprocess.run(
            [self.programs / name, *args],
            user=self.user,
            cwd=self.folder,
            check=True,
            stdout=subprocess.PIPE,
            text=True,
            timeout=120,
        ).stdout.strip()

    def start(self):
        self.tool("pg_ctl", "-D", "data", "-l", "log", "-o", f"-k {self.folder} -h ''", "start")

    def stop(self, mode="fast"):
        self.tool("pg_ctl", "-D", "data", "-m", mode, "stop")

    def send(self, number):
        postmaster = (self.folder / "data/postmaster.pid").read_text().split()[0]
        os.kill(int(postmaster), number)
        children = subprocess.check_output(["ps", "-o", "pid=", "--ppid", postmaster])
        for child in children.split():
            with suppress(ProcessLookupError):
                os.kill(int(child), number)

    @contextmanager
    def frozen(self):
        try:
            self.send(signal.SIGSTOP)
            yield
        finally:
            self.send(signal.SIGCONT)

    def new_store(self):
        name = next(self.names)
        self.tool("createdb", "-h", self.folder, "-U", "kiln", name)
        return PostgresStore(self, name)

    def __enter__(self):
        self.tool("initdb", "-D", "data", "-U", "kiln", "-A", "trust", "--no-sync", "--locale=C")
        self.start()
        return self

    def __exit__(self, *_):
        self.stop("immediate")
        shutil.rmtree(self.folder)
