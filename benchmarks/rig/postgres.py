"""A throwaway PostgreSQL server."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg


def postgres_folder() -> Path | None:
    """Where the server's programs are. Debian keeps them off the path."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True), shutil.which("initdb")]
    return next((Path(program).resolve().parent for program in found if program and os.name == "posix"), None)


@contextmanager
def throwaway_postgres(folder: Path, durable: bool = True) -> Iterator[Callable[[], str]]:
    """Yields a function that makes an empty database and returns its URL. It listens on no TCP port."""
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    numbers = count(1)
    with TemporaryDirectory(prefix="pg") as home:
        if user:
            shutil.chown(home, user)

        def run(program: str, *arguments: str) -> None:
            command = [str(folder / program), "-D", f"{home}/data", *arguments]
            subprocess.run(command, user=user, cwd=home, check=True, stdout=subprocess.DEVNULL)

        def new_database() -> str:
            name = f"planner{next(numbers)}"
            with psycopg.connect(host=home, user="planner", dbname="postgres", autocommit=True) as admin:
                admin.execute(f"CREATE DATABASE {name}".encode())
            return f"postgresql://planner@/{name}?host={home}"

        run("initdb", "--no-sync", "--auth=trust", "--username=planner", "--encoding=UTF8", "--locale=C")
        options = f"-k {home} -c listen_addresses='' -c fsync={'on' if durable else 'off'}"
        run("pg_ctl", "start", "--wait", "--log", f"{home}/log", "-o", options)
        try:
            yield new_database
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@contextmanager
def both_databases() -> Iterator[dict[str, Callable[[], str]]]:
    """For each kind that this machine has, by name, a function that gives an empty database's URL."""
    with TemporaryDirectory() as scratch:
        numbers = count(1)
        kinds = {"SQLite": lambda: f"sqlite:///{scratch}/planner{next(numbers)}.db"}
        if (folder := postgres_folder()) is None:
            print("PostgreSQL is not installed, so only SQLite is measured.")
            yield kinds
            return
        with throwaway_postgres(folder) as new_database:
            yield kinds | {"PostgreSQL": new_database}
