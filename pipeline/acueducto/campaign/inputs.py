"""The files that a campaign names, pinned to the contents that they had when the run began."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import BaseModel

from acueducto.campaign.files import FileSpec
from acueducto.core.findings import InputRefused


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


@dataclass(frozen=True)
class InputFiles:
    """The files that exist and may be read, by their path as campaign.toml writes it."""

    pinned: dict[str, tuple[Path, str]] = field(default_factory=dict)

    def get(self, spec: FileSpec) -> InputFile:
        if spec.path not in self.pinned:
            raise InputRefused(())  # the reason is among the campaign's own findings
        return InputFile(spec, *self.pinned[spec.path])

    def optional(self, spec: FileSpec | None) -> InputFile | None:
        return None if spec is None else self.get(spec)

    def each(self, specs: tuple[FileSpec, ...]) -> tuple[InputFile, ...]:
        return tuple(self.get(spec) for spec in specs)

    def named_in(self, *settings: object) -> "InputFiles":
        """Only the files that these settings name, so that no other can rerun a stage."""
        named = {spec.path for _, spec in file_specs(settings)}
        return InputFiles({name: pin for name, pin in self.pinned.items() if name in named})


def file_specs(settings: object, key: str = "") -> Iterator[tuple[str, FileSpec]]:
    """Every file that the settings name, at any depth, with its dotted key."""
    if isinstance(settings, FileSpec):
        yield key, settings
    elif isinstance(settings, BaseModel):
        for name, value in settings:
            yield from file_specs(value, f"{key}.{name}".lstrip("."))
    elif isinstance(settings, tuple):
        for item in settings:
            yield from file_specs(item, f"{key}.{item.id}" if hasattr(item, "id") else key)
