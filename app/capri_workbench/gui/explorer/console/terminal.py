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
# Of one piece of output. Laying out more would hold up the window.
_MAX_CHARACTERS = 20_000


class Terminal(RichJupyterWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(
            banner=_BANNER, custom_interrupt=True, custom_restart=True, gui_completion="droplist"
        )
        self.font = code_font()
        self._control.setAccessibleName("Python console")
        self.follow_theme()
        self.detach()

    def follow_theme(self) -> None:
        names = ("base", "text", "accent", "error", "link", "quiet")
        self.style_sheet = _STYLE.format(**{name: colour(name).name() for name in names})
        self.syntax_style = "github-dark" if is_dark() else "default"

    def detach(self) -> None:
        """The text stays, to be read and copied."""
        self.kernel_client = None
        self._executing = self._reading = False
        self._request_info["execute"] = {}
        self._control.setReadOnly(True)
        self._control.removeEventFilter(self)

    def _dispatch(self, message: dict[str, Any]) -> None:
        # Messages of the last kernel may still be queued.
        if self.kernel_client is not None:
            super()._dispatch(message)

    def _handle_kernel_info_reply(self, reply: dict[str, Any]) -> None:
        reply["content"]["banner"] = ""
        self._control.installEventFilter(self)
        super()._handle_kernel_info_reply(reply)

    def _handle_stream(self, message: dict[str, Any]) -> None:
        text = message["content"]["text"]
        if (surplus := len(text) - _MAX_CHARACTERS) > 0:
            message["content"]["text"] = f"[{surplus:,} characters left out]\n{text[surplus:]}"
        super()._handle_stream(message)
