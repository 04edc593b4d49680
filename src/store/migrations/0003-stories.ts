// Nothing is filled in for earlier rows: the next cycle places the stored items, and finds their posts by link.
export const STORIES: string[] = [
  `create table "placements" (
    "bot" text not null, "key" text not null, "storyId" text not null, "developmentId" text not null,
    "placedAt" bigint not null,
    primary key ("bot", "key"))`,
];
