"""Writes a document as readable YAML."""

from typing import Any

import yaml


class _Dumper(yaml.SafeDumper):
    """Our reader takes every scalar as text, so `true` and `3.0` need no quotes."""

    yaml_implicit_resolvers = {}  # noqa: RUF012

    def ignore_aliases(self, data: object) -> bool:
        return True


def _plain(node: Any) -> Any:
    if isinstance(node, dict):
        return {"".join(key): _plain(value) for key, value in node.items()}
    return [_plain(item) for item in node] if isinstance(node, list) else "".join(node)


def _mapping(dumper: yaml.SafeDumper, content: dict[str, Any]) -> yaml.Node:
    return dumper.represent_mapping(
        "tag:yaml.org,2002:map", content.items(), flow_style=False if content else None
    )


_Dumper.add_representer(dict, _mapping)


def yaml_text(document: dict[str, Any], comments: list[str]) -> str:
    head = "".join(f"# {' '.join(comment.split())}".rstrip() + "\n" for comment in comments)
    content = {key: value for key, value in _plain(document).items() if value}
    return head + yaml.dump(content, Dumper=_Dumper, allow_unicode=True, width=110, default_flow_style=None)
