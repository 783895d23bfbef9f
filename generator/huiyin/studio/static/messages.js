// Translating the server's messages. They are English sentences, which the commands print too.

const SEAMS = /: |(?<=[.?!]) (?=[A-Z])/g;
const ENGLISH = /[A-Za-z]{2,} [a-z]{2,} [a-z]/;

/**
 * Return a function that translates a message, or gives null if it can't translate all of it.
 *
 * Each key of `catalogue` is a sentence of the server's, with `{}` for each value in it. The
 * translation has those values as `{0}`, `{1}` and so on. A message may be several such sentences,
 * each after the place that it is about, and a value may itself be a message.
 */
export function translator(catalogue) {
  const literal = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  const patterns = Object.entries(catalogue)
    .sort(([one], [other]) => other.length - one.length)
    .map(([english, chinese]) => {
      const parts = english.split("{}");
      const after = (part) => (part.endsWith('"') ? '([^"]*)' : "(.*?)");
      const pattern = parts.slice(0, -1).map((part) => literal(part) + after(part));
      return [new RegExp(`^${pattern.join("")}${literal(parts.at(-1))}$`, "s"), parts, chinese];
    });

  function whole(text, translate) {
    for (const [pattern, parts, chinese] of patterns) {
      const values = pattern
        .exec(text)
        ?.slice(1)
        .map((value, at) => {
          const isKept = /["<{]$/.test(parts[at]) || !chinese.includes(`{${at}}`);
          return isKept ? value : translate(value.trim());
        });
      if (values && !values.includes(null))
        return chinese.replace(/{(\d)}/g, (_, at) => values[at]);
    }
    return null;
  }

  function inParts(text, translate) {
    for (const { 0: seam, index } of text.replace(/"[^"]*"/g, mask).matchAll(SEAMS)) {
      const parts = [text.slice(0, index), text.slice(index + seam.length)].map(translate);
      if (!parts.includes(null)) return parts.join(seam === ": " ? "：" : "");
    }
    return null;
  }

  return (message) => {
    const known = new Map();
    function translate(text) {
      if (!known.has(text)) {
        known.set(text, null);
        // What is left may be a value or a path, which needs no translation.
        const isValue = !ENGLISH.test(text.replace(/"[^"]*"|\S*[/\\].*[/\\]\S*/g, ""));
        const found = whole(text, translate) ?? inParts(text, translate);
        known.set(text, found ?? (isValue ? text : null));
      }
      return known.get(text);
    }
    return translate(message.trim());
  };
}

/** Hide the user's own words, whose punctuation divides nothing. */
function mask(quoted) {
  return "_".repeat(quoted.length);
}
