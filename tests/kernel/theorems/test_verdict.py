"""Every check of a certificate must run and pass, wherever it runs."""

import pickle
from dataclasses import replace
from fractions import Fraction as F

import pytest
from parabola import certificate

from capssim.kernel.errors import InvalidCertificate
from capssim.kernel.interface.claims import Claims
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.stages import one_by_one, silent
from capssim.kernel.theorems.verdict import Findings, largest, run_checks, verdict

CHECKS = [lambda _, k=k: Findings({"Z": F(k)}) for k in range(3)]


def test_findings_keep_the_order_of_their_checks():
    def backwards(jobs, deliver):
        for index in reversed(range(len(jobs))):
            deliver(index, jobs[index](silent))

    assert [own.details["Z"] for own in run_checks(CHECKS, silent, backwards)] == [0, 1, 2]


def test_a_check_that_is_lost_is_no_pass():
    with pytest.raises(KeyError):
        run_checks(CHECKS, silent, lambda jobs, deliver: deliver(0, jobs[0](silent)))


def test_the_largest_under_each_name():
    assert largest([{}, {"Y": F(1), "Z": F(5)}, {"Y": F(2), "Z": F(-1)}]) == {"Y": 2, "Z": 5}


def test_a_branch_has_a_check_for_its_chain_and_for_each_segment_and_they_can_travel():
    branch = certificate()
    found = [pickle.loads(pickle.dumps(check))(silent) for check in branch.checks()]
    assert [own.segments for own in found] == [(), *((segment,) for segment in branch.segments)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda x: {"delta_min": F(0)}, "delta.min is below"),
        (lambda x: {"norm_upper": None}, "segment 1: its method needs a norm"),
        (lambda x: {"claims": Claims(eta=F(1))}, "segment 1: claims.eta"),
        (lambda x: {"segments": (*x.segments, replace(x.segments[0], settings=Settings(4, 64)))}, "one method"),
    ],
)
def test_the_verdict_on_a_branch_fails_with_any_of_its_checks(change, cause):
    with pytest.raises(InvalidCertificate, match=cause):
        verdict(replace(certificate(), **change(certificate())), silent, one_by_one(silent))
