"""Writes core/energy/data/reference_turbines.json from turbine-models, and copies its licence beside it.

Run it in a fresh environment, after: pip install numpy pyyaml && pip install --no-deps turbine-models==0.2.2
"""

from __future__ import annotations

import json
from importlib import metadata
from pathlib import Path

import numpy as np
import yaml

FOLDER = Path(__file__).resolve().parents[1] / "core" / "energy" / "data"
# Users' scripts hold these ids: add to them, and never rename or remove one.
DESIGNS = {
    "nrel_20kw_12": ("NREL 20 kW distributed reference turbine", "Distributed/2019COE_DW20_20kW_12.4"),
    "nrel_100kw_28": ("NREL 100 kW distributed reference turbine", "Distributed/2019COE_DW100_100kW_27.6"),
    "nrel_2.3mw_113": ("NREL 2.3 MW market average of 2017", "Onshore/2017COE_Market_Average_2.3MW_113"),
    "nrel_3.3mw_148": ("NREL 3.3 MW low-wind reference turbine", "Onshore/2023NREL_Bespoke_3.3MW_148"),
    "iea_3.4mw_130": ("IEA 3.4 MW onshore reference turbine", "Onshore/IEA_Reference_3.4MW_130"),
    "nrel_4mw_150": ("NREL 4 MW onshore reference turbine", "Onshore/2020ATB_NREL_Reference_4MW_150"),
    "nrel_5mw_126": ("NREL 5 MW offshore reference turbine", "Offshore/NREL_Reference_5MW_126"),
    "nrel_7mw_200": ("NREL 7 MW onshore reference turbine", "Onshore/2020ATB_NREL_Reference_7MW_200"),
    "nrel_8mw_180": ("NREL 8 MW offshore reference turbine", "Offshore/2016CACost_NREL_Reference_8MW_180"),
    "nrel_12mw_214": ("NREL 12 MW offshore reference turbine", "Offshore/2020ATB_NREL_Reference_12MW_214"),
    "iea_15mw_240": ("IEA 15 MW offshore reference turbine", "Offshore/IEA_Reference_15MW_240"),
}
TOLERANCE = 0.001


def thinned(points: np.ndarray) -> np.ndarray:
    """Without the points that a straight line meets within TOLERANCE of their power (Douglas and Peucker).

    Every bend costs an incomplete gamma function in each cell of an energy map.
    """
    speeds, kilowatts = points.T
    chord = np.interp(speeds, speeds[[0, -1]], kilowatts[[0, -1]])
    excess = np.abs(chord - kilowatts) - TOLERANCE * np.abs(kilowatts)
    worst = int(excess.argmax())
    if excess[worst] <= 0:
        return points[[0, -1]]
    return np.vstack([thinned(points[: worst + 1])[:-1], thinned(points[worst:])])


def design(package: Path, name: str, source: str) -> dict:
    facts = yaml.safe_load((package / "specs" / f"{source}.yaml").read_text(encoding="utf-8"))
    if facts["origin"] != "reference model" or facts["manufacturer"]:
        raise SystemExit(f"{source} is not a reference design.")
    points = np.loadtxt(package / "data" / f"{source}.csv", delimiter=",", skiprows=1, usecols=(0, 1))
    speeds, kilowatts = thinned(points.round(4)).T
    return {
        "name": name,
        "source": source,
        "hub_height": float(facts["hub_height"]),
        "rotor_diameter": float(facts["rotor_diameter"]),
        "speeds": speeds.tolist(),
        "kilowatts": kilowatts.tolist(),
    }


def build() -> Path:
    distribution = metadata.distribution("turbine-models")
    package = Path(distribution.locate_file("turbine_models"))
    lines = [f' "{key}": {json.dumps(design(package, *each))}' for key, each in DESIGNS.items()]
    path = FOLDER / "reference_turbines.json"
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    licence = distribution.read_text("licenses/LICENSE.txt")
    (FOLDER / "turbine-models-licence.txt").write_text(licence, encoding="utf-8")
    return path


if __name__ == "__main__":
    print(build())
