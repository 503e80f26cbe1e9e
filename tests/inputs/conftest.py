import pytest


@pytest.fixture
def write(tmp_path):
    """Saves text as UTF-8, or bytes as they are, and gives the path."""

    def save(content, name="case.yaml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
