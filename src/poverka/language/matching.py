"""Comparing names as people mean them, whichever keyboard layout they were typed in."""

import re
import unicodedata

_LOOK_ALIKES = str.maketrans("авеёкмнорстух‐‑‒–—―−", "abeekmhopctyx-------", "\u00ad\u200b\ufeff")
_LIKE_DIGITS = str.maketrans("oз", "03")


def folded(text: str) -> str:
    """Equal for two spellings of one name: В7-34 and B7–34."""
    plain = unicodedata.normalize("NFKC", text.replace("№", " ")).casefold()
    return " ".join(plain.translate(_LOOK_ALIKES).split())


def squeezed(text: str) -> str:
    """For searching, where too much is better than too little: В7 34 and В734 are found too."""
    return re.sub(r"[\s-]", "", folded(text)).translate(_LIKE_DIGITS)
