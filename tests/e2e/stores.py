"""Both kinds of store, seen from outside the daemon."""
import itertools
import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path


class Store:
    def check(self):
        """The books balance: nothing is orphaned, and the counters are the true counts."""
        assert self.one("SELECT bytes FROM totals") == self.one(
            "SELECT sum(length(data)) FROM blobs"
        )
        assert (
            self.one(
                "SELECT count(*) FROM blobs WHERE digest NOT IN "
                "(SELECT digest FROM needs UNION SELECT digest FROM assets)"
            )
            == 0
        )
        assert (
            self.one(
                "SELECT count(*) FROM bakes WHERE wearers != (SELECT count(*) FROM worn WHERE bake"
                " = id)"
            )
            == 0
        )


class SqliteStore(Store):
    flags = []

    def __init__(self, path):
        self.path = path

    def one(self, query):
        with closing(sqlite3.connect(self.path)) as db:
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
        self.flags = ["--database", self.conninfo]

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
