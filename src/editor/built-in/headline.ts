export { headlineCopy } from './write.ts';
