"""Keep a user's names and paths as text, on their way through Snakemake and a shell."""

import hashlib
import json
import re


def file_name(name: str) -> str:
    """A user's name, with %XX for what a path or Snakemake would not take as text."""
    return re.sub(r"[%/\\<>{}\x00-\x1f]|^\.", lambda match: f"%{ord(match[0]):02X}", name)


def identifier(name: str) -> str:
    """A name for a rule or a wildcard, both of which a cluster job gets on its command line."""
    plain = re.sub(r"\W", "_", name, flags=re.ASCII)
    return plain if plain == name else f"{plain}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def digest(value: object) -> str:
    """A short name for plain data, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def survives_shell(path: str) -> bool:
    """Snakemake quotes a cluster job's paths as Python would, and a shell then reads them."""
    if "\\" in path or not path.isprintable():
        return False
    return "'" not in path or not set(path) & set('"$`')


def can_be_input(path: str) -> bool:
    """Snakemake has no escape for `{wildcard}` and `<variable>` in a rule's paths."""
    return survives_shell(path) and not re.search(r"[{}]|<[a-z][a-z0-9_]*>", path)
