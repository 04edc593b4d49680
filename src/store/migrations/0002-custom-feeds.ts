// A record key is a timestamp, so keys that start with it take the stream's rows at one end of their index.
// An index by account or by link would scatter each batch over the whole file.
export const CUSTOM_FEEDS: string[] = [
  `create table "shares" (
    "bot" text not null, "rkey" text not null, "did" text not null, "key" text not null, "url" text,
    "seenAt" bigint not null,
    primary key ("bot", "rkey", "did", "key"))`,
  `create index "sharesByTime" on "shares" ("bot", "seenAt")`,

  `create table "feedPosts" (
    "bot" text not null, "rkey" text not null, "did" text not null, "feed" text not null, "key" text,
    "seenAt" bigint not null,
    primary key ("bot", "rkey", "did", "feed"))`,
  `create index "feedPostsInOrder" on "feedPosts" ("bot", "feed", "seenAt", "rkey", "did")`,

  `create table "storyLinks" (
    "bot" text not null, "key" text not null, "postId" text not null, "seenAt" bigint not null,
    primary key ("bot", "key"))`,

  `create table "inactiveAccounts" (
    "bot" text not null, "did" text not null, "seenAt" bigint not null,
    primary key ("bot", "did"))`,

  `create table "topicVotes" (
    "bot" text not null, "viewer" text not null, "topic" text not null, "vote" text not null, "seenAt" bigint not null,
    primary key ("bot", "viewer", "topic"))`,
  `create index "topicVotesByTime" on "topicVotes" ("bot", "seenAt")`,

  `create index "postsInOrder" on "posts" ("bot", "status", "postedAt", "id")`,
  `create index "postsInTopicOrder" on "posts" ("bot", "topic", "status", "postedAt", "id")`,
];
