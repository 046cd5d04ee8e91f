"""Against a local server only."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from bcisdk.cli import main
from bcisdk.sources.standin.loading import load_runs


class Mirror(HTTPServer):
    def publish(self, files):
        listing = "".join(f"{hashlib.sha256(content).hexdigest()} {name}\n" for name, content in files.items())
        self.files, self.asked = files | {"SHA256SUMS.txt": listing.encode()}, []


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path[1:])
        content = self.server.files.get(self.path[1:])
        self.send_response(404 if content is None else 200)
        self.end_headers()
        self.wfile.write(content or b"")

    def log_message(self, *args):
        pass


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Mirror(("127.0.0.1", 0), Handler) as server:
        server.publish({f"S042/S042R{run:02}.edf": b"run %d" % run for run in range(1, 15)})
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def download(mirror, capsys):
    def run(*args, url=f"http://127.0.0.1:{mirror.server_port}"):
        with pytest.raises(SystemExit) as stop:
            main(["download", *args, "--url", url])
        return stop.value.code, "".join(capsys.readouterr())

    return run


def kept(folder):
    return sorted(path.name[5:7] for path in folder.rglob("*.edf*"))


def test_the_imagery_runs_arrive_with_their_credit(download, tmp_path):
    code, output = download("42")
    assert code == 0
    assert kept(tmp_path) == ["04", "06", "08", "10", "12", "14"]
    assert "Schalk" in output
    assert "standin:S042" in output
    assert "Goldberger" in (tmp_path / "eegmmidb/S042/CREDIT.txt").read_text()
    download("S042", "--all-runs")
    assert len(kept(tmp_path)) == 14


def test_only_damaged_files_are_fetched_again(download, mirror, tmp_path):
    download("S042")
    (tmp_path / "eegmmidb/S042/S042R08.edf").write_bytes(b"damaged")
    mirror.asked.clear()
    download("S042")
    assert mirror.asked == ["SHA256SUMS.txt", "S042/S042R08.edf"]
    assert (tmp_path / "eegmmidb/S042/S042R08.edf").read_bytes() == b"run 8"


@pytest.mark.parametrize(
    ("content", "message"), [(b"run", "wrong checksum"), (None, "404"), (bytes(2**24 + 1), "larger")], ids=range(3)
)
def test_a_bad_file_is_not_kept_but_earlier_ones_are(download, mirror, tmp_path, content, message):
    mirror.files["S042/S042R08.edf"] = content
    code, output = download("S042")
    assert code == 1
    assert message in output
    assert kept(tmp_path) == ["04", "06"]


def test_bad_requests_are_explained(download, mirror, tmp_path):
    assert "S001 to S109" in download("S110")[1]
    assert "no web address" in download("S042", url=str(tmp_path))[1]
    assert not mirror.asked
    assert "lists no run of S001" in download("S001")[1]
    (tmp_path / "eegmmidb").write_text("a file is in the way")
    assert "BCISDK_CACHE" in download("S042")[1]


def test_a_downloaded_person_is_found_by_name(download, mirror, data):
    mirror.publish({f"S007/{path.name}": path.read_bytes() for path in (data / "eegmmidb/S007").iterdir()})
    assert "3 of 6 runs" in download("S007")[1]
    assert {cue.command for run in load_runs("S007") for cue in run.cues} == {"left", "right"}
