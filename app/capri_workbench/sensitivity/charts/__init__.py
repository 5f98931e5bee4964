"""Pictures of designs and meta-models, drawn once for the PDF, the report and the window."""
