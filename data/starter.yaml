# Skydesk's settings. The environment and .env win over this file, and secrets belong there.
# docs/configuration.md lists every key.

# What the account is about, in a sentence. Without one, it posts general news.
# beat: Climate change and the shift to clean energy
# keywords: [emissions, heat pump]
# exclude: [horoscope, celebrity]

feeds: feeds.txt
promptsDir: prompts
language: en

schedule: "*/30 * * * *"
minGapMinutes: 15
dailyCap: 48
timeZone: UTC
# quietHours: 23:00-07:00

# A post's text, from {{summary}}, {{headline}}, {{outlet}} and {{tags}}.
# postTemplate: "{{summary}} ({{outlet}}) {{tags}}"
# Hashtags on every post, and how many the editor adds of its own (0 to 3).
# tags: [Climate]
# ownTags: 1

# Hold each post until you approve it, at the desk or with `skydesk drafts`.
# approval: true

# How important news must be to be posted: high, normal, low or off. Try it with `skydesk backtest`.
# selectivity: high

# topicShares: { world: 35, business: 20, technology: 20, science: 15 }
# maxOutletShare: 30
# maxGrimStreak: 3

# blockedDomains: [tabloid.example]

# Sent with each request, so that a site's owner can write to you rather than block the bot.
# contact: you@example.com

# Where `skydesk start` serves the desk. Each bot on a machine needs its own.
# port: 8787
