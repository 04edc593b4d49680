/** The DOM that Readability ships without typings, and that Firefox's reader view runs it on. */
declare module '@mozilla/readability/JSDOMParser.js' {
  export default class JSDOMParser {
    parse(wellFormedHtml: string): Document;
  }
}
