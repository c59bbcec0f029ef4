models:
  - name: int_spatial_attacks
    description: >-
      One row per component within the radius of a drawn point. Points are uniform over the bounding
      box of the nodes; a link is the straight line between its ends.
