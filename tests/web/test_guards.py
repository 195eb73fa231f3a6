"""Who may ask, what a request can reach, and how the server starts and ends."""

import asyncio
import html
import json
import os
import re
import signal
import sys

import pytest
from support import run
from web.serving import PATIENCE_S, Server, do, saved_bytes, work_of

from selector.errors import InputError
from selector.files import caps, schema
from selector.web import form, workers
from selector.web.app import REQUEST_BYTES
from selector.web.draft import Draft
from selector.web.server import _listening

JSON = {"Content-Type": "application/json"}
BYTES = {"Content-Type": "application/octet-stream"}
SAVE = json.dumps({"work": work_of()})
MASSES = "name,mass,x,y,z\nspindle,7,0,0,50\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals or named pipes")


def test_the_page_comes_with_its_answer_under_a_policy(server):
    response = server.request("GET", "/")
    assert 'id="headline"' in response.text and "From above the table" in response.text
    policy = response.getheader("Content-Security-Policy")
    assert "default-src 'none'" in policy and "unsafe" not in policy
    assert not re.search(r"https?://|\sstyle=", response.text)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:PORT", "Origin": "http://localhost:PORT"}, 200),
        ({"Host": "other.example:PORT"}, 403),
        ({"Host": "127.0.0.1.other.example:PORT"}, 403),
        ({"Host": "127.0.0.1:1"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(server, headers, status):
    headers = {key: value.replace("PORT", str(server.port)) for key, value in headers.items()}
    assert server.request("POST", "/do/save", SAVE, JSON | headers).status == status
    assert server.request("GET", "/page.js", None, headers).status == status


def test_what_a_plain_form_could_send_is_refused(server):
    for path in ("/do/save", "/upload"):
        assert server.request("POST", path, SAVE, {"Content-Type": "text/plain"}).status == 415


@pytest.mark.parametrize(
    ("path", "headers", "most"),
    [("/do/answer", JSON, REQUEST_BYTES), ("/upload", BYTES, caps.TABLE_BYTES)],
)
def test_a_body_over_the_limit_is_refused_before_it_is_sent(server, path, headers, most):
    response = server.request("POST", path, None, headers | {"Content-Length": str(most + 1)})
    assert response.status == 413 and f"{most:,} bytes" in response.text


def test_a_body_of_no_stated_length_is_cut_off_at_the_limit(server):
    connection = server.connection()
    connection.request("POST", "/do/answer", None, JSON | {"Transfer-Encoding": "chunked"})
    connection.send(b"%x\r\n" % (2 * REQUEST_BYTES) + b" " * (REQUEST_BYTES + 1))
    assert connection.getresponse().status == 413


def test_nonsense_gets_a_message(server):
    for body in ("", "[]", "{", "[" * 100_000):
        assert server.request("POST", "/do/answer", body, JSON).status == 400
    for job, work, asked in [
        ("answer", None, {}),
        ("answer", {"text": 5}, {}),
        ("answer", work_of(edits={"name": {"a": 1}}), {}),
        ("answer", work_of(edits={"mass.7.mass": "1"}), {}),
        ("answer", work_of(edits={"mass.0.mass": "\ud800"}), {}),
        ("answer", work_of(by="colour"), {}),
        ("worksheet", work_of(), {"row": 10**9}),
        ("remedy", work_of(), {"key": "a.b.max", "value": 1}),
        ("add", work_of(), {"section": "motion"}),
        ("no_such_job", work_of(), {}),
    ]:
        assert "fault" not in server.do(job, work, **asked)["mistake"]["html"]


def test_no_key_opens_the_file_that_it_names(tmp_path):
    """Every key, so that one which comes to name a file is held to this too."""
    (secret := tmp_path / "not-uploaded.csv").write_text(MASSES)
    opened = []
    sys.addaudithook(lambda e, a: opened.append(a) if e == "open" and a[0] == str(secret) else None)
    text = "[[mass]]\nmass = 1\n[guide]\nseries = 'MGN'\n[require]\nlife = 'none'\n"
    base = Draft(text + "".join(f"[[{name}]]\n" for name in schema.LISTS[1:]))
    refused = set()
    for _, place in form.places(base):
        draft = Draft(base.text if place[0] in schema.LISTS else text)
        reply = do("answer", work_of(draft.with_values({place: str(secret)}).text))
        if "has not been uploaded" in reply.get("mistake", {}).get("html", ""):
            refused.update(reply["mistake"]["fields"])
    for more in ({"prices": str(secret)}, {"catalogs": [str(secret)]}):
        refused.update(do("answer", work_of(**more))["mistake"]["fields"])
    assert "mistake" in do("open", work_of(), name=str(secret))
    assert refused >= {"trace", "motion.trace", "masses", "prices", "catalogs"}
    assert opened == []
    run("catalog", "check", secret)
    assert opened  # so the hook would have seen it


def test_a_token_is_never_a_path(server, tmp_path):
    (secret := tmp_path / "m.csv").write_text(MASSES)
    work = work_of(edits={"masses": "m.csv"}, uploads={"m.csv": str(secret)})
    assert "Choose it again" in server.do("answer", work)["mistake"]["html"]
    work["uploads"]["m.csv"] = json.loads(server.request("POST", "/upload", MASSES, BYTES).text)[
        "token"
    ]
    assert "spindle" in server.do("answer", work)["parts"]["drawing"]


@posix_only
def test_a_job_that_never_ends_holds_up_no_other_and_is_ended(tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")  # reading it waits for ever
    work = work_of(edits={"masses": "m.csv"}, uploads={"m.csv": "token"})
    endless, quick = ("answer", {"work": work}, {"m.csv": pipe}), ("save", {"work": work}, {})

    async def scenario(pool):
        gone = asyncio.Event()

        async def is_gone():
            return gone.is_set()

        async def never():
            return False

        left, awaited = (asyncio.create_task(pool.run(endless, ask)) for ask in (is_gone, never))
        await asyncio.sleep(0)
        assert "base64" in await pool.run(quick, never)
        assert not (left.done() or awaited.done())
        gone.set()
        with pytest.raises(InputError, match="was stopped"):
            await left
        with monkeypatch.context() as patch, pytest.raises(InputError, match="took more than"):
            patch.setattr(workers, "LONGEST_JOB_S", 0.0)
            await awaited
        assert "base64" in await pool.run(quick, never)

    async def main():
        pool = workers.Workers()
        try:
            await asyncio.wait_for(scenario(pool), PATIENCE_S)
        finally:
            pool.close()

    asyncio.run(main())


def test_it_listens_on_this_computer_alone():
    with _listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_a_port_in_use_is_explained(server):
    result = run("serve", "--no-browser", "--port", server.port)
    assert result.exit_code == 2
    assert f"port {server.port} is in use" in result.stderr and "--port" in result.stderr


@posix_only
def test_a_named_axis_brings_its_files_and_ctrl_c_leaves_nothing(tmp_path):
    (tmp_path / "cad").mkdir()
    (tmp_path / "cad" / "m.csv").write_text(MASSES)
    text = 'masses = "cad/m.csv"  # exported\n[motion]\nstroke = 100\nspeed = 0.1\n'
    (tmp_path / "z.toml").write_text(text)
    with Server(tmp_path, "z.toml") as own:
        start = re.search("data-start='([^']*)'", own.request("GET", "/").text)[1]
        work = json.loads(html.unescape(start))["work"]
        assert "spindle" in own.do("answer", work)["parts"]["drawing"]
        assert own.do("save", work)["name"] == "z.toml" and saved_bytes(work) == text.encode()
        assert list(own.temporary.iterdir())
        # The workers share its standard error, so this returns only once they have all ended.
        printed, errors = own.interrupt()
    assert (own.process.returncode, errors) == (0, "") and "Traceback" not in printed
    assert not list(own.temporary.iterdir())


@posix_only
def test_closing_the_terminal_leaves_no_upload(tmp_path):
    inherited = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests may run under nohup
    own = Server(tmp_path)
    signal.signal(signal.SIGHUP, inherited)
    with own:
        own.request("POST", "/upload", MASSES, BYTES)
        assert list(own.temporary.glob("*/*"))
        own.process.send_signal(signal.SIGHUP)
        assert own.process.communicate(timeout=PATIENCE_S)[1] == ""
    assert not list(own.temporary.iterdir())


def test_an_upload_is_known_by_its_content(server):
    sent = (MASSES, MASSES.replace("7", "8"), MASSES)
    first, other, again = (server.request("POST", "/upload", each, BYTES).text for each in sent)
    assert first == again != other
