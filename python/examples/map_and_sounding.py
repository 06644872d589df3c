"""Draws the temperatures of surface stations on a map, beside a sounding. It needs matplotlib.

    python map_and_sounding.py figure.png [--synop FILE] [--temp FILE]

Where no file is given, it makes synthetic reports.
"""

import argparse

import bufr
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

ZERO_CELSIUS = 273.15


def synthetic_stations() -> bytes:
    random = np.random.default_rng(1)
    latitude = random.uniform(45, 58, 150)
    stations = {
        "latitude": latitude,
        "longitude": random.uniform(-2, 20, latitude.size),
        "airTemperature": 290 - 0.8 * (latitude - 45) + random.normal(0, 1, latitude.size),
    }
    return bufr.write(stations, descriptors="301021 012101")


def synthetic_sounding() -> bytes:
    pressure = np.linspace(100_000, 10_000, 31)
    temperature = np.maximum(288.15 * (pressure / 101_325) ** 0.19, 216.65)
    sounding = {
        "pressure": [pressure],
        "airTemperature": [temperature],
        "dewpointTemperature": [temperature - np.linspace(3, 25, pressure.size)],
    }
    return bufr.write(sounding, descriptors="309052", counts=[pressure.size, 0], header={"dataCategory": 2})


def draw_stations(axes: Axes, source: bufr.Source) -> None:
    stations = bufr.read(source, ["longitude", "latitude", "airTemperature"], rows="subset")
    celsius = stations["airTemperature"] - ZERO_CELSIUS
    dots = axes.scatter(stations["longitude"], stations["latitude"], c=celsius, cmap="coolwarm")
    axes.figure.colorbar(dots, label="Temperature (°C)")
    axes.set(title=f"{len(stations)} stations", xlabel="Longitude (°E)", ylabel="Latitude (°N)")


def draw_sounding(axes: Axes, source: bufr.Source) -> None:
    columns = ["pressure", "airTemperature", "dewpointTemperature"]
    levels = bufr.read(source, columns, "count=1, subsetNumber=1, airTemperature!=missing")
    hectopascals = levels["pressure"] / 100
    axes.plot(levels["airTemperature"] - ZERO_CELSIUS, hectopascals, label="Temperature")
    axes.plot(levels["dewpointTemperature"] - ZERO_CELSIUS, hectopascals, label="Dew point")
    axes.set(title="Sounding", xlabel="°C", ylabel="Pressure (hPa)", yscale="log", ylim=(1050, 100))
    axes.set_yticks([1000, 850, 700, 500, 300, 200, 100], ["1000", "850", "700", "500", "300", "200", "100"])
    axes.minorticks_off()
    axes.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description="Draws a station map and a sounding.")
    parser.add_argument("figure", help="the picture to write")
    parser.add_argument("--synop", help="a file of surface reports")
    parser.add_argument("--temp", help="a file that begins with a sounding")
    arguments = parser.parse_args()

    figure = Figure(figsize=(11, 5), layout="constrained")
    draw_stations(figure.add_subplot(1, 2, 1), arguments.synop or synthetic_stations())
    draw_sounding(figure.add_subplot(1, 2, 2), arguments.temp or synthetic_sounding())
    if not (arguments.synop and arguments.temp):
        figure.suptitle("Synthetic data")
    figure.savefig(arguments.figure)


if __name__ == "__main__":
    main()
