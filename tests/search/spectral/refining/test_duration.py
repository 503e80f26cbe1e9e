import re

import pytest

from capssim.inputs.config import request_from_mapping
from capssim.search.prover import prove_request
from capssim.search.waiting import remark

HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}


class Announced(Exception):
    """Stops a long proof at its first estimate."""


@pytest.mark.parametrize(
    "seconds, text", [(3, ""), (7.4, "; about 7 s to go"), (46, "; about 50 s to go"), (200, "; about 3 min to go")]
)
def test_a_wait_is_given_to_one_digit(seconds, text):
    assert remark(seconds) == text


@pytest.mark.parametrize("keys", [{"n": 2000}, {"n": 60, "inverse_n": 2500}, {"n": 2000, "method": "panels"}])
def test_a_long_proof_gives_its_sizes_and_time_before_the_work(keys):
    def progress(stage, detail):
        if "to go" in detail or stage != "solve":
            raise Announced(detail)

    with pytest.raises(Announced, match=rf"n = {keys['n']}, {keys['n'] + 1} modes; about \d+ (s|min) to go"):
        prove_request(request_from_mapping(HEAT | keys), progress)


def test_a_short_proof_gives_its_sizes_and_no_time():
    details = []
    prove_request(request_from_mapping({"equation": "custom", "d": 2, "f": "u^3"}), lambda _, x: details.append(x))
    assert re.fullmatch(r"\d+ modes, inverse of order \d+", details[-1]) and "to go" not in " ".join(details)
