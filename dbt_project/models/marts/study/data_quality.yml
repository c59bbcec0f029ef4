models:
  - name: data_quality
    description: >-
      One row per finding about the input: what was assumed, repaired, set aside, unmatched or
      suspect.
    columns:
      - name: severity
        description: warning or note.
      - name: action
        description: assumed, repaired, set aside, unmatched or suspect.
      - name: topic
        description: What the finding is about.
      - name: file
        description: The file, where it concerns one.
      - name: row
        description: The row in that file, or the first of several.
      - name: column
        description: The column in that file.
      - name: count
        description: How many rows or values share the finding.
      - name: message
        description: What was found, and what was done about it.
