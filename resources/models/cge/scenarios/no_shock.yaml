version: 1
description: Changes nothing, so it gives the baseline back.
