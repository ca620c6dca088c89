"""Pictures by matplotlib, which is imported only when one is drawn."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._tables import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _axes(given: "Axes | None", projection: str | None = None) -> Any:
    import matplotlib.pyplot as plt

    return given or plt.figure(layout="constrained").add_subplot(projection=projection)


def path(table: Table, x: str, y: str, peak: int | None, given: "Axes | None") -> "Axes":
    for key, name in ("x", x), ("y", y):
        if name not in table:
            raise InputError(key, f"is {name!r}; choose from {', '.join(table)}")
    ax: Axes = _axes(given)
    (line,) = ax.plot(table[x], table[y], marker=".")
    if peak is not None:
        ax.plot(table[x][peak], table[y][peak], "o", fillstyle="none", ms=10, c=line.get_color())
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.set(xlabel=x, ylabel=y)
    return ax


def field(
    points: NDArray[np.float64],
    grids: NDArray[np.intp],
    values: NDArray[np.float64],
    label: str,
    given: "Axes | None",
) -> "Axes":
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    corners = grids[:, :-1, :-1], grids[:, :-1, 1:], grids[:, 1:, 1:], grids[:, 1:, :-1]
    cells = np.stack(corners, axis=-1).reshape(-1, 4)
    low, high = points[cells].min(axis=(0, 1)), points[cells].max(axis=(0, 1))
    spans = [axis for axis in range(3) if high[axis] - low[axis] > 1e-9 * max(high - low)]
    least, most = values[cells].min(), values[cells].max()
    reach = max(-least, most)
    scale: dict[str, Any] = {"cmap": "viridis", "clim": (least, most)}
    if least < -0.01 * reach and most > 0.01 * reach:
        scale = {"cmap": "RdBu_r", "clim": (-reach, reach)}
    if len(spans) == 2:
        ax = _axes(given)
        triangles = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
        used, triangles = np.unique(triangles, return_inverse=True)
        x, y = points[used][:, spans].T
        shown = ax.tripcolor(x, y, triangles.reshape(-1, 3), values[used], shading="gouraud")
        ax.set(aspect="equal", xlabel="xyz"[spans[0]], ylabel="xyz"[spans[1]])
    else:
        ax = _axes(given, "3d")
        if ax.name != "3d":
            raise InputError("ax", 'is flat, but the part is not; make it with projection="3d"')
        shown = Poly3DCollection(points[cells], array=values[cells].mean(axis=1), antialiased=False)
        ax.add_collection(shown)
        ax.set(xlabel="x", ylabel="y", zlabel="z")
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
        ax.view_init(25, 35, vertical_axis="y")
        ax.set_box_aspect(high - low)
        ax.locator_params(nbins=3)
    shown.set(**scale)
    ax.figure.colorbar(shown, ax=ax, label=label, shrink=0.7)
    result: Axes = ax
    return result
