// Short names, for where there is little room. No two clients get the same one.

const shortNames = (() => {
  const MOST = 20;
  const length = (text) => [...text].length;

  /** Words with their numbers and separators: `soc.` `port_3_` `Read` `Channel`. */
  const wordsOf = (name) => name.split(/(?<=[\P{L}])(?=\p{L})|(?<=\p{Ll})(?=\p{Lu})/u);
  const uses = new Map();
  for (const word of clients.flatMap(({ name }) => [...new Set(wordsOf(name))])) {
    uses.set(word, (uses.get(word) ?? 0) + 1);
  }

  /** Drops first the words that most names share, since they tell nobody apart. */
  function shorten(name) {
    const words = wordsOf(name);
    const commonest = [...words.keys()].sort((j, k) => uses.get(words[k]) - uses.get(words[j]));
    const text = () => words.join("").replace(/[-_./ ]?…+/g, "…");
    let short = name;
    for (const index of commonest.slice(0, -1)) {
      if (length(short) <= MOST) break;
      words[index] = "…";
      short = text();
    }
    const letters = [...short];
    if (letters.length <= MOST) return short;
    return [...letters.slice(0, MOST / 2), "…", ...letters.slice(1 - MOST / 2)].join("");
  }

  const names = clients.map(({ name }) => shorten(name));
  const isShared = (name) => names.indexOf(name) !== names.lastIndexOf(name);
  return names.map((name, at) => (isShared(name) ? `${name} #${clients[at].bit}` : name));
})();

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "100px system-ui, sans-serif";
/** The width of each short name, for a font size of 1. */
const nameWidths = shortNames.map((name) => ruler.measureText(name).width / 100);
