from pathlib import Path

from matplotlib.figure import Figure

import capssim

figure = capssim.plot("point.json", kind="radial", extent=5)
assert isinstance(figure, Figure)
assert any(abs(max(line.get_ydata()) - 1.5746) < 1e-2 for line in figure.axes[0].lines)

capssim.plot(capssim.load("system.json"), "v.svg", component="v", log=True)
assert "<svg" in Path("v.svg").read_text(encoding="utf-8")

capssim.plot("branch.json", out=Path("diagram.png"), of="integral(u^2)")
assert Path("diagram.png").read_bytes().startswith(b"\x89PNG")
