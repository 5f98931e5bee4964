"""The colours that the window and the pictures share."""

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442")
# Each colour in the light look, and in the dark one.
LOOKS = {
    "window": ("#f3f4f7", "#22252b"),
    "base": ("#ffffff", "#191b20"),
    "stripe": ("#f7f8fa", "#1f2227"),
    "button": ("#fbfbfd", "#272a31"),
    "line": ("#cfd4dd", "#454b56"),
    "text": ("#1c2330", "#e4e8ef"),
    "quiet": ("#5b6577", "#a0a9b8"),
    "disabled": ("#9aa1ad", "#6c7380"),
    "accent": ("#1769aa", "#2f74b5"),
    "link": ("#0b5cad", "#7db7f5"),
    "banner": ("#e1eefb", "#213650"),
    "good": ("#146c36", "#6fd394"),
    "error": ("#b3261e", "#ff8f87"),
    "warning": ("#855a00", "#e6b655"),
    "macro": ("#8a3aa8", "#d2a0ee"),
}
