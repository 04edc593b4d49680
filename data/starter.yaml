# Skydesk's settings. The environment and .env win over this file, and secrets belong there.
# docs/configuration.md lists every key.

feeds: feeds.txt
promptsDir: prompts
language: en

schedule: "*/30 * * * *"
minGapMinutes: 15
dailyCap: 48
timeZone: UTC
# quietHours: 23:00-07:00

# Hold each post until you approve it, at the desk or with `skydesk drafts`.
# approval: true

# How important news must be to be posted: high, normal, low or off. Try it with `skydesk backtest`.
# selectivity: high

# topicShares: { world: 35, business: 20, technology: 20, science: 15 }
# maxOutletShare: 30
# maxGrimStreak: 3

# blockedDomains: [tabloid.example]
