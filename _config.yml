title: Inclined LEO constellations
author: the leo-companion contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, _build, build, .pytest_cache, "**.ipynb_checkpoints"]

# With a GitHub address here, the pages show source, issue and Binder buttons. The
# workflow overrides these two, and the site's address, through LEO_REPOSITORY_URL,
# LEO_REPOSITORY_BRANCH and LEO_SITE_URL.
repository:
  url: ""
  branch: main

execute:
  timeout: 300
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

bibtex_bibfiles: [book/references.bib]

html:
  favicon: book/_static/icon.svg
  home_page_in_navbar: true
  extra_footer: An independent companion, not endorsed by the paper's authors. Text CC BY 4.0, code MIT. <a href="book/notices.html">Third-party notices</a>.

sphinx:
  extra_extensions:
    - sphinx_exercise
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  local_extensions:
    site_setup: book/_ext
  config:
    # Inline mode runs the cells while the page is read, which {eval} needs.
    nb_execution_mode: inline
    nb_execution_raise_on_error: true
    nb_eval_name_regex: ".+"
    nb_merge_streams: true
    html_static_path: [book/_static]
    html_css_files: [book.css, explorer.css]
    html_js_files: [[live-alone.js, {defer: defer}], formulas.js, highlight.js]
    html_title: Inclined LEO constellations
    # Only the paper's figures have numbers, and their captions carry them.
    numfig_format: {figure: "%.0s"}
    # A link in a solution's title would catch the tap that was meant to unfold it.
    exercise_style: solution_follow_exercise
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    autodoc_typehints: none
    autodoc_member_order: bysource
    default_role: literal
    show_warning_types: true
    # A search for the words on the left also finds the book's own.
    search_synonyms:
      handoff: handover
      hand-off: handover
      hand-over: handover
      association: selection
      contact distance: serving distance
      slant range: serving distance
      BPP: binomial point process
      PPP: Poisson point process
      SNR: signal-to-noise ratio
      SINR: signal to interference and noise ratio
      CDF: cumulative distribution function
      Ricean: Rician
      throughput: rate
      spectral efficiency: rate
      delay: latency
      blockage: blocked
      RAAN: node
      Monte Carlo: snapshots
      frequency reuse: colours
