// The part of Plotly.js that we call. The page loads it as a global, from the Python package.

interface PlotlyFigure {
  data: object[];
  layout: { width?: number; height: number; paper_bgcolor?: string };
}

/** An element that Plotly has drawn in. */
interface PlotlyPlot extends HTMLElement {
  on(event: "plotly_click", listen: (click: { points: { customdata?: unknown }[] }) => void): void;
}

declare var Plotly: {
  react(plot: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
  purge(plot: HTMLElement): void;
  toImage(figure: PlotlyFigure, options: object): Promise<string>;
  downloadImage(figure: PlotlyFigure, options: object): Promise<string>;
};
