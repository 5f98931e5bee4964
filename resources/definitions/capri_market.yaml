# The bundled model: world data and the market model.
version: 1
include: [capri_common]
