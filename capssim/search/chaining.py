"""From a plan to a checked certificate of a branch, by any method. Pieces are proved in rounds, as independent jobs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import takewhile
from time import monotonic

import numpy as np
from threadpoolctl import threadpool_limits

from ..kernel import limits
from ..kernel.errors import InvalidCertificate, NotProved
from ..kernel.interface.claims import Claims
from ..kernel.stages import Progress, Spread, one_by_one, silent
from ..kernel.theorems.branch import BranchCertificate, check_chain
from .interface import BranchProof, Sealer
from .provenance import versions
from .segments import ROOM, Piece, Plan, Proved, Unproved
from .waiting import remark

MOST_FAILURES = 5  # of ever shorter pieces about one place
SHORTEST = 1e-4  # of a piece, as a length of the curve
MOST_SHARPENINGS = 3


def _cover(plan: Plan, piece: Piece, saved: BranchCertificate | None, progress: Progress) -> Proved | Unproved:
    with threadpool_limits(1):
        return plan.cover(piece, saved, progress)


def _common_claims(claims: list[Claims]) -> Claims:
    def shared(key: str) -> tuple[str, ...]:
        return tuple(name for name in getattr(claims[0], key) if all(name in getattr(own, key) for own in claims))

    counts, etas = {own.zeros for own in claims}, [own.eta for own in claims]
    zeros = counts.pop() if len(counts) == 1 else None
    eta = None if None in etas else max(filter(None, etas))
    nonzero, positive = map(shared, ("nonzero_components", "positive_components"))
    return Claims(all(own.positive for own in claims), zeros, eta, nonzero, positive, all(own.in_h2 for own in claims))


def _joined(proofs: list[Proved], complete: bool) -> BranchCertificate:
    """It says of the whole curve only what the kernel has checked of every segment."""
    parts = [proof.certificate for proof in proofs]
    return replace(
        parts[0],
        segments=tuple(proof.segment for proof in proofs),
        complete=complete,
        delta_min=max(part.delta_min for part in parts),
        delta_max=min(part.delta_max for part in parts),
        norm_lower=parts[0].norm_lower and min(part.norm_lower for part in parts),
        norm_upper=parts[0].norm_upper and max(part.norm_upper for part in parts),
        claims=_common_claims([part.claims for part in parts]),
        provenance=versions(),
    )


@dataclass
class _Chain:
    """`pieces` run in order from the start, with no gap. They end early if there is an `obstacle`."""

    plan: Plan
    spread: Spread
    progress: Progress
    keep: Callable[[BranchCertificate], None]
    obstacle: str | None
    sealer: Sealer | None = None
    pieces: list[Piece] = field(default_factory=list)
    saved: dict[Piece, BranchCertificate] = field(default_factory=dict)
    proofs: dict[Piece, Proved] = field(default_factory=dict)
    began: float = field(default_factory=lambda: monotonic())
    taken_up: set[Piece] = field(default_factory=set)  # on their seals, so they say nothing of the pace

    def lay_out(self, saved: Sequence[BranchCertificate]) -> None:
        """Around the saved segments that fit this plan."""
        plan, here = self.plan, self.plan.whole.start
        fitting = {Piece(own.segments[0].start, own.segments[0].end): own for own in saved if self._fits(own)}
        for piece in sorted(fitting, key=plan.lengths):
            start, end = plan.lengths(piece)
            follows = piece.start == here or start > plan.length_at(here)
            if follows and start < end and (piece.end == plan.whole.end or end < plan.length_at(plan.whole.end)):
                self.pieces += [] if piece.start == here else plan.first_cut(Piece(here, piece.start))
                self.pieces.append(piece)
                self.saved[piece], here = fitting[piece], piece.end
        self.pieces += [] if here == plan.whole.end else plan.first_cut(Piece(here, plan.whole.end))
        self.pieces = list(filter(plan.is_needed, self.pieces))

    def take_up_sealed(self) -> None:
        """Any other saved segment has to go through the kernel again."""
        for piece in self.pieces:
            opened = self.sealer.opened(self.saved[piece]) if self.sealer and piece in self.saved else None
            if opened is not None and self.plan.lies_on_trace(self.saved.pop(piece)):
                self.proofs[piece] = Proved(*opened)
                self.taken_up.add(piece)
        if self.taken_up:
            self.progress("bounds", f"{len(self.taken_up)} segment(s) were proved and saved earlier")

    def _fits(self, saved: BranchCertificate) -> bool:
        plan, (segment, *others) = self.plan, saved.segments
        same = saved.problem == plan.request.problem and plan.could_hold(saved)
        radii = (saved.delta_min, saved.delta_max) == (segment.delta_min, segment.delta_max)
        return same and radii and not others and segment.delta_min <= (plan.request.delta or segment.delta_min)

    def _stop_at(self, piece: Piece, reason: str) -> None:
        del self.pieces[self.pieces.index(piece) :]
        self.obstacle = f"no segment is proved past {self.plan.place(piece.start)}: {reason}"

    def _settle(self, piece: Piece, outcome: Proved | Unproved) -> None:
        if piece not in self.pieces:  # it lies past an obstacle
            return
        if isinstance(outcome, Proved):
            self.proofs[piece] = outcome
            self.keep(self.sealer.sealed(outcome.certificate, outcome.details) if self.sealer else outcome.certificate)
            self._report()
            return
        (start, end), failures = self.plan.lengths(piece), piece.failures + outcome.is_failure
        if outcome.parts == 1 or failures > MOST_FAILURES or end - start < SHORTEST:
            return self._stop_at(piece, outcome.reason)
        index = self.pieces.index(piece)
        parent = replace(piece, failures=failures, is_cut_at_turns=piece.is_cut_at_turns or outcome.is_at_turns)
        self.pieces[index : index + 1] = self.plan.cut(parent, outcome.parts, outcome.cuts)
        if len(self.pieces) > limits.MAX_SEGMENTS:
            self._stop_at(self.pieces[limits.MAX_SEGMENTS], f"the limit is {limits.MAX_SEGMENTS} segments")

    def _report(self) -> None:
        lengths = {piece: float(np.diff(self.plan.lengths(piece))[0]) for piece in self.pieces}
        done = [piece for piece in self.pieces if piece in self.proofs]
        share = sum(map(lengths.__getitem__, done)) / sum(lengths.values())
        leading = list(takewhile(self.proofs.__contains__, self.pieces))
        reach = f", with no gap up to {self.plan.place(leading[-1].end)}" if leading else ""
        # The first segment says little of the pace, since others run beside it.
        new = [lengths[piece] / sum(lengths.values()) for piece in done if piece not in self.taken_up]
        wait = remark((monotonic() - self.began) * (1 - share) / sum(new)) if len(new) > 1 else ""
        count = f"{len(done)} of {len(self.pieces)} segments proved"
        self.progress("bounds", f"{count}, {share:.0%} of the curve{reach}{wait}")

    def prove_all(self) -> None:
        while pending := [piece for piece in self.pieces if piece not in self.proofs]:
            # What is not yet saved comes first, so that a run which is cut short has added to it.
            pending = [piece for piece in pending if piece not in self.saved] or pending
            # Where everything fails, the pieces would multiply: only as many doubtful ones run as successes warrant.
            doubtful = [piece for piece in pending if piece.failures > 1][: 2 + 2 * len(self.proofs)]
            chosen = [piece for piece in pending if piece.failures <= 1 or piece in doubtful]
            jobs = [partial(_cover, self.plan, piece, self.saved.pop(piece, None)) for piece in chosen]
            again = sum(job.args[2] is not None for job in jobs)
            self.progress("quadrature", f"{len(jobs)} segment(s)" + f", {again} of them saved earlier" * bool(again))
            self.spread(jobs, lambda index, outcome: self._settle(chosen[index], outcome))  # noqa: B023

    def sharpen(self) -> bool:
        """Ask again for each segment whose δ is above any radius of uniqueness, or too near that of a neighbour."""
        before, segments = self.pieces, [self.proofs[piece].segment for piece in self.pieces]
        radii = [segment.delta_max for segment in segments]
        needed = (min(*radii, min(radii[max(i - 1, 0) : i + 2]) / ROOM) for i in range(len(radii)))
        self.pieces = [
            replace(piece, delta=most) if segment.delta_min > most else piece
            for piece, segment, most in zip(before, segments, needed, strict=True)
        ]
        return self.pieces != before

    def conclude(self) -> BranchProof:
        """The longest run from the start that the kernel joins up."""
        while self.pieces:
            proofs = [self.proofs[piece] for piece in self.pieces]
            certificate = _joined(proofs, self.obstacle is None)
            try:
                check_chain(certificate)
            except InvalidCertificate as failure:
                if self.obstacle is None:
                    self.obstacle = str(failure)
                else:
                    self.pieces.pop()
            else:
                return BranchProof(certificate, [proof.details for proof in proofs], self.obstacle)
        raise NotProved(f"no part of the branch is proved: {self.obstacle}")


def prove_chain(
    planning: Callable[[Progress], Plan],
    progress: Progress = silent,
    spread: Spread | None = None,
    saved: Sequence[BranchCertificate] = (),
    keep: Callable[[BranchCertificate], None] = lambda _: None,
    sealer: Sealer | None = None,
) -> BranchProof:
    """As far as it goes. Each segment goes to `keep` once it is proved, and may come back as `saved` in a later run.

    It is then checked again, unless it bears the seal of the `sealer`.
    """
    spread, plans = spread or one_by_one(progress), list[Plan]()
    spread([planning], lambda _, plan: plans.append(plan))
    chain = _Chain(plans[0], spread, progress, keep, plans[0].obstacle, sealer)
    chain.lay_out(saved)
    chain.take_up_sealed()
    chain.prove_all()
    for _ in range(MOST_SHARPENINGS):
        if chain.sharpen():
            chain.prove_all()
    return chain.conclude()
