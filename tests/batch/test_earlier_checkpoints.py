"""What an interrupted sweep of the first release left behind."""

import json

from support import run


def test_another_versions_chunks_are_neither_used_nor_thrown_away_unasked(tmp_path):
    cases, folder = tmp_path / "cases.csv", tmp_path / "out.csv.partial"
    cases.write_text("mass,stroke,speed\n10,300,0.2\n")
    folder.mkdir()
    (folder / "run.json").write_text(json.dumps({"the cases": "1f", "the version": "0.1.0"}))
    (folder / "chunk-0").write_bytes(b"results")
    command = ("sweep", cases, "--series", "HG", "-o", tmp_path / "out.csv")

    refused = run(*command, "--resume")
    assert refused.exit_code == 2
    assert "another version of selector began the run" in refused.stderr
    assert (folder / "chunk-0").read_bytes() == b"results"

    assert run(*command).exit_code == 0
    assert not folder.exists()
