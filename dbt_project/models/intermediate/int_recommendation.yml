models:
  - name: int_recommendation
    description: >
      The recommended plan, if there is one. The view `recommendation` ranks all plans whenever it
      is read, so the models that describe that plan read it from here.
