format: jb-book
root: book/index
parts:
  - caption: Try it
    chapters:
      - file: book/explorer
  - caption: "Part I: the paper"
    numbered: 1
    chapters:
      - file: book/introduction
      - file: book/system-model
      - file: book/serving-distance
      - file: book/coverage
      - file: book/data-rate
      - file: book/effective-number
      - file: book/numerical-results
      - file: book/conclusions
  - caption: "Part II: real constellations"
    numbered: 1
    chapters:
      - file: book/every-latitude
      - file: book/planes
      - file: book/design
      - file: book/real-constellations
      - file: book/counts-and-times
  - caption: "Part III: real networks"
    numbered: 1
    chapters:
      - file: book/interference
      - file: book/selection
      - file: book/buildings
      - file: book/beams
      - file: book/load
      - file: book/people
      - file: book/uplink
  - caption: The answer
    chapters:
      - file: book/answer
  - caption: Use it
    chapters:
      - file: book/recipes
      - file: book/teachers
      - file: book/problems/index
        sections:
          - file: book/problems/set-1
          - file: book/problems/set-2
          - file: book/problems/set-3
          - file: book/problems/set-4
          - file: book/problems/set-5
          - file: book/problems/set-6
          - file: book/problems/set-7
          - file: book/problems/set-8
          - file: book/problems/set-9
          - file: book/problems/project
  - caption: Appendices
    chapters:
      - file: book/notation
      - file: book/numerical-method
      - file: book/real-orbits
      - file: book/module
      - file: book/orbit-files
      - file: book/reproducibility
      - file: book/notices
      - file: book/bibliography
