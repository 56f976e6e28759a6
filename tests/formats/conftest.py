import pytest


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Save text or bytes under a name that says nothing of its format."""
    path = tmp_path_factory.mktemp("formats") / "file.dat"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
