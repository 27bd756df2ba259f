"""A file that a campaign names, pinned to the contents that it had when the run began."""

from dataclasses import dataclass
from pathlib import Path

from acueducto.campaign.files import FileSpec


@dataclass(frozen=True)
class InputFile:
    spec: FileSpec
    path: Path
    sha256: str = ""  # of the file and its sidecars; a stage that reads it reruns when this changes

    @property
    def name(self) -> str:
        """As the user wrote it, for messages."""
        return self.spec.path

    @classmethod
    def at(cls, path: Path, **options: object) -> "InputFile":
        """A file named on the command line, outside any campaign."""
        return cls(FileSpec.model_validate({"path": path.name, **options}), path)
