import pytest


@pytest.fixture
def save(tmp_path):
    """Write text or bytes into a temporary folder, and return the path."""

    def write(content, name="molecule.dat"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
