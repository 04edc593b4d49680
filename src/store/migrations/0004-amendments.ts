export const AMENDMENTS: string[] = [
  `alter table "posts" add column "correctsId" text`,
  `alter table "posts" add column "replacesId" text`,
];
