name: Burn-in

on: pull_request

permissions:
  contents: read

defaults:
  run:
    working-directory: "{{dir}}"

jobs:
  burn-in:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # burn-in diffs from the merge base
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: "{{install}}"
      - run: npx playwright install --with-deps chromium
      - run: npx pwlabs burn-in --provoke --shard ${{ matrix.shard }}/${{ strategy.job-total }} --reporter dot,blob
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: blob-report-${{ matrix.shard }}
          path: "{{dir}}/blob-report"
          if-no-files-found: ignore # a shard with no affected test runs nothing
          retention-days: 1

  # One Slack message for all the shards. It needs the secret, and `slack` in the pwlabs config.
  report:
    needs: burn-in
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    env:
      SLACK_WEBHOOK_URL: ${{ secrets.SLACK_WEBHOOK_URL }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: "{{install}}"
      - uses: actions/download-artifact@v4
        with:
          pattern: blob-report-*
          merge-multiple: true
          path: "{{dir}}/blob-report"
      - if: ${{ env.SLACK_WEBHOOK_URL != '' && hashFiles('**/blob-report/*') != '' }}
        run: npx pwlabs slack send blob-report
