"""Puts Curvewise's jars in the package. In a clone Maven builds them, and a source distribution already has them."""

import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
CLONE = HERE.parent.parent
JARS = HERE / "src" / "curvewise" / "jars"
IN_CLONE = not (HERE / "PKG-INFO").exists()


def first_match(pattern: str, text: str) -> str:
    return str(re.findall(pattern, text, re.MULTILINE)[0])


def version() -> str:
    if IN_CLONE:
        pom = (CLONE / "pom.xml").read_text("utf-8")
        return first_match("<version>(.*?)</version>", pom).replace("-SNAPSHOT", ".dev0")
    return first_match("^Version: (.*)$", (HERE / "PKG-INFO").read_text("utf-8"))


def built_jars() -> Path:
    """The folder of curvewise.jar and lib, which CURVEWISE_JARS may name to save building them again."""
    if "CURVEWISE_JARS" in os.environ:
        return Path(os.environ["CURVEWISE_JARS"])
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("Building Curvewise from its source needs Maven and a JDK: install them, or install a wheel.")
    subprocess.run([maven, "-q", "-B", "-Dmaven.test.skip", "package"], cwd=CLONE, check=True)
    return CLONE / "target"


def libraries(jar: Path) -> list[str]:
    with zipfile.ZipFile(jar) as archive:
        lines = archive.read("META-INF/MANIFEST.MF").decode().splitlines()
    # A line that starts with a space continues the one before.
    return first_match("^Class-Path: (.*)$", "\n".join(lines).replace("\n ", "")).split()


def gather_jars() -> None:
    if not IN_CLONE:
        return
    source = built_jars()
    shutil.rmtree(JARS, ignore_errors=True)
    (JARS / "lib").mkdir(parents=True)
    for name in ["curvewise.jar", *libraries(source / "curvewise.jar")]:
        shutil.copyfile(source / name, JARS / name)
    shutil.copyfile(CLONE / "config" / "java.options", JARS / "java.options")
    shutil.copyfile(CLONE / "LICENSE", JARS / "LICENSE")


class BuildWithJars(build_py):  # type: ignore[misc]
    def run(self) -> None:
        gather_jars()
        shutil.rmtree(Path(self.build_lib) / "curvewise", ignore_errors=True)
        super().run()


class SourceWithJars(sdist):  # type: ignore[misc]
    def run(self) -> None:
        gather_jars()
        super().run()


setup(
    version=version(),
    license="Apache-2.0",
    packages=["curvewise"],
    package_dir={"": "src"},
    package_data={"curvewise": ["py.typed", "jars/*", "jars/lib/*"]},
    include_package_data=False,
    cmdclass={"build_py": BuildWithJars, "sdist": SourceWithJars},
)
