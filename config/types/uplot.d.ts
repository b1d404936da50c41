// As much of uPlot as the Observer uses. The library itself is served from its WebJar.
export default class uPlot {
  constructor(options: object, data: number[][], target: HTMLElement);
  setData(data: number[][]): void;
  setSize(size: { width: number; height: number }): void;
  destroy(): void;
}
