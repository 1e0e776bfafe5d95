# `macrowelfare build` runs the chapters, assembles the pages and hands them to Jupyter Book.
title: macrowelfare
author: the macrowelfare maintainers
copyright: "2026"

execute:
  execute_notebooks: "off"

exclude_patterns: [book/runs]  # the notebooks there are downloads, not pages
bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, attrs_block, attrs_inline, colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions: [macrowelfare.publish.rendering]
  config:
    language: en
    math_numfig: false  # each chapter numbers its equations from one
    bibtex_reference_style: author_year_round
    myst_heading_anchors: 3
    html_copy_source: false
    html_use_index: false
    html_theme_options:
      use_download_button: false  # each chapter links its notebook
      use_fullscreen_button: false
      extra_footer: Text and code are under the MIT licence. Data keep their own licences.
      home_page_in_toc: true
      search_bar_text: Search the book
    mathjax_path: tex-svg-full.js
    mathjax3_config:
      svg: {fontCache: global}
      # The menu's other renderers are not shipped. Without "noundefined", an unknown command
      # is an error that the browser test can find.
      options: {enableMenu: false}
      tex: {packages: {"[-]": [noundefined]}}
