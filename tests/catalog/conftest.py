import pytest


@pytest.fixture
def write(tmp_path):
    """Save some lines as a file, and give its path."""

    def save(*lines, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_text("\n".join(lines) + "\n", encoding=encoding)
        return path

    return save
