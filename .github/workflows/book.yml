name: Test, build and publish

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.15"] # the oldest and the newest supported
    env:
      CHROMIUM: google-chrome
      LEO_REPOSITORY_URL: ${{ github.server_url }}/${{ github.repository }}
      LEO_REPOSITORY_BRANCH: ${{ github.event.repository.default_branch }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      # This fails until Pages is turned on, and the tests should run even so.
      - id: pages
        uses: actions/configure-pages@v6
        continue-on-error: true
      - run: bash .ci/run
        env:
          LEO_SITE_URL: ${{ steps.pages.outputs.base_url }}
      - if: matrix.python == '3.11'
        run: make test-floors
      # Only one of the builds is published.
      - if: matrix.python == '3.11'
        run: make pdf && cp _build/book.pdf _build/html/
      - if: matrix.python == '3.11'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # A source archive has no site, so a release carries what was built from it.
  release:
    if: github.ref_type == 'tag' && github.event_name == 'push'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: github-pages
      # The wheel is found only if the tag is the module's version.
      - run: |
          version="${GITHUB_REF_NAME#v}"
          site="leo-companion-$version-site"
          mkdir "$site"
          tar -xf artifact.tar -C "$site"
          zip -qr "$site.zip" "$site"
          gh release create "$GITHUB_REF_NAME" --verify-tag \
            --notes "Built from commit $GITHUB_SHA. Unzip the site, and open index.html." \
            "$site.zip" "$site/book.pdf" "$site/leo_companion-$version-py3-none-any.whl"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
