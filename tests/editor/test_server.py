"""Who is let in, and what is left after the server ends. Each test starts its own server on 127.0.0.1."""

import http.client
import shutil
import socket
from urllib.parse import urlsplit

from linesim.cli import main
from tests.support.editor import running_editor
from tests.support.result_lines import CASES

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def test_only_the_token_from_this_computers_own_page_is_let_in(tmp_path):
    def status(path, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request(method, path, headers=headers)
        return connection.getresponse().status

    shutil.copy(CASES / "ring.yaml", tmp_path)
    with running_editor(tmp_path, "ring.yaml") as (process, address):
        parts = urlsplit(address)
        port, token = parts.port, parts.query.removeprefix("token=")
        assert (parts.hostname, len(token)) == ("127.0.0.1", 32)
        let_in = {
            (f"/?token={token}", 200): {},
            (f"/{token}{SOCKET}polling", 200): {},
            (f"/{token}{SOCKET}websocket", 101): UPGRADE,
            (f"/{token}/reports/ring.yaml", 404): {},
            (f"/{token}/_nicegui/client/a/upload/1", 404): {"method": "POST"},
        }
        for (path, expected), more in let_in.items():
            assert status(path, **more) == status(path, Origin=f"http://127.0.0.1:{port}", **more) == expected
            assert status(path.replace(f"/{token}", "").replace(token, ""), **more) == 403
            assert status(path.replace(token, token[::-1]), **more) == 403
            assert status(path, Host=f"plant.example:{port}", **more) == 403
            for origin in ("http://plant.example", "null", "http://127.0.0.1"):
                assert status(path, Origin=origin, **more) == 403
        assert status(f"/{token}/_nicegui/client/a/upload/1", "POST", **{"Content-Length": "30000000"}) == 413
        with socket.socket() as other:
            other.bind(("127.0.0.2", port))  # This would fail if the server listened on every address.
    assert process.returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["ring.yaml"]
    assert (tmp_path / "ring.yaml").read_bytes() == (CASES / "ring.yaml").read_bytes()


def test_a_port_in_use_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["edit", "--no-open", "--port", str(taken.getsockname()[1])]) == 2
    assert "cannot be used" in capsys.readouterr().err


def test_without_the_extra_the_command_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setattr("linesim.cli.commands.edit.find_spec", lambda name: None)
    assert main(["edit"]) == 2
    assert 'pip install ".[editor]"' in capsys.readouterr().err
