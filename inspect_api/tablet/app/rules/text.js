// Words that site staff read, made in both languages at once.

/** What reads alike in both, such as a figure. @param {string} words @returns {Words} */
export const same = (words) => ({ zh: words, en: words });

/** @param {(language: "zh" | "en") => string} make @returns {Words} */
export const inBoth = (make) => ({ zh: make("zh"), en: make("en") });

/** Puts a part in the place of each {name}. @param {Words} words @param {(name: string) => Words | string} partFor */
export const filled = (words, partFor) =>
  inBoth((language) =>
    words[language].replace(/\{(\w+)\}/g, (_, name) => {
      const part = partFor(name);
      return typeof part === "string" ? part : part[language];
    }),
  );

/** @param {Words} joint @param {Words[]} parts */
export const joined = (joint, parts) => inBoth((language) => parts.map((part) => part[language]).join(joint[language]));

export const SPACE = same(" ");
export const COMMA = { zh: "，", en: ", " };
export const AND = { zh: "、", en: ", " };
export const SEMICOLON = { zh: "；", en: "; " };

/** By their code units, whatever the tablet's language. @param {string} a @param {string} b */
export const alphabetical = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
