export const NEWS_DESK: string[] = [
  `create table "feeds" (
    "bot" text not null, "url" text not null, "etag" text, "lastModified" text, "digest" text, "topic" text,
    "checkedAt" bigint not null, "succeededAt" bigint, "readAt" bigint,
    "failures" integer not null, "retryAt" bigint, "lastError" text, "itemCount" integer not null,
    primary key ("bot", "url"))`,

  `create table "items" (
    "bot" text not null, "key" text not null, "url" text not null, "title" text not null, "summary" text not null,
    "publisher" text not null, "outlet" text not null, "image" text, "topic" text, "feedUrl" text not null,
    "related" text not null, "datedAt" bigint not null, "firstSeenAt" bigint not null, "lastSeenAt" bigint not null,
    primary key ("bot", "key"))`,
  `create index "itemsByDate" on "items" ("bot", "datedAt")`,

  `create table "posts" (
    "bot" text not null, "id" text not null, "status" text not null, "reason" text, "origin" text not null,
    "text" text not null, "facets" text not null, "summary" text not null, "tag" text, "language" text,
    "url" text, "title" text not null, "description" text not null, "lead" text not null,
    "publisher" text, "outlet" text, "feedUrl" text, "topic" text, "tone" text,
    "storyId" text not null, "quotesId" text, "editor" text, "runId" text,
    "createdAt" bigint not null, "postedAt" bigint, "uri" text, "cid" text, "forgottenAt" bigint,
    primary key ("bot", "id"))`,
  `create index "postsByCreation" on "posts" ("bot", "createdAt", "id")`,
  `create index "postsByPosting" on "posts" ("bot", "postedAt")`,
  `create index "postsByStatus" on "posts" ("bot", "status", "createdAt")`,
  `create index "postsByStory" on "posts" ("bot", "storyId")`,

  `create table "postLinks" (
    "bot" text not null, "key" text not null, "postId" text not null,
    primary key ("bot", "key", "postId"))`,
  `create index "postLinksByPost" on "postLinks" ("bot", "postId")`,

  `create table "pictures" (
    "bot" text not null, "postId" text not null, "jpeg" bytea not null,
    primary key ("bot", "postId"))`,

  `create table "deliveries" (
    "bot" text not null, "postId" text not null, "destination" text not null, "state" text not null, "payload" text,
    "attempts" integer not null, "queuedAt" bigint not null, "retryAt" bigint,
    "remoteId" text, "remoteUrl" text, "error" text,
    primary key ("bot", "postId", "destination"))`,
  `create index "deliveriesByState" on "deliveries" ("bot", "state")`,

  `create table "engagement" (
    "bot" text not null, "postId" text not null,
    "likes" integer not null, "reposts" integer not null, "replies" integer not null, "quotes" integer not null,
    "readAt" bigint not null,
    primary key ("bot", "postId"))`,

  `create table "followers" (
    "bot" text not null, "day" text not null, "followers" integer not null,
    primary key ("bot", "day"))`,

  `create table "setAsides" (
    "bot" text not null, "key" text not null, "reason" text not null, "basis" text not null,
    "expiresAt" bigint not null,
    primary key ("bot", "key"))`,

  `create table "runs" (
    "bot" text not null, "id" text not null, "startedAt" bigint not null, "finishedAt" bigint not null,
    "outcome" text not null, "summary" text not null, "editor" text, "postId" text,
    "costUsd" double precision not null, "report" bytea not null,
    primary key ("bot", "id"))`,

  `create table "spend" (
    "bot" text not null, "day" text not null, "calls" integer not null,
    "inputTokens" bigint not null, "outputTokens" bigint not null, "costUsd" double precision not null,
    primary key ("bot", "day"))`,

  `create table "notes" (
    "bot" text not null, "key" text not null, "value" text not null, "expiresAt" bigint,
    primary key ("bot", "key"))`,
];
