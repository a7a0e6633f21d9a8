# scripts/docs gathers the pages, with the two references, in a folder beside a copy of this file.
site_name: Clearway
docs_dir: pages
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false}
validation: {omitted_files: warn, anchors: warn}
nav:
  - Start:
      - Overview: README.md
      - docs/tutorial.md
      - docs/choosing.md
      - docs/installing.md
      - docs/errors.md
  - Planning:
      - docs/guarantee.md
      - docs/problem-files.md
      - docs/robots.md
      - docs/planning.md
      - docs/tasks.md
      - docs/trajectories.md
      - docs/rotation.md
      - docs/controllers.md
      - docs/cameras.md
      - docs/ompl.md
      - docs/benchmarking.md
      - docs/gpu.md
  - Geometry tools:
      - docs/solids.md
      - docs/planar.md
      - docs/surfaces.md
  - Reference:
      - docs/command-line.md
      - docs/library.md
      - C++ reference: cpp/namespaceclearway.html
      - docs/python.md
      - Python reference: python/clearway.html
      - docs/performance.md
  - Inside:
      - docs/architecture.md
      - CONTRIBUTING.md
