import { z } from 'zod';
import { foldName } from '../text/spelling.ts';
import { customFeeds, did, domain, hasRules, hostname, jetstreamAddress, postAddress } from './custom-feeds.ts';
import { feedEntries } from './feed-entries.ts';
import { appView, cronExpression, dailySpan, handle, languageTag, subjects, timeZone, topicShares } from './formats.ts';
import { fixedTags, postTemplate } from './post-form.ts';
import { address, decimal, list, matching, oneOf, percent, text, upTo, webAddress, whole, yesOrNo } from './values.ts';

const MAX_BEAT_GRAPHEMES = 500;

/** Every setting, by its key in skydesk.yaml. docs/configuration.md says what each means; a test keeps the two alike. */
export const settingsSchema = z.object({
  // Sources
  feeds: feedEntries.default([]),
  maxAgeHours: decimal(0.1, 720).default(24),
  blockedDomains: list(text).default([]),
  paywalledDomains: list(text).default([]),
  promotionalPatterns: list(text).default([]),
  replaceLists: list(oneOf('blocked', 'paywalled', 'promotional')).default([]),
  allowMetered: yesOrNo.default(false),

  // Models
  geminiApiKey: matching(/^[!-~]+$/, 'a key with no spaces or accents').optional(),
  geminiBaseUrl: webAddress.optional(),
  models: list(matching(/^[\w.:/@-]+$/, 'a model name')).default([
    'gemini-3.1-flash-lite',
    'gemini-3.5-flash-lite',
    'gemini-3.6-flash',
  ]),
  openaiBaseUrl: webAddress.optional(),
  openaiApiKey: matching(/^[!-~]+$/, 'a key with no spaces or accents').optional(),
  openaiContextTokens: whole(2048, 10_000_000).default(4096),
  modelTimeoutSeconds: decimal(0.1, 600).default(45),
  dailyCalls: whole(0, 1_000_000).default(400),
  dailyUsd: decimal(0, 10_000).default(1),
  pricesFile: text.optional(),
  whenModelsFail: oneOf('built-in', 'skip').default('built-in'),

  // Editorial line
  beat: upTo(MAX_BEAT_GRAPHEMES).optional(),
  keywords: subjects.default([]),
  exclude: subjects.default([]),
  promptsDir: text.optional(),
  language: languageTag.default('en'),
  defaultTag: matching(/^#?(?!news$)(?!\d+$)[\p{L}\p{M}\p{N}]{1,40}$/iu, 'one word other than News').optional(),
  verifyPosts: yesOrNo.default(true),
  historyDays: decimal(1, 365).default(14),
  selectivity: oneOf('off', 'low', 'normal', 'high').default('normal'),
  maxUpdatesPerStory: whole(0, 1000).optional(),
  topicShares: topicShares.default({}),
  maxOutletShare: percent.default(100),
  maxGrimStreak: whole(0, 50).default(0),
  feedbackBound: decimal(0, 0.5).default(0.15),
  headlineCards: yesOrNo.default(true),
  seed: whole(0, 2 ** 32 - 1).optional(),

  // The post's form
  postTemplate: postTemplate.optional(),
  tags: fixedTags.default([]),
  ownTags: whole(0, 3).default(1),

  // Publishing
  blueskyHandle: handle.optional(),
  blueskyAppPassword: text.optional(),
  blueskyService: webAddress.optional(),
  blueskyAppView: appView.default('did:web:api.bsky.app#bsky_appview'),
  replies: list(oneOf('everyone', 'nobody', 'followers', 'following', 'mentioned'))
    .refine(
      (who) => who.length === 1 || !(who.length === 0 || who.includes('everyone') || who.includes('nobody')),
      'expected everyone, nobody, or some of followers, following and mentioned',
    )
    .default(['everyone']),
  mastodonUrl: webAddress.optional(),
  mastodonAccessToken: matching(/^[!-~]+$/, 'a token with no spaces or accents').optional(),
  mastodonVisibility: oneOf('public', 'unlisted', 'private').default('public'),
  approval: yesOrNo.default(false),
  approvalHours: decimal(0.1, 168).default(6),
  staleDraftMinutes: decimal(1, 1440).default(120),

  // Custom feeds, and what Bluesky is sharing
  feedHostname: hostname.optional(),
  feedServiceDid: did.optional(),
  feedPublisherDid: did.optional(),
  feedPinnedPost: postAddress.optional(),
  feedAvatar: text.optional(),
  plcUrl: webAddress.default('https://plc.directory'),
  jetstreamUrl: jetstreamAddress.optional(),
  jetstreamMaxRows: whole(100, 50_000_000).default(500_000),
  customFeeds: customFeeds.default([]),
  feedKeepHours: decimal(0.1, 720).default(48),
  shareWindowHours: decimal(0.1, 168).default(12),
  sharedLinkDomains: list(domain).default([]),
  sharedLinkMinAccounts: whole(2, 1_000_000).default(10),

  // Pace
  schedule: cronExpression.default('*/30 * * * *'),
  minGapMinutes: decimal(0, 10_080).default(15),
  dailyCap: whole(0, 1000).default(0),
  quietHours: dailySpan.optional(),
  timeZone: timeZone.default('UTC'),

  // Running
  bot: matching(/^[a-z\d][\w-]{0,62}$/i, 'a name of letters, digits, - and _').default('default'),
  stateDir: text.default('.skydesk'),
  databaseUrl: address('postgres', 'postgresql').optional(),
  keepReportsDays: decimal(1, 365).default(14),
  allowHosts: list(matching(/^[\w.:[\]-]+(\/\d{1,3})?$/, 'a host, host:port or address range')).default([]),
  contact: matching(/^[!-'*-~]{3,200}$/, 'an e-mail or web address, with no spaces or accents').optional(),
  chromiumPath: text.optional(),
  requestTimeoutSeconds: decimal(0.1, 300).default(15),
  cycleTimeoutSeconds: decimal(1, 3600).default(600),
  logLevel: oneOf('debug', 'info', 'warn', 'error').default('info'),

  // Monitoring and the desk
  host: text.default('127.0.0.1'),
  port: whole(0, 65_535).default(8787),
  adminToken: matching(/^[!-~]{8,}$/, 'at least 8 characters, with no spaces or accents').optional(),
  alertWebhookUrl: webAddress.optional(),
  alertAfterFailures: whole(1, 1000).default(3),
  alertAfterSilenceHours: decimal(0.1, 8760).default(24),
  heartbeatUrl: webAddress.optional(),
});

export type Settings = z.output<typeof settingsSchema>;
export type SettingKey = keyof Settings;

export const SETTING_KEYS: SettingKey[] = settingsSchema.keyof().options;

/** Never shown in an error, a log or a report. */
export const SECRET_KEYS = [
  'geminiApiKey',
  'openaiApiKey',
  'blueskyAppPassword',
  'mastodonAccessToken',
  'databaseUrl',
  'adminToken',
  'alertWebhookUrl',
  'heartbeatUrl',
] as const satisfies SettingKey[];

export function isSecret(key: PropertyKey): boolean {
  return SECRET_KEYS.some((secret) => secret === key);
}

/** A setting's environment variable. Those of a service go by its usual name; the rest start with SKYDESK_. */
export function variableOf(key: SettingKey): string {
  const name = key.replace(/[A-Z]/g, '_$&').toUpperCase();
  return /^(GEMINI|BLUESKY|MASTODON|DATABASE)_/.test(name) ? name : `SKYDESK_${name}`;
}

const BY_ANY_NAME = new Map(
  SETTING_KEYS.flatMap((key) => [key, variableOf(key)].map((name) => [foldName(name), key] as const)),
);

/** The setting that a key or variable names, in any letter case and with any separators. */
export function settingNamed(name: string): SettingKey | undefined {
  return BY_ANY_NAME.get(foldName(name));
}

/** Settings that are of no use without another. */
export function missingCompanions(settings: Settings): string[] {
  const needs: [given: SettingKey, needed: SettingKey][] = [
    ['blueskyHandle', 'blueskyAppPassword'],
    ['blueskyAppPassword', 'blueskyHandle'],
    ['mastodonUrl', 'mastodonAccessToken'],
    ['mastodonAccessToken', 'mastodonUrl'],
  ];
  const problems = needs
    .filter(([given, needed]) => settings[given] !== undefined && settings[needed] === undefined)
    .map(([given, needed]) => `${variableOf(given)} is set, but ${variableOf(needed)} is not. Set both or neither.`);
  if (!settings.openaiBaseUrl && settings.models.some((model) => model.startsWith('openai:'))) {
    problems.push(`${variableOf('models')} names an openai: model, but ${variableOf('openaiBaseUrl')} is not set.`);
  }
  if (!settings.jetstreamUrl && (settings.sharedLinkDomains.length > 0 || settings.customFeeds.some(hasRules))) {
    const given = settings.sharedLinkDomains.length > 0 ? variableOf('sharedLinkDomains') : 'customFeeds';
    problems.push(`${given} needs other people's posts, but ${variableOf('jetstreamUrl')} is not set.`);
  }
  return problems;
}
