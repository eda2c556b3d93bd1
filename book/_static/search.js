// Sphinx finds the pages that have a query's words. This opens each of them at its
// best passage, from search_passages.py, and puts first the page that explains them.
/* global Search, Stemmer, splitQuery, stopwords, _highlightText, _finishSearch */
(() => {
  const { pages, synonyms } = window.bookPassages;
  const FORMULA = "\ufffc";
  const QUESTION = /^\s*what (is|are) ((an?|the) )?/i;
  const FULL_STOP = /\. (?![[(\d])/g; // not that of "et al. [2013]" or "Eq. (6)"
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
    phrase: 4, // added to the words' own points
    explains: 7, // what the words must score to count as explained
    unquoted: 3, // less than any prose with all of the words
  };
  // Otherwise each word scores by where it is, and a rare word for more than a common one.
  const WORD = { inHeading: 5, inTerm: 2, inSentence: 4, inPassage: 3, inSection: 1.5 };

  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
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

  const has = (list, key) => list.some((word) => matches(word, key));

  // Give each passage its words, and its section, which has the words of all its prose.
  const everyPassage = Object.values(pages).flatMap(({ passages }) => passages);
  let current;
  for (const passage of everyPassage) {
    if (passage.kind === "heading") current = { heading: passage, words: [] };
    passage.section = current;
    const symbols = passage.formulas.filter((formula) => formula.length === 1); // as in "K factor"
    passage.words = words([passage.text, ...symbols].join(" "));
    if (!(passage.kind in UNQUOTED)) current.words.push(...passage.words);
  }

  // Each key with its share of the query's weight.
  function weigh(keys) {
    const count = (key) => everyPassage.filter((passage) => has(passage.words, key)).length;
    const rarities = keys.map((key) => Math.log(everyPassage.length / (1 + count(key))));
    return keys.map((key, index) => ({ key, weight: rarities[index] / sum(rarities) }));
  }

  // The query as typed, and in the book's own words if those differ.
  function wordings(query) {
    let ours = words(query).join(" ");
    for (const [theirs, term] of Object.entries(synonyms)) {
      ours = ours.replace(new RegExp(`\\b${words(theirs).join(" ")}s?\\b`), term);
    }
    return stems(ours) === stems(query) ? [query] : [query, ours];
  }

  // How far a passage is about all of the words, even if it does not have them in a row.
  function topicPoints({ text, terms, words: own, section }, keys) {
    const share = (list) => sum(keys.map(({ key, weight }) => weight * has(list, key)));
    const inPassage = share(own);
    if (!inPassage) return 0;
    return (
      WORD.inHeading * share(section.heading.words) +
      WORD.inTerm * share(terms.flatMap(words)) +
      WORD.inSentence * Math.max(...text.split(FULL_STOP).map((sentence) => share(words(sentence)))) +
      WORD.inPassage * inPassage +
      WORD.inSection * share(section.words)
    );
  }

  function points(passage, phrase, keys) {
    const { kind, text, terms } = passage;
    const hasAll = keys.every(({ key }) => has(passage.words, key));
    if (kind in UNQUOTED) return hasAll ? POINTS.unquoted : 0;
    if (!hasAll) return topicPoints(passage, keys);
    if (terms.some((term) => stems(term) === phrase)) return POINTS.defines;
    if (kind === "heading" && stems(text) === phrase) return POINTS.isHeading;
    if (terms.some((term) => stems(term).includes(phrase))) return POINTS.inTerm;
    if (!stems(text).includes(phrase)) return topicPoints(passage, keys);
    return kind === "heading" ? POINTS.inHeading : POINTS.phrase + topicPoints(passage, keys);
  }

  function bestPassage(page, title, query, keys) {
    const { chapter, passages } = pages[page];
    const phrase = stems(query);
    const scores = passages.map((passage) => points(passage, phrase, keys));
    const best = Math.max(...scores);
    if (!best) return { page, title, score: 0, marks: words(query) };

    const index = scores.indexOf(best);
    const passage = passages[index];
    let score = best + POINTS.eachPassage * Math.min(scores.filter((each) => each >= POINTS.explains).length, 10);
    if (best >= POINTS.explains && chapter) {
      score += POINTS.inChapter - chapter / 4; // a term is explained where it is first met
      if (stems(passages[0].text).includes(phrase)) score += POINTS.inTitle;
    }
    const marks = passage.words.filter((word) => keys.some(({ key }) => matches(word, key)));
    const { heading } = passage.section;
    return {
      page,
      title: heading === passages[0] || heading.formulas.length ? title : `${title} › ${heading.text}`,
      anchor: `#${passage.anchor}`,
      score,
      marks,
      note: UNQUOTED[passage.kind],
      quoted: passages.slice(index).find((each) => each.kind === "prose"),
    };
  }

  function find(query) {
    const keys = weigh(keyStems(query));
    if (!keys.length) return [];
    const found = Search._performSearch(...Search._parseQuery(query));
    const { docnames, titles } = Search._index;
    const asText = (html) => new DOMParser().parseFromString(html, "text/html").body.textContent;
    const objects = found // the module's functions and classes
      .filter(([, , , description]) => description)
      .map(([page, title, anchor, description, score]) => (
        { page, title, anchor, score: 2 * score, marks: words(query), note: asText(description), isObject: true }
      ));
    // A page may explain the matter without one of the reader's words.
    const withAll = found.filter(([, , , description]) => !description).map(([page]) => page);
    const passages = docnames
      .map((page, index) => bestPassage(page, asText(titles[index]), query, keys))
      .filter(({ page, score }) => withAll.includes(page) || score >= POINTS.explains);
    return [...objects, ...passages];
  }

  // From the sentence that has the term, in whole words, with formulas for MathJax.
  function snippet({ text, formulas, terms }, marks) {
    const term = terms.find((each) => words(each).some((word) => marks.includes(word)));
    const place = Math.max(term ? text.indexOf(term) : text.toLowerCase().indexOf(marks[0]), 0);
    const stop = [...text.matchAll(FULL_STOP)].findLast(({ index }) => index < place);
    const sentence = stop ? stop.index + 2 : 0;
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
