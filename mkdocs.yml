# scripts/manual builds this into site/.
site_name: airlight
site_description: Ground truth for real-time skies
use_directory_urls: false
strict: true
validation: { anchors: warn, omitted_files: warn, unrecognized_links: warn }
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences, { toc: { permalink: true } }]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src/python]
          options: { filters: ["!^_"], show_source: false, show_if_no_docstring: true, show_signature_annotations: true, separate_signature: true }
extra_css: [site.css]
hooks: [scripts/manual_hooks.py]

nav:
  - index.md
  - install.md
  - tutorial.md
  - gallery.md
  - Guides:
      - guides/shaders.md
      - guides/diagnosis.md
      - guides/regression.md
      - guides/scenes.md
      - guides/scenery.md
      - guides/clouds.md
      - guides/unreal.md
      - guides/physics.md
      - guides/engines.md
      - guides/viewer.md
      - guides/python.md
      - guides/convergence.md
      - guides/long-renders.md
  - Reference:
      - reference/commands.md
      - reference/scene-keys.md
      - reference/spectra.md
      - reference/files.md
      - reference/verdicts.md
      - reference/realtime.md
      - reference/python-api.md
      - reference/cpp-api.md
      - reference/glossary.md
  - Explanation:
      - explanation/methods.md
      - explanation/realtime-methods.md
      - explanation/accuracy.md
      - explanation/performance.md
      - explanation/well-known-skies.md
      - explanation/architecture.md
