site_name: linesim
site_description: Simulate production lines that assemble interference fits.
exclude_docs: scripts/

theme:
  name: material
  font: false  # The default fonts come from the network.
  icon: {logo: material/factory}
  palette: {primary: blue grey, accent: blue}
  features: [navigation.sections, navigation.footer, search.highlight, content.code.copy]
extra_css: [assets/manual.css]
extra:
  generator: false
  # Search needs this in a site opened from disk. Without a copy, the offline plugin loads it from the network.
  polyfills: [assets/iframe-worker.js]

plugins:
  - offline
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_toc_entry: false
            show_source: false

markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start: index.md
  - Tutorial:
      - In the editor: tutorial.md
      - With text files: tutorial-files.md
  - How-to:
      - how-to/install.md
      - how-to/breakdowns.md
      - how-to/failure-records.md
      - how-to/shifts.md
      - how-to/operators.md
      - how-to/changeovers.md
      - how-to/orders.md
      - how-to/scrap.md
      - how-to/pallets.md
      - how-to/limit-wip.md
      - how-to/recipes.md
      - how-to/power-limit.md
      - how-to/excel.md
      - how-to/compare.md
      - how-to/sweep.md
      - how-to/optimize.md
      - how-to/selective-assembly.md
      - how-to/heat/size-a-heater.md
      - how-to/heat/heat-my-part.md
      - how-to/heat/calibrate.md
      - how-to/python.md
      - how-to/cluster.md
  - Reference:
      - reference/scenario.md
      - reference/editor.md
      - reference/commands.md
      - reference/python.md
      - reference/results.md
      - reference/reports.md
      - reference/costs.md
      - reference/shop.md
      - reference/studies.md
      - reference/strategies.md
      - reference/joint.md
      - reference/heat.md
      - reference/life.md
      - reference/files.md
      - reference/glossary.md
  - Explanation:
      - explanation/dispatch.md
      - explanation/statistics.md
      - explanation/thermal-model.md
      - explanation/validation.md
      - explanation/performance.md
      - explanation/architecture.md
