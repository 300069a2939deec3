"""`wsbmf app`, with the server itself left out."""

import socket
from types import SimpleNamespace

import psutil
import pytest
import requests
from streamlit import config, net_util
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

from wsbmf_core.project.storage.file import project_bytes
from wsbmf_core.project.work import Project
from wsbmf_ui import shell
from wsbmf_ui.cli import main


@pytest.fixture
def start(monkeypatch):
    """Run the command, and return the options that Streamlit would have got."""
    for module, names in (
        (shell, ["work_folder", "opening_project"]),
        (net_util, ["get_external_ip", "get_internal_ip"]),
    ):
        for name in names:
            monkeypatch.setattr(module, name, getattr(module, name))
    given = {}
    monkeypatch.setattr(bootstrap, "load_config_options", given.update)
    monkeypatch.setattr(bootstrap, "run", lambda *_: None)

    def start(*arguments):
        assert main(["app", *map(str, arguments)]) == 0
        return given

    return start


def test_no_other_host_is_asked_for_this_machines_address(start, monkeypatch, capsys):
    card = [SimpleNamespace(family=socket.AF_INET, address=a) for a in ("127.0.0.1", "192.0.2.7")]
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: {"card": card})
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {"card": SimpleNamespace(isup=True)})
    monkeypatch.setattr(requests, "get", lambda *_, **__: pytest.fail("a web request"))
    monkeypatch.setattr(socket, "socket", lambda *_, **__: pytest.fail("a socket"))
    options, usual = start("--host", "0.0.0.0", "--headless"), config.get_option
    monkeypatch.setattr(config, "get_option", lambda name: options.get(name) or usual(name))
    bootstrap._print_url(False)
    assert "http://192.0.2.7:" in capsys.readouterr().out
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")


def test_where_work_is_saved(start, tmp_path):
    assert (
        start("--work-dir", tmp_path / "new", "--base-path", "/a/b/")["server.baseUrlPath"] == "a/b"
    )
    assert shell.work_folder == tmp_path / "new"
    start("--no-autosave")
    assert shell.work_folder is None


def test_a_new_network_uses_its_weights_and_a_project_its_own_setting(start, tmp_path):
    (links := tmp_path / "links.csv").write_text(
        "who,what,weight\nAnn,tea,2\nBob,tea,5\nBob,golf,1"
    )
    start(links)
    assert shell.opening_project.weighted
    (saved := tmp_path / "saved").write_bytes(
        project_bytes(Project.new(shell.opening_project.network))
    )
    start(saved)
    assert not shell.opening_project.weighted


def test_bad_flags(start, tmp_path, capsys):
    (tmp_path / "file").touch()
    for flag, value in (("--work-dir", tmp_path / "file"), ("--base-path", "http://x/y")):
        assert main(["app", flag, str(value)]) == 2 and flag in capsys.readouterr().err
