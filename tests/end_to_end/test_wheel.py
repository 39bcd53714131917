import shutil
import zipfile
from pathlib import Path

from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[2]


def test_a_wheel_from_the_source_archive_has_everything_under_one_name(tmp_path):
    [archive] = SdistBuilder(str(ROOT)).build(directory=str(tmp_path))
    shutil.unpack_archive(archive, tmp_path / "source")
    [source] = (tmp_path / "source").iterdir()
    [built] = WheelBuilder(str(source)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(built) as wheel:
        packed = {name: wheel.read(name) for name in wheel.namelist() if ".dist-info/" not in name}
    files = [path for folder in ("engine", "schemas", "service", "workers") for path in (ROOT / folder).rglob("*.*")]
    assert packed == {
        f"orderpoint/{path.relative_to(ROOT)}": path.read_bytes() for path in files if path.suffix != ".pyc"
    }
