# The bundled model: national data, time series and trends.
version: 1
include: [capri_common]
