"""Mounting our own JavaScript modules as Streamlit components, with no build step."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

# A module exports `receive`, which gets new data, and may export `refresh`, for when it has gone.
_STUB = """export default (component) => {
  const loading = import(new URL(component.data.module, location.href));
  loading.then((module) => module.receive(component));
  return () => loading.then((module) => module.refresh && setTimeout(module.refresh));
};"""


def served(folder: Path) -> Callable[[str], str]:
    """Makes Streamlit serve a folder, and gives the address of each file in it.

    Browsers keep what is served, so the address changes with the content.
    """
    scripts = b"".join(path.read_bytes() for path in sorted(folder.glob("*.js")))
    component = declare_component(f"files_{hashlib.sha256(scripts).hexdigest()[:8]}", path=folder)

    def address(name: str) -> str:
        parts = st.get_option("server.baseUrlPath").strip("/"), "component", component.name, name
        return "/" + "/".join(filter(None, parts))

    return address


def mount(key: str, module: str, data: dict[str, Any], **callbacks: Any) -> None:
    component = st.components.v2.component("geofence_module", js=_STUB, isolate_styles=False)
    component(key=key, data=data | {"module": module}, **callbacks)
