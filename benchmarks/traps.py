"""Proofs in traps, beside an unproved Fourier solve of the same state. As a script, it solves the one named."""

import os
import subprocess
import sys
from math import pi, sqrt
from pathlib import Path

HEXAGON = [0, 2.2, 1.1 + 1.905j, -1.1 + 1.905j, -2.2, -1.1 - 1.905j, 1.1 - 1.905j]
# β, the frequencies, Ω, the vortices, and for each axis the points and the half-width that give μ to seven digits.
STATES = {
    "oval": (200, (1, 4), 0, [], ((96, 9), (64, 3.5))),
    "pancake": (4 * pi * 4.33, (1, 1, sqrt(8)), 0, [], ((40, 6.5), (40, 6.5), (32, 3.5))),
    "seven_vortices": (200, (1, 1), 0.7, HEXAGON, ((108, 9), (108, 9))),
}
MU = {"oval": 16.29722947, "pancake": 4.77133057, "seven_vortices": 6.631618}
TOLERANCE, MOMENTUM = 1e-8, 0.9
AIM, MOST_MEGABYTES = 10, 4000


def fourier_solve(beta, omegas, rotation, vortices, axes):
    """μ, by a preconditioned descent with momentum at the mass 1."""
    import numpy as np

    x = np.meshgrid(*(np.linspace(-half, half, count, endpoint=False) for count, half in axes), indexing="ij")
    k = np.meshgrid(*(np.fft.fftfreq(count, half / count / pi) for count, half in axes), indexing="ij")
    cell, kinetic = np.prod([2 * half / count for count, half in axes]), sum(own**2 for own in k) / 2
    trap = sum((omega * own) ** 2 for omega, own in zip(omegas, x, strict=True)) / 2
    psi, velocity = np.exp(-trap / 5) + 0j, 0
    for core in vortices:
        psi *= (x[0] + 1j * x[1] - core) / np.hypot(abs(x[0] + 1j * x[1] - core), 0.5)
    for _ in range(10_000):
        psi /= np.sqrt(cell * np.vdot(psi, psi).real)
        waves, well = np.fft.fftn(psi), trap + beta * abs(psi) ** 2
        image = np.fft.ifftn(kinetic * waves) + well * psi
        if rotation:
            image -= rotation * (x[0] * np.fft.ifftn(k[1] * waves) - x[1] * np.fft.ifftn(k[0] * waves))
        mu = cell * np.vdot(psi, image).real
        if sqrt(cell) * np.linalg.norm(residual := image - mu * psi) < TOLERANCE:
            return mu
        damping = np.sqrt(mu / (mu + trap))
        step = damping * np.fft.ifftn(np.fft.fftn(damping * residual) / (2 * mu + kinetic)) * 0.8
        velocity = MOMENTUM * velocity * (np.sum(np.conj(velocity) * residual).real < 0) - step
        psi += velocity
    sys.exit("the Fourier solve did not converge")


def processor_time(*arguments):
    """Seconds, megabytes and output of a process with one thread, which other work on the machine disturbs least."""
    root = Path(__file__).parents[1]
    environment = os.environ | {"PYTHONPATH": str(root), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=root, env=environment)
    output = process.stdout.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed:\n{output}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output


def traps(judge, folder):
    verdicts = []
    for name in STATES:
        plain, _, output = processor_time(__file__, name)
        if abs(float(output) - MU[name]) > 1e-6:
            sys.exit(f"the Fourier solve of {name} found another state, with μ = {output}")
        config = Path("configs") / "gallery" / f"{name}.yaml"
        seconds, megabytes, _ = processor_time("-m", "capssim", "prove", config, "--jobs", 1, "--out", folder)
        verdicts.append(judge(f"{name}, {seconds:.1f} s / Fourier solve, {plain:.2f} s", seconds / plain, AIM))
        verdicts.append(judge(f"{name}: MB", megabytes, MOST_MEGABYTES))
    return verdicts


if __name__ == "__main__":
    print(fourier_solve(*STATES[sys.argv[1]]))
