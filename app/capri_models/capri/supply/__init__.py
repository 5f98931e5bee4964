"""The regional supply model. `land`, `income` and `pmp` each hold one block of equations."""
