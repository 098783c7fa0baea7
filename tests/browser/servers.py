"""Runs a Jupyter front end on a free loopback port, apart from the user's own settings."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import nbformat

IS_OLD_LAB = version("jupyterlab").startswith("3.")  # with the versions that Colab has

_SETTINGS = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false"},
    "@jupyterlab/apputils-extension/themes": {"adaptive-theme": True},
    "@jupyterlab/docmanager-extension/plugin": {"autosave": False},
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
}
if IS_OLD_LAB:  # it would stop at settings that it does not know
    del _SETTINGS["@jupyterlab/apputils-extension/themes"]
    del _SETTINGS["@jupyterlab/notebook-extension/tracker"]
_OPENER = build_opener(ProxyHandler({}))


@dataclass(frozen=True)
class Server:
    address: str
    token: str
    folder: Path

    def url(self, path: str) -> str:
        return f"{self.address}/{path}{'&' if '?' in path else '?'}token={self.token}"

    def ask(self, path: str, method: str = "GET") -> bytes:
        with _OPENER.open(Request(self.url(path), method=method), timeout=30) as reply:
            return reply.read()

    def write_notebook(self, *cells: str) -> str:
        name = f"n{secrets.token_hex(3)}.ipynb"
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.metadata.kernelspec = {
            "name": "here",
            "display_name": "Python",
            "language": "python",
        }
        nbformat.write(notebook, self.folder / name)
        return name

    def end_sessions(self) -> None:
        for session in json.loads(self.ask("api/sessions")):
            self.ask(f"api/sessions/{session['id']}", "DELETE")


@contextmanager
def serve(module: str, home: Path) -> Iterator[Server]:
    """`module` is jupyterlab, which serves Notebook 7 too, or voila."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    server = Server(f"http://127.0.0.1:{port}", secrets.token_hex(16), home / "notebooks")
    server.folder.mkdir()
    options = ["--no-browser", f"--port={port}"]
    if module == "voila":
        options += ["--Voila.ip=127.0.0.1", f"--token={server.token}"]
    else:
        options += ["--ip=127.0.0.1", "--allow-root", f"--IdentityProvider.token={server.token}"]
        options += [
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        if not IS_OLD_LAB:
            options += [
                "--JupyterNotebookApp.expose_app_in_browser=True",
                "--LabApp.extension_manager=readonly",
            ]
    with open(home / "log", "w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", module, *options],
            cwd=server.folder,
            env=_environment(home),
            stdout=log,
            stderr=log,
        )
    try:
        _wait_for(port, process, home / "log")
        yield server
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()


def _environment(home: Path) -> dict[str, str]:
    kernel = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    files = {f"settings/{name}.jupyterlab-settings": value for name, value in _SETTINGS.items()}
    files["data/kernels/here/kernel.json"] = {
        "argv": kernel,
        "display_name": "Python",
        "language": "python",
    }
    for name, content in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(json.dumps(content))
    folders = {
        "IPYTHONDIR": "ipython",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    }
    return {**os.environ, **{name: str(home / folder) for name, folder in folders.items()}}


def _wait_for(port: int, process: subprocess.Popen, log: Path) -> None:
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as attempt:
            if attempt.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
