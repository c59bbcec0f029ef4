models:
  - name: service_areas
    description: One row per node and census area that it serves.
    columns:
      - name: network
        description: Network name, in lower case.
      - name: node
        description: Node id, unique within its network.
      - name: geoid
        description: Census id of the area.
      - name: share
        description: The part of the area's people whom the node serves.
