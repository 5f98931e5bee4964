"""qtconsole's widget, in our colours, and with its kernel left to the panel."""

from typing import Any

from qtconsole.rich_jupyter_widget import RichJupyterWidget

from capri_workbench.gui.theme import code_font, colour, is_dark

_BANNER = "df is the open view, results its files, and api the workbench's functions. Try df.describe()\n"
_STYLE = """
QPlainTextEdit, QTextEdit {{ background-color: {base}; color: {text}; selection-background-color: {accent}; }}
.error {{ color: {error}; }}
.in-prompt {{ color: {link}; }}
.out-prompt {{ color: {quiet}; }}
.in-prompt-number, .out-prompt-number {{ font-weight: bold; }}
.inverted {{ background-color: {text}; color: {base}; }}
"""
_ANSI_COLOURS = {1: "error", 2: "good", 3: "warning", 4: "link", 5: "macro", 6: "link"}
# Of one piece of output. Laying out more would hold up the window.
_MAX_CHARACTERS = 20_000


class Terminal(RichJupyterWidget):  # type: ignore[misc]
    kernel_client: Any

    def __init__(self) -> None:
        super().__init__(
            banner=_BANNER, custom_interrupt=True, custom_restart=True, gui_completion="droplist"
        )
        self._unseen: set[str] = set()
        self.font = code_font()
        self._control.setAccessibleName("Python console")
        self.follow_theme()
        self.detach()

    def follow_theme(self) -> None:
        names = ("base", "text", "accent", "error", "link", "quiet")
        self.style_sheet = _STYLE.format(**{name: colour(name).name() for name in names})
        self.syntax_style = "github-dark" if is_dark() else "default"
        # qtconsole's red and green, which tracebacks use, cannot be read on a dark ground.
        inks = {code: colour(name).name() for code, name in _ANSI_COLOURS.items()}
        self._ansi_processor.color_map |= inks | {code + 8: ink for code, ink in inks.items()}

    def detach(self) -> None:
        """The text stays, to be read and copied."""
        self.kernel_client = None
        self._executing = self._reading = False
        self._control.setReadOnly(True)
        self._control.removeEventFilter(self)

    def run_unseen(self, code: str, questions: dict[str, str]) -> str:
        """Returns the request's id. qtconsole's own hidden execution prints errors into the user's input."""
        request: str = self.kernel_client.execute(
            code, silent=True, user_expressions=questions, stop_on_error=False
        )
        self._unseen.add(request)
        return request

    def _dispatch(self, message: dict[str, Any]) -> None:
        # Messages of the last kernel may still be queued.
        if self.kernel_client is not None and message["parent_header"].get("msg_id") not in self._unseen:
            if message["msg_type"] in ("stream", "execute_result", "display_data", "error"):
                _cut_output(message["content"])
            super()._dispatch(message)

    def _handle_kernel_info_reply(self, reply: dict[str, Any]) -> None:
        reply["content"]["banner"] = ""
        self._control.installEventFilter(self)
        super()._handle_kernel_info_reply(reply)


def _cut_output(content: dict[str, Any]) -> None:
    if "text" in content:
        content["text"] = _cut(content["text"])
    if "text/plain" in content.get("data", ()):
        content["data"]["text/plain"] = _cut(content["data"]["text/plain"])
    if "traceback" in content:
        content["traceback"] = [_cut(part) for part in content["traceback"]]


def _cut(text: str) -> str:
    surplus, half = len(text) - _MAX_CHARACTERS, _MAX_CHARACTERS // 2
    return f"{text[:half]}\n[{surplus:,} characters left out]\n{text[-half:]}" if surplus > 0 else text
