- id: modelgen-check
  name: modelgen check
  description: Fails on networks and subcircuits that are not causal, passive and reciprocal. Widen `files` for tables.
  entry: modelgen check
  language: python
  files: '(?i)\.(s\d+p|cit|cir|sp)$'
