models:
  - name: areas
    description: One row per census polygon.
    columns:
      - name: geoid
        description: Census GEOID of the area.
      - name: geometry
        description: The polygon as GeoJSON text, in longitude and latitude.
