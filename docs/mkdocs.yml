site_name: graticule
site_description: Space-filling experimental designs that carry checkable guarantees
docs_dir: examples # A stand-in: hooks.py sets this folder, which MkDocs refuses here.
site_dir: ../site
hooks: [hooks.py]
use_directory_urls: false
exclude_docs: |
  *.py
  !/examples/*.py
  __pycache__/
  mkdocs.yml

theme:
  name: material
  font: false # The reader's own fonts: the site asks nothing of any other host.
  icon: { logo: material/grid }
  favicon: images/icon.svg
  features:
    - navigation.tabs
    - navigation.sections
    - navigation.footer
    - toc.follow
    - search.highlight
    - content.code.copy
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
      accent: deep orange
      toggle: { icon: material/weather-night, name: Dark colours }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey
      accent: deep orange
      toggle: { icon: material/weather-sunny, name: Light colours }
extra_css: [site.css]

markdown_extensions:
  - admonition
  - md_in_html
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../src]
          options:
            docstring_style: numpy
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
            docstring_section_style: list
            extensions: [docstrings.py]
            heading_level: 3
            line_length: 80
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_signature_annotations: true
            signature_crossrefs: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_overloads: false
            filters: ["!^_"]

nav:
  - Home:
      - index.md
      - Overview and limits: readme.md
  - Tutorials:
      - tutorial.md
      - custom.md
      - A short course:
          - Introduction: course/index.md
          - course/fields.md
          - course/latin-squares.md
          - course/arrays.md
          - course/nets.md
          - course/scrambling.md
          - course/slicing.md
          - course/claims.md
  - How-to guides:
      - Choose and build:
          - choosing.md
          - moving.md
          - arrays.md
          - sliced.md
          - nets.md
          - nolh.md
      - Plan and analyse:
          - factors.md
          - optimize.md
          - growing.md
          - pictures.md
          - analysis.md
          - studies.md
      - Check and invent:
          - verification.md
          - metrics.md
          - algebra.md
  - Explanation:
      - Ideas and methods:
          - designs.md
          - methods.md
          - searches.md
          - contributing.md
      - Evidence:
          - ledger.md
          - coq.md
          - departures.md
          - reproductions.md
          - benchmarks.md
  - Reference: # hooks.py adds a page for each task in reference.md.
      - By task: reference.md
      - command-line.md
      - files.md
      - glossary.md
      - bibliography.md
