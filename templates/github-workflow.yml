name: Tests and burn-in

on:
  pull_request:
  merge_group:
  push:
    branches: [{{branch}}]
  schedule: # GitHub removes a cache that goes unused for a week
    - cron: "17 2 * * 1,4"
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    working-directory: "{{dir}}"

jobs:
  # On every push to the base branch: which app code each test runs. With that, a change to the app selects its tests.
  record:
    if: ${{ github.event_name == 'push' || github.event_name == 'schedule' || github.event_name == 'workflow_dispatch' }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: {{install}}
      - run: {{browsers}}
      - run: exec {{pwlabs}} test --record
      # A cache, since pull requests can read the default branch's. upload-artifact would need include-hidden-files.
      - uses: actions/cache/save@v6
        if: ${{ !cancelled() }}
        with:
          path: "{{dir}}/.pwlabs/profile.json"
          key: pwlabs-profile-${{ github.run_id }}-${{ github.run_attempt }}
      - if: ${{ always() }}
        run: {{pwlabs}} down

  # The newest profile is chosen once, since all shards must have the same.
  profile:
    if: ${{ github.event_name == 'pull_request' || github.event_name == 'merge_group' }}
    runs-on: ubuntu-latest
    outputs:
      key: ${{ steps.newest.outputs.cache-matched-key }}
    steps:
      - id: newest
        uses: actions/cache/restore@v6
        with:
          path: "{{dir}}/.pwlabs/profile.json"
          key: pwlabs-profile-newest
          restore-keys: pwlabs-profile-
          lookup-only: true

  # Runs the tests that the change affects, and all tests for a change that cannot be traced.
  test:
    needs: profile
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # the change is found from the merge base
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/cache/restore@v6
        if: ${{ needs.profile.outputs.key != '' }}
        with:
          path: "{{dir}}/.pwlabs/profile.json"
          key: ${{ needs.profile.outputs.key }}
          fail-on-cache-miss: true
      - run: {{install}}
      - run: {{browsers}}
      # With `exec`, the signal of a cancelled job reaches pwlabs and not just the shell.
      - run: exec {{pwlabs}} test --affected --shard ${{ matrix.shard }}/${{ strategy.job-total }}
      - if: ${{ always() }}
        run: {{pwlabs}} down

  # Make this a required check. It also fails where the tests were skipped, which GitHub would count as a pass.
  gate:
    needs: test
    if: ${{ always() && (github.event_name == 'pull_request' || github.event_name == 'merge_group') }}
    runs-on: ubuntu-latest
    steps:
      - run: test "$RESULT" = success
        working-directory: .
        env:
          RESULT: ${{ needs.test.result }}

  # Repeats and provokes the affected tests, to find the flaky ones.
  burn-in:
    needs: profile
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # burn-in diffs from the merge base
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/cache/restore@v6
        if: ${{ needs.profile.outputs.key != '' }}
        with:
          path: "{{dir}}/.pwlabs/profile.json"
          key: ${{ needs.profile.outputs.key }}
          fail-on-cache-miss: true
      - run: {{install}}
      - run: {{browsers}}
      - run: >-
          exec {{pwlabs}} burn-in --provoke --shard ${{ matrix.shard }}/${{ strategy.job-total }}
          --reporter dot,blob --html blob-report/burn-in-${{ matrix.shard }}.html
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: blob-report-${{ matrix.shard }}
          path: "{{dir}}/blob-report"
          if-no-files-found: ignore
          overwrite: true
          retention-days: 1
      - if: ${{ always() }}
        run: {{pwlabs}} down

  # One page and one Slack message for all the shards. Slack needs the secret, and `slack` in the pwlabs config.
  report:
    needs: burn-in
    if: ${{ !cancelled() && needs.burn-in.result != 'skipped' }}
    runs-on: ubuntu-latest
    env:
      SLACK_WEBHOOK_URL: ${{ secrets.SLACK_WEBHOOK_URL }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: {{install}}
      - uses: actions/download-artifact@v8
        with:
          pattern: blob-report-*
          path: "{{dir}}/blob-report"
      - if: ${{ env.SLACK_WEBHOOK_URL != '' && hashFiles('**/blob-report/**/*.zip', '**/blob-report/**/*.json') != '' }}
        run: {{pwlabs}} slack send blob-report
      - if: ${{ !cancelled() && hashFiles('**/blob-report/**/*.html') != '' }}
        run: {{pwlabs}} report blob-report --html burn-in.html
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: burn-in
          path: "{{dir}}/burn-in.html"
          if-no-files-found: ignore
          overwrite: true
