export type { Question } from './ask-model.ts';
