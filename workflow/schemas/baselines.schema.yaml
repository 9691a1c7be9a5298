$schema: https://json-schema.org/draft/2020-12/schema
description: Methods to compare with. docs/baselines.md explains them.
type: array
default: []
uniqueItems: true
# The config's loader adds any other module of wavefactor.baselines, and the names under `methods`.
items: {enum: [wave_ksvd, low_rank, ica, ica_spatial, dmd, eemd, pca]}
