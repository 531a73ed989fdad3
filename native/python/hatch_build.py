"""Puts the engine's jars into the wheel. Maven builds them, unless VBAM_DIST names a build."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Jars(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).resolve().parents[1]
        self.scratch = tempfile.TemporaryDirectory()
        dist = Path(os.environ.get("VBAM_DIST") or self.build(checkout))
        build_data["force_include"].update(
            {
                str(dist / "share" / "vbam"): "vbam/jars",
                str(checkout / "licenses"): "vbam/licenses",
                str(checkout / "LICENSE"): "vbam/licenses/LICENSE",
                str(checkout / "NOTICE.md"): "vbam/licenses/NOTICE.md",
            }
        )

    def build(self, checkout: Path) -> Path:
        if not shutil.which("mvn"):
            raise RuntimeError("Building vbam from source needs Maven and a JDK, 17 or later.")
        command = ["mvn", "-B", "-q", "-Dquick", f"-Dquick.directory={self.scratch.name}"]
        subprocess.run([*command, "package"], cwd=checkout, check=True)
        return Path(self.scratch.name, "dist", "vbam")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
