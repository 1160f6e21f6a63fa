import re
from base64 import b64decode

import numpy as np
import pytest
import shapely

from surehaul.report.land import land_picture, unwrapped


def is_land(picture, latitude, longitude):
    """Reads the drawing back, as a browser would fill it."""
    text = b64decode(picture["source"].partition(",")[2]).decode()
    width, height = map(float, re.search(r'viewBox="0 0 (\S+) (\S+)"', text).groups())
    west, south, east, north = picture["box"]
    x, y = (longitude - west) / (east - west) * width, (north - latitude) / (north - south) * height
    rings = (np.array(re.findall(r"-?\d+", ring), int) for ring in re.findall("M[^z]*z", text))
    return any(
        shapely.contains_xy(shapely.Polygon(ring.reshape(-1, 2).cumsum(axis=0)), x, y)
        for ring in rings
    )


@pytest.mark.parametrize(
    ("sites", "land", "sea"),
    [
        ([[48.9, 2.4], [41.9, 12.5]], [[42.2, 9.1], [46.0, 7.0]], [[41.0, 11.0], [45.0, -4.0]]),
        ([[35.7, 139.7], [34.0, -118.2]], [[19.6, 204.5], [40.0, 245.0]], [[30.0, 180.0]]),
    ],
)
def test_land_lies_where_it_should_also_across_the_date_line(sites, land, sea):
    latitudes, longitudes = np.array(sites).T
    picture = land_picture(latitudes, unwrapped(longitudes))
    assert all(is_land(picture, *point) for point in land)
    assert not any(is_land(picture, *point) for point in sea)
    assert len(picture["source"]) < 150_000


@pytest.mark.parametrize("sites", [[[51.5, -0.1], [51.6, 0.0]], [[-40, -130], [-41, -131]]])
def test_a_town_and_the_open_sea_get_no_picture(sites):
    assert land_picture(*np.array(sites, float).T) is None
