// The rows of buttons: the tools above the drawing, the layouts below it, and those of the list.

const LAYOUT_WORDS = { layers: "Layers", map: "Map", matrix: "Matrix" };
const TOOL_TITLES = {
  existence: "They will share a community (an existence constraint)",
  absence: "They will share no community (an absence constraint)",
  ignore: "Their link, or the lack of one, will not count (L = 0)",
};
const SECOND_CLICK = {
  existence: "put it together with",
  absence: "set it apart from",
  ignore: "ignore its link to",
};

function showTools(stage, selected) {
  const { tool } = lasting;
  const choose = (chosen) => ((lasting.tool = chosen), (stage.lasso = false), stage.show());
  const onclick = () => ((stage.lasso = !stage.lasso), stage.show());
  refill(stage.tools, [tool, stage.lasso], () => [
    choice("Tool", KIND_WORDS, stage.lasso ? null : tool, choose, TOOL_TITLES),
    el(
      "button.plain",
      { ariaPressed: String(stage.lasso), title: "Select several nodes, to pin them", onclick },
      "Lasso",
    ),
  ]);
  let hint = ["Click a node to inspect it, and a second to ", SECOND_CLICK[tool], " the first."];
  if (stage.lasso || selected.length > 1)
    hint = ["Draw round nodes to select them, then choose ", el("b", {}, "Put in…")];
  else if (selected.length)
    hint = [
      `Click a second node to ${SECOND_CLICK[tool]} `,
      el("b", {}, stage.graph.names[selected[0]]),
      ". Esc cancels.",
    ];
  fill(stage.hint, hint).classList.toggle("urgent", selected.length === 1 && !stage.lasso);
}

function showConstraints(stage) {
  const { steering, pairs, pinned } = stage;
  const n = steering.allPairs + pairs.length - steering.pairs.length + pinned.size;
  const byName = () => {
    stage.byName = stage.byName ? null : new ByName(stage);
    stage.show();
    stage.byName?.fields[0].input.focus();
  };
  refill(stage.listHead, n, () => [
    el("h5", {}, `Constraints (${figures(n)})`),
    quietButton("By name", byName),
    n > 0 && quietButton("Clear", () => stage.send({ do: "clear" })),
  ]);
  if (stage.form.firstChild !== (stage.byName?.root ?? null)) fill(stage.form, stage.byName?.root);
  if (stage.byName) fill(stage.byName.add, `Add “${KIND_WORDS[lasting.tool]}”`);
  refill(stage.list, [pairs, steering.pins, stage.found.key], () => constraintList(stage));
}

function showFooter(stage) {
  const { graph, found } = stage;
  const { camera, thinned } = stage.drawing;
  if (!camera) return;
  stage.drawing.root.classList.toggle("held", stage.lasso || camera.zoom > 1);
  const arrange = (layout) => stage.send({ do: "arrange", layout });
  const zoom = (text, ariaLabel, factor) =>
    el(
      "button.quiet.zoom",
      { ariaLabel, title: ariaLabel, onclick: () => (camera.zoomBy(factor), stage.show()) },
      text,
    );
  const key = (name, part) => {
    const mark = svgElement("key");
    mark.innerHTML = `<path d="${outline(part, 6, 7, 4.5)}" fill="${GREY}"/>`;
    return [mark, `${shortened(name, 20)} `];
  };
  const shown = [!graph.whole && `${figures(graph.n)} of ${figures(graph.allNodes)} nodes`, thinned]
    .filter(Boolean)
    .join(", ");
  stage.unsorted = found.moved.length > 0 || (stage.unsorted && stage.sorted === graph.key);
  stage.sorted = graph.key;
  refill(stage.footer, [graph.key, shown, camera.zoom > 1, stage.unsorted], () => [
    choice("Layout", LAYOUT_WORDS, graph.layout, arrange),
    stage.unsorted &&
      quietButton(
        "Sort again",
        () => arrange(graph.layout),
        "Nodes stay put while you click. This sorts them anew.",
      ),
    el(
      "small.keys",
      { title: shown && `Drawn: ${shown}` },
      graph.partNames.map(key),
      shown && `· ${shown}`,
    ),
    camera.zoom > 1 && quietButton("Show all", () => (camera.reset(), stage.show())),
    el(
      "div.line.rare",
      {},
      zoom("−", "Zoom out", 1 / 1.8),
      zoom("+", "Zoom in", 1.8),
      ["svg", "png"].map((format) =>
        quietButton(format.toUpperCase(), () => saveDrawing(stage, format), "Save what you see"),
      ),
    ),
  ]);
}
