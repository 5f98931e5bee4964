"""An open model in CAPRI's manner: regional supply programmes. See docs/model.md."""
