"""The studio, over a long sitting."""

from helpers import PROGRAM, SAMPLES
from PIL import Image
from studio import Studio


def test_memory_stays_within_its_budget_after_500_changes(tmp_path):
    Image.open(SAMPLES / "coffee.png").resize((360, 240)).save(tmp_path / "photo.png")
    with Studio(
        PROGRAM, tmp_path, "photo.png", "--recipe", "mono", "--memory", 128, "--threads", 1
    ) as studio:
        image, most = str(tmp_path / "photo.png"), 0
        for change in range(500):
            params = {"image": image, "gamma": str(0.7 + change / 500), "points": str(3100 + change)}
            result = studio.ask(
                "preview", recipe="mono", params=params, flags={"quality": "draft"}, sketch=change % 50 != 0
            )
            assert (
                len(studio.post("view", id=result["id"], width=99, height=99, columns=300, rows=200).body)
                == 240000
            )
            most = max(most, studio.megabytes())
        # Each change makes over 2 MB, so the cache has been filled many times.
        assert 30 < most < 128
