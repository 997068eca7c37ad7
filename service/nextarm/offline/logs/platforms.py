"""Which ad platform wrote a report, where its columns show that."""

from collections.abc import Sequence

from nextarm.offline.logs.vocabulary import load_words, plain, split_currency

_PLATFORMS = load_words("platforms.yaml")


def recognise(header: Sequence[str]) -> str | None:
    """The platform with the most columns of its own here, unless another has as many."""
    names = {plain(split_currency(cell)[0]) for cell in header}
    shown = {
        platform: len(names.intersection(map(plain, facts["signs"])))
        for platform, facts in _PLATFORMS.items()
    }
    best = [platform for platform, count in shown.items() if count == max(shown.values())]
    return best[0] if len(best) == 1 else None
