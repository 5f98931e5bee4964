"""Takes secrets out of a text that the user may pass on."""

import os
import re
from contextlib import suppress
from pathlib import Path

from capri_workbench.names import LOGIN_IN_ADDRESS, is_secret

HIDDEN = "[hidden]"
_SHORTEST_SECRET = 4
_NOT_SECRETS = {"PWD", "OLDPWD"}
_KEY_BLOCK = re.compile(r"-----BEGIN [A-Z ]*KEY-----.*?(-----END [A-Z ]*KEY-----|\Z)", re.S)
_NAME = re.compile(r"""(?<![\w.-])([\w.-]{1,60}(?: key)?)['"]?(?: *= *|: +)""", re.I)
_VALUE = re.compile(r""""[^"\n]*"|'[^'\n]*'|[^\s'"]+""")


def without_secrets(text: str, ini: Path | None = None) -> str:
    """Also shortens the home folder, which names the user, to `~`."""
    for secret in sorted(_known_secrets(ini), key=len, reverse=True):
        text = text.replace(secret, HIDDEN).replace(repr(secret)[1:-1], HIDDEN)
    text = LOGIN_IN_ADDRESS.sub(f"{HIDDEN}@", _KEY_BLOCK.sub(HIDDEN, text))
    for name in reversed(list(_NAME.finditer(text))):
        if is_secret(name[1]) and (value := _VALUE.match(text, name.end())):
            text = text[: value.start()] + HIDDEN + text[value.end() :]
    home = os.path.expanduser("~").rstrip("/\\")
    with_any_slashes = r"[\\/]+".join(map(re.escape, re.split(r"[\\/]", home)))
    return re.sub(rf"(?<!\w){with_any_slashes}(?![\w-])", "~", text, flags=re.I) if home else text


def _known_secrets(ini: Path | None) -> set[str]:
    named = [(name, value) for name, value in os.environ.items() if name not in _NOT_SECRETS]
    # The ini's reader may be the very thing that failed.
    with suppress(Exception):
        from capri_workbench.settings.properties import read_properties

        named += [(key, setting.value) for key, setting in read_properties(ini).items()] if ini else []
    values = {value.strip() for name, value in named if is_secret(name)}
    return {v for v in values if len(v) >= _SHORTEST_SECRET and v.lower() not in ("true", "false")}
