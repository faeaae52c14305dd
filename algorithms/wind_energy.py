from __future__ import annotations

from ..core.energy.turbine import Turbine
from ..core.energy.yields import energy_at_stations, energy_tiles
from ..core.errors import InputError
from ..core.wind_power import AIR_DENSITY
from .support import parameters as declare
from .support.base import WindKrigeAlgorithm
from .support.groups import power_curve_group, records_group
from .support.inputs.raster_input import LayerRaster
from .support.job import Job
from .support.outputs.raster_output import RasterOutput

_FIELDS = (
    "hub_speed (m/s), power_dens (W/m²), and with a power curve energy_mwh (a year) and cap_factor (0 to 1)"
)


class WindEnergy(WindKrigeAlgorithm):
    ID = "windenergy"
    TITLE = "Wind energy"
    GROUP = "atlas"
    TAGS = "energy, yield, aep, turbine, power curve, capacity factor, hub height, shear, power density"
    HELP = """
        Gives speed and power density at hub height and, with a power curve, the yearly energy and capacity
        factor.

        Give an atlas for a raster, or records, such as a simulated reference year, for a figure at each
        station. Speeds are raised to hub height by the power law.

        This is a screening estimate, not a flow model. It knows one shear exponent, and no hills, obstacles,
        wakes or losses. Daily or monthly records understate the energy.
    """

    def declare(self) -> list[declare.Parameter]:
        return [
            declare.raster(
                "ATLAS",
                "Wind atlas",
                "A raster with the bands weibull_a and weibull_k, as Wind atlas makes.",
                optional=True,
            ),
            declare.number("HEIGHT", "Height of the measurements (m)", "Above the ground.", 10.0, 0),
            declare.number("HUB_HEIGHT", "Hub height (m)", "Above the ground.", 100.0, 0),
            *power_curve_group.parameters(),
            *records_group.parameters(optional=True, with_height=False),
            *declare.advanced(
                declare.number(
                    "SHEAR",
                    "Shear exponent",
                    "About 0.10 over water, 1/7 over open land and 0.25 over forest or towns.",
                    1 / 7,
                    0,
                    1,
                ),
                declare.number(
                    "AIR_DENSITY",
                    "Air density (kg/m³)",
                    "1.225 at sea level and 15 °C, and about 1.11 at 1,000 m.",
                    AIR_DENSITY,
                    0.3,
                    2,
                ),
            ),
            declare.raster_output("OUTPUT", "Energy map", f"From an atlas. Bands {_FIELDS}.", created=True),
            declare.layer_output(
                "SITES",
                "Energy at the stations",
                f"From records. Fields station, n, {_FIELDS}.",
                created=True,
            ),
        ]

    def execute(self, job: Job) -> None:
        turbine = Turbine(
            height=job.number("HEIGHT"),
            hub_height=job.number("HUB_HEIGHT"),
            shear=job.number("SHEAR"),
            air_density=job.number("AIR_DENSITY"),
            curve=power_curve_group.read(job),
        )
        maps = job.given("ATLAS") and job.outputs.wanted("OUTPUT")
        sites = job.given("INPUT") and job.outputs.wanted("SITES")
        if not (maps or sites):
            raise InputError(
                "There is nothing to compute. Give ATLAS with the output OUTPUT, or records (INPUT) with "
                "SITES."
            )
        job.progress.info(turbine.describe())
        split = 0.5 if maps and sites else float(maps)
        if maps:
            atlas = _atlas(job)
            output = RasterOutput(
                job, "OUTPUT", atlas.grid, turbine.quantities, {"METHOD": turbine.describe()}
            )
            for window, bands in energy_tiles(atlas, turbine, job.stage(0.0, split)):
                output.write(window, bands)
            output.finish(f"Wind energy: mean speed at {turbine.hub_height:g} m", "value", "m/s")
        if sites:
            records = records_group.read(job, job.stage(split, 0.9))
            table = energy_at_stations(
                records_group.screened(job, records, job.stage(0.9, 0.95)),
                turbine,
                progress=job.stage(0.95, 1.0),
            )
            job.outputs.table("SITES", records.at_stations(table))


def _atlas(job: Job) -> LayerRaster:
    atlas = LayerRaster(job.raster("ATLAS"), job.context)
    if atlas.metadata.get("CONTENT") == "standard errors":
        raise InputError("ATLAS is the raster of an atlas's standard errors. Give the atlas itself.")
    if note := atlas.metadata.get("AVERAGING"):
        job.progress.warn(note)
    return atlas
