// Sphinx finds the pages that have a query's words. This opens each of them at its
// best passage, from search_passages.py, and puts first the page that explains the term.
/* global Search, Stemmer, splitQuery, stopwords, _highlightText, _finishSearch */
(() => {
  const { pages, synonyms } = window.bookPassages;
  const FORMULA = "\ufffc";
  const QUESTION = /^\s*what (is|are) ((an?|the) )?/i;
  const SNIPPET_LETTERS = 260;
  const UNQUOTED = { code: "In a code cell, or in what it prints.", solution: "In an exercise's solution." };
  const POINTS = {
    defines: 100, // "link budget" in *link budget*
    isHeading: 70,
    inTerm: 60, // "Poisson" in *Poisson point process*
    inHeading: 40,
    inTitle: 25, // added to any of these, as are the next two
    inChapter: 10,
    eachPassage: 0.5,
    phrase: 12,
    allWords: 6,
    unquoted: 2,
  };

  const stemmer = new Stemmer();
  const known = new Map();
  function stem(word) {
    if (!known.has(word)) known.set(word, stemmer.stemWord(word));
    return known.get(word);
  }
  const words = (text) => splitQuery(text.toLowerCase());
  // With a space on each side of each word, `includes` matches whole words.
  const stems = (text) => ` ${words(text).map(stem).join(" ")} `;
  const keyStems = (query) => words(query).filter((word) => !stopwords.includes(word)).map(stem);
  // A long enough start of a word counts, as it does for Sphinx.
  const matches = (word, key) => stem(word) === key || (key.length > 3 && word.startsWith(key));

  // The query as typed, and in the book's own words if those differ.
  function wordings(query) {
    let ours = words(query).join(" ");
    for (const [theirs, term] of Object.entries(synonyms)) {
      ours = ours.replace(new RegExp(`\\b${words(theirs).join(" ")}s?\\b`), term);
    }
    return stems(ours) === stems(query) ? [query] : [query, ours];
  }

  function points({ kind, text, terms }, query) {
    const [phrase, keys, own] = [stems(query), keyStems(query), words(text)];
    const share = keys.filter((key) => own.some((word) => matches(word, key))).length / keys.length;
    if (share < 1) return share;
    if (kind in UNQUOTED) return POINTS.unquoted;
    if (terms.some((term) => stems(term) === phrase)) return POINTS.defines;
    if (kind === "heading" && stems(text) === phrase) return POINTS.isHeading;
    if (terms.some((term) => stems(term).includes(phrase))) return POINTS.inTerm;
    if (!stems(text).includes(phrase)) return POINTS.allWords;
    return kind === "heading" ? POINTS.inHeading : POINTS.phrase;
  }

  function bestPassage(page, title, query) {
    const { chapter, passages } = pages[page];
    const scores = passages.map((passage) => points(passage, query));
    const best = Math.max(...scores);
    if (!best) return { page, title, score: 0, marks: words(query) };

    const index = scores.indexOf(best);
    const passage = passages[index];
    let score = best + POINTS.eachPassage * Math.min(scores.filter((each) => each >= 1).length, 10);
    if (best >= POINTS.phrase && chapter) {
      score += POINTS.inChapter - chapter / 4; // a term is explained where it is first met
      if (stems(passages[0].text).includes(stems(query))) score += POINTS.inTitle;
    }
    const keys = keyStems(query);
    const marks = words(passage.text).filter((word) => keys.some((key) => matches(word, key)));
    const section = passages.slice(1, index + 1).findLast((each) => each.kind === "heading");
    return {
      page,
      title: section && !section.formulas.length ? `${title} › ${section.text}` : title,
      anchor: `#${passage.anchor}`,
      score,
      marks,
      note: UNQUOTED[passage.kind],
      quoted: passages.slice(index).find((each) => each.kind === "prose"),
    };
  }

  function find(query) {
    if (!keyStems(query).length) return [];
    const found = Search._performSearch(...Search._parseQuery(query));
    const { docnames, titles } = Search._index;
    const asText = (html) => new DOMParser().parseFromString(html, "text/html").body.textContent;
    return found.map(([page, name, anchor, description, score]) =>
      description // one of the module's functions or classes
        ? { page, title: name, anchor, score: 2 * score, marks: words(query), note: asText(description), isObject: true }
        : bestPassage(page, asText(titles[docnames.indexOf(page)]), query),
    );
  }

  // From the sentence that has the term, in whole words, with formulas for MathJax.
  function snippet({ text, formulas, terms }, marks) {
    const term = terms.find((each) => words(each).some((word) => marks.includes(word)));
    const place = Math.max(term ? text.indexOf(term) : text.toLowerCase().indexOf(marks[0]), 0);
    const stop = text.lastIndexOf(". ", place);
    const sentence = stop < 0 ? 0 : stop + 2;
    const start = Math.max(sentence, text.lastIndexOf(" ", place - SNIPPET_LETTERS / 2) + 1);
    const end = `${text} `.indexOf(" ", Math.min(start + SNIPPET_LETTERS, text.length));
    const cut = (start > sentence ? "… " : "") + text.slice(start, end) + (end < text.length ? " …" : "");
    const skipped = text.slice(0, start).split(FORMULA).length - 1;
    return cut.split(FORMULA).flatMap((part, index) => {
      if (index === 0) return [part];
      const formula = document.createElement("span");
      formula.className = "math nohighlight";
      formula.textContent = `\\(${formulas[skipped + index - 1]}\\)`;
      return [formula, part];
    });
  }

  function show({ page, title, anchor = "", marks, note, quoted }) {
    // Sphinx marks any run of letters, so the "H" of "Result H" would be everywhere.
    const long = [...new Set(marks)].filter((word) => word.length > 2);
    const item = Search.output.appendChild(document.createElement("li"));
    const link = item.appendChild(document.createElement("a"));
    link.href = `${page}.html?${new URLSearchParams({ highlight: long.join(" ") })}${anchor}`;
    link.textContent = title;
    const context = item.appendChild(document.createElement("p"));
    context.className = "context";
    context.append(...(note || !quoted ? [note ?? ""] : snippet(quoted, long)));
    for (const word of long) _highlightText(item, word, "highlighted");
  }

  Search.query = (query) => {
    const results = wordings(query.replace(QUESTION, "")).flatMap(find).sort((a, b) => b.score - a.score);
    const shown = new Set();
    for (const result of results) {
      const place = result.isObject ? result.title : result.page;
      if (!shown.has(place)) show(result);
      shown.add(place);
    }
    // Each link carries its own words. Sphinx's stored ones would override them.
    localStorage.removeItem("sphinx_highlight_terms");
    _finishSearch(shown.size);
    window.snippetsTypeset = window.formulasFitted.then(() => window.MathJax.typesetPromise([Search.output]));
  };
})();
