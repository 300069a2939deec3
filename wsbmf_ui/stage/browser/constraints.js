// The list of constraints and pins, the form that adds one by name, and the next question.

const KIND_WORDS = { existence: "Together", absence: "Apart", ignore: "Ignore" };
const MOST_ROWS = 60;

const pairKey = (a, b) => Math.min(a, b) * 2 ** 26 + Math.max(a, b);
const isFirm = ({ kind, gamma }) => gamma === null && kind !== "ignore";

function pairState(pair) {
  const badge = (tone, text) => el(`span.badge.${tone}`, {}, text);
  if (pair.holds === null) return badge("neutral", "waiting");
  if (pair.kind === "ignore") return "their cell does not count";
  const strength = isFirm(pair) ? "" : `soft, worth ${counted(pair.gamma, "link")} `;
  if (!pair.holds)
    return [strength, isFirm(pair) ? badge("bad", "cannot hold") : badge("doubtful", "outvoted")];
  return [
    strength,
    pair.against
      ? badge("doubtful", `held, against ${counted(pair.against, "link")}`)
      : badge("good", "held"),
  ];
}

function pairRow(stage, pair) {
  const pairs = [[pair.a, pair.b]];
  const soften = (text, gamma, title) =>
    quietButton(text, () => stage.send({ do: "soften", pairs, gamma }), title);
  const title = pair.names.join(" and ");
  return el(
    "div.constraint",
    {},
    el("div.who", { title }, title),
    el(
      "div.line",
      {},
      el("small", {}, `${KIND_WORDS[pair.kind]} · `, pairState(pair)),
      isFirm(pair) &&
        (pair.against > 0 || pair.holds === false) &&
        soften("Soften", 1, "Let the links outvote it"),
      pair.gamma !== null &&
        pair.kind !== "ignore" &&
        soften("Make firm", null, "It will always hold"),
      quietButton("Remove", () => stage.send({ do: "remove", pairs })),
    ),
  );
}

function pinRow(stage, { name, nodes, who }) {
  const community = stage.found.communities.find((other) => other.name === name);
  const unpin = () => stage.send({ do: "unpin", nodes: [...unpacked(nodes)] });
  return el(
    "div.constraint",
    {},
    el("div.who", { title: who }, who),
    el(
      "div.line",
      {},
      el("small", { title: name }, "Pinned to ", dot(community?.colour), name),
      quietButton("Remove", unpin),
    ),
  );
}

// The latest comes first, and then those that are in most trouble.
function constraintList(stage) {
  const { pins, allPairs } = stage.steering;
  const conflict = stage.pairs.filter((pair) => pair.conflicts);
  const [latest, ...earlier] = stage.pairs.filter((pair) => !pair.conflicts).reverse();
  const trouble = (pair) =>
    pair.holds === false && isFirm(pair) ? 1e9 : isFirm(pair) * (pair.against ?? 0);
  const listed = [latest, ...earlier.sort((a, b) => trouble(b) - trouble(a))]
    .filter(Boolean)
    .slice(0, MOST_ROWS);
  const soften = () =>
    stage.send({ do: "soften", pairs: conflict.map(({ a, b }) => [a, b]), gamma: 1 });
  const unlisted = allPairs - listed.length - conflict.length;
  return [
    conflict.length > 0 &&
      el(
        "div.conflict",
        {},
        el(
          "div.line",
          {},
          el(
            "b",
            {},
            conflict.length > 1
              ? `These ${conflict.length} cannot all hold`
              : "This one cannot hold",
          ),
          quietButton(conflict.length > 1 ? "Soften them" : "Soften it", soften),
        ),
        conflict.map((pair) => pairRow(stage, pair)),
      ),
    pins.map((pin) => pinRow(stage, pin)),
    listed.map((pair) => pairRow(stage, pair)),
    unlisted > 0 &&
      el("p.aside", {}, `${figures(unlisted)} more; the report on the Save page has all.`),
    !stage.pairs.length &&
      !pins.length &&
      el("p.aside", {}, "None yet. Click two nodes, or a cell above, to add what you know."),
  ];
}

class ByName {
  constructor(stage) {
    const chosen = [];
    const choose = (n) => (node) => {
      chosen[n] = { position: stage.graph.positions[node], name: stage.graph.names[node] };
      this.fields[n].input.value = chosen[n].name;
      add.disabled = !chosen[0] || !chosen[1] || chosen[0].position === chosen[1].position;
      (add.disabled ? this.fields[1 - n].input : add).focus();
    };
    this.fields = ["First node", "Second node"].map(
      (label, n) => new NodeSearch(stage, label, choose(n)),
    );
    this.fields.forEach(({ input }, n) =>
      input.addEventListener("input", () => ((chosen[n] = null), (add.disabled = true))),
    );
    const onclick = () => {
      stage.byName = null;
      stage.constrain(
        chosen[0].position,
        chosen[1].position,
        chosen.map(({ name }) => name),
      );
    };
    const add = (this.add = el("button.plain", { disabled: true, onclick }));
    this.root = el(
      "div.by-name",
      {},
      this.fields.map((field) => field.root),
      add,
    );
  }
}

function questionCard(stage) {
  const { question, askAbout, waiting } = stage.steering;
  const onchange = ({ target }) => stage.send({ do: "ask", part: target.value });
  const about = el(
    "select.quiet",
    { ariaLabel: "Ask about", title: "Which part to ask about", onchange },
    el("option", { value: "" }, "about any"),
    stage.graph.partNames.map((name, p) =>
      el("option", { value: name, selected: p === askAbout }, `about ${name}`),
    ),
  );
  if (!question) return askAbout !== null && el("div.line", {}, "No questions", about);
  const { a, b, names } = question;
  const disabled = waiting || stage.outbox.length > 0;
  const answer = (text, kind) =>
    el("button.plain", { disabled, onclick: () => stage.constrain(a, b, names, kind) }, text);
  const [first, second] = names.map((name) => el("b", { title: name }, shortened(name, 40)));
  return [
    el("p", {}, "Do ", first, " and ", second, " belong together?"),
    el(
      "div.line",
      {},
      answer("Yes", "existence"),
      answer("No", "absence"),
      quietButton("Skip", () => stage.send({ do: "skip", node: a })),
      about,
    ),
  ];
}
