"""Draws the samples that are not photographs. Needs numpy, scipy and pillow; run it from any folder."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

Grid = NDArray[Any]
HERE = Path(__file__).parent


def save(name: str, values: Grid, size: tuple[int, int] | None = None) -> None:
    path = HERE / name
    path.parent.mkdir(exist_ok=True)
    picture = Image.fromarray(np.round(np.clip(values, 0, 1) * 255).astype(np.uint8))
    if size:
        picture = picture.resize(size, Image.Resampling.BOX)
    picture.save(path, optimize=True, quality=90, subsampling=0)


def step(low: float, high: float, values: Grid) -> Grid:
    share: Grid = np.clip((values - low) / (high - low), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def gradient(values: Grid, stops: dict[float, int]) -> Grid:
    channels = [[(code >> shift & 255) / 255 for code in stops.values()] for shift in (16, 8, 0)]
    return np.stack([np.interp(values, list(stops), channel) for channel in channels], axis=-1)


def blend(under: Grid, over: Grid | list[float], share: Grid) -> Grid:
    return np.asarray(under + (np.asarray(over) - under) * share[..., None])


def hit_ball(origin: Grid, ray: Grid, centre: Grid, radius: float) -> Grid:
    """Distance along the ray to the ball, or infinity."""
    along = (centre - origin) @ ray
    inside = radius**2 - ((centre - origin) ** 2).sum(axis=-1) + along**2
    return np.where((inside > 0) & (along > 0), along - np.sqrt(np.abs(inside)), np.inf)


def ring_opacity(place: Grid) -> Grid:
    radius = np.linalg.norm(place, axis=-1)
    bands = {
        1.3: 0,
        1.32: 0.35,
        1.5: 0.5,
        1.52: 0.9,
        1.78: 0.75,
        1.8: 0,
        1.87: 0,
        1.89: 0.8,
        2.08: 0.55,
        2.1: 0,
    }
    return np.asarray(np.interp(radius, list(bands), list(bands.values())))


def orbit_frame(turn: float) -> Grid:
    """A ringed planet with a storm that turns with it, and two moons."""
    y, x = np.mgrid[1.95:-1.95:720j, -2.925:2.925:1080j]
    ray, sun = np.array([0, 0, -1.0]), np.array([-0.66, 0.5, 0.56])
    origin = np.stack([x, y, np.full_like(x, 9)], axis=-1)
    axis = np.array([-0.27, 0.88, 0.39]) / np.linalg.norm([-0.27, 0.88, 0.39])
    east = np.cross(axis, [0, 0, 1]) / np.linalg.norm(np.cross(axis, [0, 0, 1]))
    front = np.cross(east, axis)
    balls = [
        (np.zeros(3), 1.0),
        (2.55 * (np.sin(turn) * east + np.cos(turn) * front), 0.27),
        (1.68 * (np.cos(turn + 2) * axis + np.sin(turn + 2) * (0.8 * east + 0.6 * front)), 0.17),
    ]
    picture, depth = np.ones((*x.shape, 3)), np.full_like(x, 99)
    for index, (centre, radius) in enumerate(balls):
        distance = np.minimum(hit_ball(origin, ray, centre, radius), 99)
        place = origin + distance[..., None] * ray
        normal = (place - centre) / radius
        latitude, longitude = normal @ axis, np.arctan2(normal @ east, normal @ front) - turn
        storm = np.exp(-((((latitude - 0.42) / 0.13) ** 2 + (np.sin(longitude / 2) / 0.15) ** 2) ** 2))
        bands = 0.5 + 0.32 * np.sin(13 * latitude) + 0.18 * np.sin(29 * latitude + 1)
        surface = blend(gradient(bands, {0: 0xD2703A, 0.5: 0xEDB66A, 1: 0xF8E6BC}), [0.55, 0.1, 0.12], storm)
        light = np.clip(normal @ sun, 0, 1) ** 0.7
        to_ring = -(place @ axis) / (sun @ axis)
        light *= 1 - 0.85 * (to_ring > 0) * ring_opacity(place + to_ring[..., None] * sun)
        for other in balls[:index] + balls[index + 1 :]:
            light *= np.isinf(hit_ball(place, sun, *other))
        colour = [surface, np.array([0.55, 0.8, 0.92]), np.array([0.95, 0.6, 0.62])][index]
        lit = colour * blend(np.array([0.2, 0.17, 0.3]), [1.0, 1.0, 1.0], light)
        picture, depth = blend(picture, lit, distance < depth), np.minimum(depth, distance)
    distance = -(origin @ axis) / (ray @ axis)
    place = origin + distance[..., None] * ray
    sunlit = np.all([np.isinf(hit_ball(place, sun, *ball)) for ball in balls], axis=0)
    ring = blend(np.array([0.1, 0.11, 0.22]), [0.42, 0.58, 0.68], sunlit)
    return blend(picture, ring, ring_opacity(place) * (distance < depth))


def noise(seed: int, shape: tuple[int, ...], size: float, roughness: float = 1.6) -> Grid:
    """Fractal noise of unit variance whose largest features are about `size` pixels."""
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1]))
    waves = np.fft.rfft2(np.random.default_rng(seed).normal(size=shape))
    values = np.fft.irfft2(waves * (frequency**2 + size**-2) ** (-roughness / 2), shape)
    return np.asarray((values - values.mean()) / values.std())


def draw_island() -> None:
    y, x = np.mgrid[-1:1:1800j, -1:1:2000j]
    x, y = x + 0.05 * noise(1, x.shape, 700, 2.6), y + 0.05 * noise(2, x.shape, 700, 2.6)

    def hill(at_x: float, at_y: float, radius: float) -> Grid:
        return np.asarray(np.exp(-((x - at_x) ** 2 + (y - at_y) ** 2) / radius**2))

    land = 0.72 - np.hypot(x * 0.93, y - 0.03) + 0.035 * noise(3, x.shape, 500, 2.1)
    land += 0.3 * hill(0.72, 0.7, 0.13) + 0.2 * hill(-0.62, 0.5, 0.22) - 0.5 * hill(0.2, 0.66, 0.22)
    lake = 0.42 - hill(0.3, -0.04, 0.15) - 0.8 * hill(0.44, 0.06, 0.09) + 0.04 * noise(4, x.shape, 200, 2.2)
    shore = np.minimum(land, 0.25 * lake + 0.9 * step(0.2, 0.5, lake))
    peaks = 0.7 * hill(-0.22, -0.22, 0.24) + 0.34 * hill(0.14, -0.44, 0.18) + 0.2 * hill(-0.45, 0.12, 0.2)
    height = step(0, 0.22, shore) * (0.1 + peaks * (1.12 - 0.2 * np.abs(noise(5, x.shape, 260, 2.4))))
    height = ndimage.gaussian_filter(height, 2)
    trail = np.abs(y - 0.3 + 0.16 * x - 0.05 * np.sin(8 * x))
    path = (1 - step(0.006, 0.011, trail)) * step(0.01, 0.03, land)
    woods, grain = noise(6, x.shape, 380, 2.4), noise(7, x.shape, 60, 1.1)

    ground = gradient(
        height + 0.02 * woods + 0.008 * grain,
        {0: 0xB5C178, 0.14: 0x8FAC5E, 0.36: 0x6C9156, 0.56: 0x8F9870, 0.7: 0xA8A294, 0.92: 0xE6E2D8},
    )
    ground = blend(
        ground, [0.93, 0.86, 0.67], np.maximum(1 - step(0.016, 0.034, shore + 0.002 * grain), path)
    )
    down, across = np.gradient(height)
    ground *= (1 + 0.34 * np.tanh(210 * (across + 0.5 * down)) + 0.012 * grain)[..., None]
    offshore = ndimage.distance_transform_edt(shore < 0) / 1000
    rim = step(0, 0.12, 1 - np.maximum(*np.abs(np.mgrid[-1:1:1800j, -1:1:2000j])))
    sea = gradient(
        offshore + 0.3 * (1 - rim) ** 2, {0: 0xA9DCCB, 0.02: 0x6CBFBD, 0.07: 0x4093A6, 0.2: 0x2B6A86}
    )
    for distance, strength in (0.003, 0.75), (0.02, 0.3), (0.043, 0.17), (0.075, 0.09):
        foam = np.exp(-(((offshore - distance) / 0.0022) ** 2)) * step(-1.6, 0.4, grain * 0.4 + woods * 0.5)
        sea = blend(sea, [1.0, 1.0, 1.0], strength * foam * rim)
    save("island/ground.jpg", blend(sea, ground, step(-0.001, 0.001, shore)))

    inland, wooded = step(0.03, 0.07, shore), step(-0.9, 0.2, woods)
    maps = {
        "height": height,
        "upland": inland * step(0.13, 0.3, height) * (1 - step(0.5, 0.66, height)) * (0.35 + 0.65 * wooded),
        "lowland": inland * (1 - step(0.15, 0.3, height)) * (0.03 + 0.97 * wooded),
        "scrub": step(0.025, 0.04, shore) * (1 - step(0.45, 0.7, height)) * (1 - 0.7 * wooded),
        "stony": 0.7 * step(0.5, 0.7, height) + (1 - step(0.012, 0.03, shore)) * step(0, 1, woods),
    }
    for name, values in maps.items():
        save(f"island/{name}.png", values, (500, 450))
    save("island/exclude.png", ((shore < 0.002) | (trail < 0.012)).astype(float), (1000, 900))


def draw_maps() -> None:
    y, x = np.mgrid[0:1:256j, 0:1:256j]
    save("maps/left.png", 1 - (1 - x) ** 1.5)
    save("maps/right.png", 1 - np.exp(-(((np.hypot(x - 0.6, y - 0.5) - 0.24) / 0.07) ** 2)))


if __name__ == "__main__":
    for frame in range(48):
        save(f"orbit/{frame:02}.png", orbit_frame(2 * np.pi * frame / 48), (540, 360))
    draw_island()
    draw_maps()
