"""Made-up power curves, and WAsP files of them."""

import numpy as np

SPEEDS = np.arange(26.0)
KILOWATTS = np.clip(1.2 * (SPEEDS**3 - 27), 0, 2000)
STANDBY = np.where(KILOWATTS > 0, KILOWATTS, -4.0)
MPH = 0.44704
KNOT = 1852 / 3600


def wtg_table(speeds=SPEEDS, kilowatts=KILOWATTS, density=1.225, cut_in=3, cut_out=25):
    points = "".join(
        f'<DataPoint WindSpeed="{speed}" PowerOutput="{1000 * power}" ThrustCoEfficient="0.8"/>'
        for speed, power in zip(speeds, kilowatts)
    )
    return (
        f'<PerformanceTable AirDensity="{density}"><StartStopStrategy LowSpeedCutOut="1" '
        f'LowSpeedCutIn="{cut_in}" HighSpeedCutIn="18" HighSpeedCutOut="{cut_out}"/>'
        f"<DataTable>{points}</DataTable></PerformanceTable>"
    )


def wtg_text(*tables, name="Made up"):
    return (
        f'<WindTurbineGenerator FormatVersion="1.01" Description="{name}" RotorDiameter="80">'
        "<SuggestedHeights><Height>67.0</Height><Height>100</Height></SuggestedHeights>"
        f"{''.join(tables or [wtg_table()])}</WindTurbineGenerator>"
    )
