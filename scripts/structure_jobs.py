"""Random collapse jobs of cylinders, shaped webs, built-up sections and bearing plates.

Sizes are in N and mm, in the proportions that are met in practice.
"""

import math
from collections.abc import Callable

from everyday_jobs import Designer
from solver import Json

PINNED = {"on": ["left", "right"], "type": "pinned"}
ROUND_ENDS = {"on": ["left", "right"], "fix": ["radial", "hoop"]}
THRUST = {"type": "axial", "force": 1e5}
MOMENT = {"type": "bending", "moment": 1e8}
SUCTION = {"type": "pressure", "pressure": 0.1, "side": "outside", "follower": True}


class StructureDesigner(Designer):
    """Each method named in FAMILIES gives all of a case but its material and analysis."""

    def shell(self, thinnest: float) -> Json:
        radius = self.size(300, 3000)
        thickness = radius / self.size(40, thinnest)
        sizes = {"length": radius * self.size(0.7, 3), "radius": radius, "thickness": thickness}
        return {"type": "cylinder", **sizes, "quality": self.pick("abc")}

    def loaded_shell(self, shell: Json, action: str) -> Json:
        """A mode has the depth of the tolerance of class b, and a dent that of the code."""
        short, middle = math.sqrt(shell["radius"] * shell["thickness"]), 0.45 * shell["length"]
        mode = {"type": "mode", "amplitude": self.pick([-1, 1]) * short / 25}
        weld = {"type": "weld_depression", "at": middle}
        dimple = {"type": "dimple", "centre": [middle, 0]}
        torque = {"type": "moment", "on": "right", "moment": [1e8, 0, 0]}
        built_in = [{"on": "left", "fix": ["ux", "uy", "uz"]}, {"on": "right", "type": "rigid"}]
        supports, load, shapes = {
            "thrust": ([ROUND_ENDS], THRUST, [mode, weld, dimple]),
            "bending": ([PINNED], MOMENT, [mode, weld, dimple]),
            "pressure": ([ROUND_ENDS], SUCTION, [mode]),
            "torsion": (built_in, torque, [mode]),
        }[action]
        case = {"geometry": shell, "supports": supports, "loads": [load]}
        return case | {"imperfections": [self.pick(shapes)]}

    def cylinder(self) -> Json:
        shell = self.shell(500)
        if self.random.random() < 0.3:
            shell["end_radius"] = shell["radius"] * self.size(0.6, 0.95)
        action = self.pick(["thrust", "bending", "pressure", "torsion"])
        case = self.loaded_shell(shell, action)
        if action == "pressure" and "end_radius" in shell:
            # Pressure on a cone pushes it along its axis.
            case["supports"].append({"on": "left", "fix": ["ux"]})
        return case

    def stiffened_cylinder(self) -> Json:
        shell, kind = self.shell(250), self.pick(["rings", "stringers", "hole"])
        length, radius, thickness = shell["length"], shell["radius"], shell["thickness"]
        height = min(thickness * self.size(8, 14), 0.15 * radius)
        flat = {"type": "flat", "height": height, "thickness": thickness}
        side = {"profile": flat, "side": self.pick(["inside", "outside"])}
        if kind == "rings":
            count = self.pick([1, 2, 3])
            row = {"at": length / (count + 1), "count": count, "spacing": length / (count + 1)}
            shell["stiffeners"] = [{"direction": "ring", **row, **side}]
            return self.loaded_shell(shell, "pressure")
        if kind == "stringers":
            count = self.pick([8, 12, 16])
            shell["stiffeners"] = [{"direction": "stringer", "at": 0, "count": count, **side}]
        else:
            shell["holes"] = [
                {"centre": [length / 2, 90], "diameter": radius * self.size(0.2, 0.4)}
            ]
        return self.loaded_shell(shell, "thrust")

    def beam(self, aspect: float, slenderness: float) -> Json:
        depth = self.size(400, 1500)
        width = depth * self.size(0.28, 0.45)
        web = {"depth": depth, "thickness": depth / slenderness}
        flanges = {"width": width, "thickness": width / self.size(12, 24)}
        return {"type": "girder", "length": aspect * depth, "web": web, "flanges": flanges}

    def loaded_beam(self, beam: Json, action: str) -> Json:
        depth = beam["web"]["depth"]
        if action == "shear":
            beam["end_plates"] = {"thickness": 1.5 * beam["flanges"]["thickness"]}
            held = [{"on": "left", "fix": ["ux", "uy", "uz"]}, {"on": "right", "fix": ["uz"]}]
            tip = {"type": "force", "on": "right", "force": [0, -1e5, 0]}
            return self.imperfect(beam, held, [tip], depth / 200)
        patch = {"type": "patch", "force": 1e5, "length": depth * self.size(0.15, 0.4)}
        return self.imperfect(beam, [], [patch if action == "patch" else MOMENT], depth / 200)

    def corrugated_web(self) -> Json:
        beam = self.beam(self.size(1, 2.5), self.size(150, 350))
        flat = beam["web"]["depth"] * self.size(0.15, 0.3)
        depth = min(flat * self.size(0.3, 0.6), 0.5 * beam["flanges"]["width"])
        folds = {"flat": flat, "run": depth * self.size(1, 1.7), "depth": depth}
        sine = {"wavelength": 1.5 * flat, "depth": 0.4 * flat}
        beam["web"]["corrugation"] = self.pick([folds, folds, sine])
        return self.loaded_beam(beam, self.pick(["shear", "patch", "bending"]))

    def tapered_web(self) -> Json:
        beam = self.beam(self.size(1.2, 4), self.size(80, 220))
        beam["web"]["end_depth"] = beam["web"]["depth"] * self.size(0.45, 0.9)
        return self.loaded_beam(beam, self.pick(["shear", "patch", "bending"]))

    def cellular_beam(self) -> Json:
        count, pitch, share = self.pick([2, 3, 4, 6]), self.size(1.2, 1.6), self.size(0.55, 0.75)
        beam = self.beam((count + 0.5) * pitch * share, self.size(50, 110))
        depth = beam["web"]["depth"]
        spacing = pitch * share * depth
        first = {"centre": [0.75 * spacing, depth / 2], "diameter": share * depth}
        beam["holes"] = [first | {"count": count, "spacing": spacing}]
        return self.loaded_beam(beam, self.pick(["shear", "bending"]))

    def channel(self, shape: str, aspect: float) -> Json:
        depth = self.size(90, 250)
        sizes = {"depth": depth, "width": depth * self.size(0.3, 0.5), "lip": depth / 8}
        if shape == "hat":
            sizes["brim"] = 2 * sizes.pop("lip")
        section = {"length": aspect * depth, "thickness": depth / self.size(45, 130)}
        return {"type": "section", **section, "shape": {"type": shape, **sizes}}

    def perforated_stud(self) -> Json:
        count = self.pick([1, 1, 2])
        stud = self.channel("lipped_channel", count * self.size(3, 6))
        depth, spacing = stud["shape"]["depth"], stud["length"] / count
        across = depth * self.size(0.25, 0.5)
        slot, square = {"diameter": across, "length": 2.5 * across}, {"size": [2 * across, across]}
        row = {"centre": [spacing / 2, depth / 2, 0], "count": count, "spacing": spacing}
        stud["holes"] = [row | self.pick([{"diameter": across}, slot, square])]
        return self.imperfect(stud, [PINNED], [self.pick([THRUST, MOMENT])], depth / 200)

    def box_girder(self) -> Json:
        width, count, bays = self.size(1200, 3000), self.pick([1, 2, 3]), self.pick([1, 2, 3])
        field, depth = width / (count + 1), width * self.size(0.4, 0.7)
        thickness, bay = field / self.size(35, 70), width * self.size(0.8, 1.4)
        flat = {"type": "flat", "height": thickness * self.size(9, 13), "thickness": thickness}
        box = {
            "type": "section",
            "length": bays * bay,
            "thickness": depth / self.size(70, 130),
            "shape": {"type": "box", "depth": depth, "width": width},
            "parts": {name: {"thickness": thickness} for name in ("top_flange", "bottom_flange")},
            "stiffeners": [{"on": "top_flange", "count": count, "profile": flat}],
        }
        if bays > 1:
            plate = {"at": bay, "count": bays - 1, "spacing": bay, "thickness": thickness}
            box["diaphragms"] = [plate | self.pick([{}, {"diameter": depth / 2}])]
        return self.imperfect(box, [PINNED], [MOMENT], field / 200)

    def web_crippling(self) -> Json:
        section = self.channel(self.pick(["lipped_channel", "z", "hat"]), self.size(3, 5))
        section["corner_radius"] = section["thickness"] * self.size(1.5, 4)
        length = section["shape"]["depth"] * self.size(0.25, 0.7)
        plate = {"type": "bearing", "force": 1000, "length": length, "fastened": self.toss()}
        action = self.pick(["interior", "end", "one flange"])
        if action == "one flange":
            return {"geometry": section, "supports": [PINNED], "loads": [plate]}
        place = {"centre": length / 2} if action == "end" else {}
        return {"geometry": section, "loads": [plate | place | {"edge": "both"}]}


FAMILIES: list[Callable[[StructureDesigner], Json]] = [
    StructureDesigner.cylinder,
    StructureDesigner.stiffened_cylinder,
    StructureDesigner.corrugated_web,
    StructureDesigner.tapered_web,
    StructureDesigner.cellular_beam,
    StructureDesigner.perforated_stud,
    StructureDesigner.box_girder,
    StructureDesigner.web_crippling,
]


def draw(seed: int, number: int) -> tuple[str, Json]:
    """The family and the case of one job. The families take turns."""
    designer, family = StructureDesigner(f"{seed} {number}"), FAMILIES[number % len(FAMILIES)]
    case = {"material": designer.steel(), **family(designer), "analysis": {"type": "collapse"}}
    return family.__name__, case
