# Copy to .github/workflows/, and put in the URL of your copy of modelgen and the folder of your models.
name: models
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y ngspice
      - run: pip install "git+URL"
      - run: modelgen check models --junit check.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: model-checks
          path: check.xml
