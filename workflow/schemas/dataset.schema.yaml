$schema: https://json-schema.org/draft/2020-12/schema
description: One entry of `datasets`. config/datasets.md explains it.
type: object
additionalProperties: false
required: [path]
properties:
  path:
    type: string
    pattern: "^(?!.*<[a-z][a-z0-9_]*>)[^{}]+$"
    description: a path with no braces or <word>, which Snakemake would expand; rename the file
  variable: {type: string}
  time_axis: {type: integer}
  dx: {type: number, exclusiveMinimum: 0}
  dt: {type: number, exclusiveMinimum: 0}
  boundary: {enum: [open, dirichlet, neumann, dirichlet-neumann, periodic], default: open}
  gamma:
    default: auto
    description: auto, a number that is not negative, or a list of such numbers
    anyOf:
      - {const: auto}
      - {type: number, minimum: 0}
      - {type: array, minItems: 1, uniqueItems: true, items: {type: number, minimum: 0}}
  lam:
    default: auto
    description: auto, a positive number, or a list of positive numbers
    anyOf:
      - {const: auto}
      - {type: number, exclusiveMinimum: 0}
      - {type: array, minItems: 1, uniqueItems: true, items: {type: number, exclusiveMinimum: 0}}
  tol: {type: number, exclusiveMinimum: 0, default: 0.001}
  max_modes: {type: integer, minimum: 1}
  baselines:
    type: array
    default: []
    uniqueItems: true
    items: {enum: [wave_ksvd, low_rank, ica, ica_spatial, dmd, eemd, pca]}
