# A GitHub Actions job that tests your sky on every change. Copy it to .github/workflows/, and change the two marked lines.
name: sky
on: [push, pull_request]

jobs:
  validate:
    runs-on: ubuntu-24.04
    env:
      AIRLIGHT_WHEEL: tools/airlight-*.whl # CHANGE: the path or the URL of the wheel
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11" # the one in the wheel's name

      - name: Install airlight
        run: pip install $AIRLIGHT_WHEEL

      # Only a shader, or airlight's own real-time sky, needs this. Captures are judged without it.
      - name: Install a Vulkan driver
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends mesa-vulkan-drivers

      - name: Capture each sky
        run: ./capture-skies captures # CHANGE: your own command, which writes captures/NAME.exr for each skies/NAME.toml

      - name: Compare with the stored references
        run: airlight validate skies --images captures -o report

      - name: Publish the report
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: sky-report
          path: report
