import pytest


@pytest.fixture(autouse=True, scope="session")
def key_of_its_own(tmp_path_factory):
    """So that no test writes the key for seals into the user's home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield
