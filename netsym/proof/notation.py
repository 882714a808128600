"""What `netsym lint --model` knows about a field before it reads a note."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from netsym.proof.setting import Setting


@dataclass(frozen=True)
class NoteModel:
    r"""A setting, and the ways in which notes write it.

    The setting's names and their `tex=` are understood as they are. `aliases` gives other
    spellings, in TeX, their meaning as a formula, or several if notes differ: `{r"\theta": "phi"}`.
    A key such as `"p_"` names the setting's sequence that `p_k` stands for.

    `cases` are special settings by name; a link that fails in general is tried in each.
    `expand_at` is the symbol and the point at which `≈` means equal to first order.
    """

    setting: Setting = field(default_factory=Setting)
    aliases: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    cases: Mapping[str, Setting] = field(default_factory=dict)
    expand_at: tuple[str, int] | None = None

    def names(self) -> set[str]:
        """Of the setting and of every case."""
        return {name for each in (self.setting, *self.cases.values()) for name in each.entries}
