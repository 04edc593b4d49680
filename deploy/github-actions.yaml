# Copy to .github/workflows/skydesk.yaml in your copy of this repository, and set the secrets named below.
name: Skydesk

on:
  schedule:
    # Hourly runs of up to two minutes fit the 2,000 free minutes a month of a private repository.
    # In a public one minutes are free, but GitHub turns the schedule off after 60 days without a commit.
    - cron: "11 * * * *"
  workflow_dispatch:

concurrency:
  group: skydesk

permissions:
  contents: read

jobs:
  cycle:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      # The state folder is not cached, because it holds the login and other workflows can read a cache.
      # Without DATABASE_URL, each run logs in and rebuilds its history from the account.
      - run: node dist/cli/main.js run
        env:
          GEMINI_API_KEY: ${{ secrets.GEMINI_API_KEY }}
          BLUESKY_HANDLE: ${{ secrets.BLUESKY_HANDLE }}
          BLUESKY_APP_PASSWORD: ${{ secrets.BLUESKY_APP_PASSWORD }}
          DATABASE_URL: ${{ secrets.DATABASE_URL }}
          # Only a missing heartbeat shows that GitHub has stopped running this workflow.
          SKYDESK_HEARTBEAT_URL: ${{ secrets.SKYDESK_HEARTBEAT_URL }}
          # Alerts count failures in the store, so they need DATABASE_URL.
          SKYDESK_ALERT_WEBHOOK_URL: ${{ secrets.SKYDESK_ALERT_WEBHOOK_URL }}
