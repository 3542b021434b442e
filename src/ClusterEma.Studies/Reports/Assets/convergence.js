// Adds to Charts the step curves over evaluations, and a run's convergence.
'use strict';

(() => {
  const { number, numeric, count, counted, brief, clip, least, greatest, colour, scale, wantsLog, axis, tip, table, figure, dash } = Charts;

  /** The last of the ascending points at or before x. */
  const pointAt = (points, x) => points.findLast(point => point[0] <= x);

  /** The option for step curves over evaluations: `{ name, index, points: [[x, y]], band: [[x, low, high]], end }`. */
  function curves(look, lines, { yName, logX, logY, y: given, text = number }) {
    const ends = lines.map(line => line.end ?? 0).filter(end => end > 0);
    const xs = lines.flatMap(line => line.points.map(point => point[0])).concat(ends);
    const x = scale(logX ? xs : [0, ...xs], logX, brief);
    const y = given ?? scale(lines.flatMap(line => [...line.points, ...(line.band ?? [])].flatMap(point => point.slice(1))), logY);
    const stairs = (band, side) => band.flatMap((row, i) => [row[0], (band[i + 1] ?? row)[0]].map(at => [x.to(at), y.to(row[side])]));
    const bands = lines.filter(line => line.band?.length).map(line => ({
      type: 'custom', silent: true, data: [[x.axis.min, y.axis.min]], tooltip: { show: false },
      renderItem: (_, api) => ({
        type: 'polygon', style: { fill: colour(look, line.index), opacity: 0.16 },
        shape: { points: [...stairs(line.band, 1), ...stairs(line.band, 2).reverse()].map(point => api.coord(point)) },
      }),
    }));
    const series = lines.map(({ name, index, points, end }) => ({
      name, type: 'line', step: 'end', symbol: 'circle', color: colour(look, index), clip: false,
      showSymbol: points.length === 1 && !(end > points[0][0]),
      lineStyle: { width: lines.length > 8 ? 1.25 : 2, type: dash(index) }, emphasis: { disabled: true },
      data: [...points, ...(points.length && end > points.at(-1)[0] ? [[end, points.at(-1)[1]]] : [])]
        .map(([at, value]) => [x.to(at), y.to(value), at]),
    }));
    const formatter = ([{ value: [, , at] }]) => tip(counted(at, 'evaluation'), lines.filter(line => pointAt(line.points, at))
      .slice(0, 16).map(line => `${clip(line.name, 40)}: ${text(pointAt(line.points, at)[1], 10)}`));
    return {
      xAxis: axis(look, 'Evaluations', x), yAxis: axis(look, yName, y), series: [...bands, ...series],
      tooltip: { trigger: 'axis', axisPointer: { axis: 'x' }, formatter },
    };
  }

  /**
   * When a curve of [evaluations, value, violation] came within one part in 10⁹ of its end, and what share of the run that is; null
   * without points. Later changes are mostly rounding, and would make a run that has long converged look busy.
   */
  function lastImprovement(points, end) {
    const last = points.at(-1);
    if (!last) return null;
    const differs = point => [1, 2].some(i => Math.abs(point[i] - last[i]) > 1e-9 * Math.abs(last[i]));
    const [evaluations] = points[points.findLastIndex(differs) + 1];
    return { evaluations, share: evaluations / Math.max(end ?? 0, last[0]) };
  }

  const percent = share => `${number(100 * share, 3)}%`;

  function convergenceSpec({ title = 'Convergence', valueName = 'Best value', series, end, maximize, description, height }) {
    const all = series.flatMap(line => line.points);
    const values = all.filter(point => !point[2]).map(point => point[1]);
    const best = maximize ? greatest(values) : least(values);
    const first = least(all.filter(point => !point[2]).map(point => point[0]));
    const improved = lastImprovement(series[0]?.points ?? [], end);
    const when = improved && ` The last improvement, to nine digits, came after ${counted(improved.evaluations, 'evaluation')}, `
      + `at ${percent(improved.share)} of the run.`;
    const violations = all.map(point => point[2] ?? 0);
    const summary = values.length
      ? `The best value is ${number(best, 10)}.${when}`
        + (first > least(all.map(point => point[0])) ? ` The first feasible point came after ${count(first)}.` : '')
      : `No point is feasible, so this is the constraints' violation. The least is ${number(least(violations))}.`;
    const option = (look, { logX, logY, gap, violation, hidden }) => {
      const broken = !values.length || violation;
      const shown = points => (broken ? points.map(point => [point[0], point[2] ?? 0])
        : points.filter(point => !point[2]).map(point => [point[0], gap ? Math.abs(point[1] - best) : point[1]]));
      const lines = series.map((line, index) => ({ name: line.name, index, end: line.end ?? end, points: shown(line.points) }));
      const yName = broken ? 'Violation' : gap ? 'Gap to the best value' : valueName;
      return curves(look, lines.filter(line => !hidden.has(line.index)), { yName, logX, logY: logY || (gap && !broken) });
    };
    const rows = () => series.flatMap(line => line.points.map(([at, value, violation]) =>
      [line.name, count(at), number(value, 12), number(violation ?? 0)]));
    return {
      title, height, option, description: description ?? summary, canHide: true,
      empty: all.length ? null : 'No evaluation has succeeded, so there is nothing to plot.',
      legend: series.length > 1 ? series.map(line => line.name) : [],
      toggles: [
        { key: 'logX', label: 'Log x', on: true }, { key: 'logY', label: 'Log y', on: wantsLog(values.length ? values : violations) },
        values.length && { key: 'gap', label: 'Gap to best' },
        values.length && values.length < all.length && { key: 'violation', label: 'Violation' },
      ].filter(Boolean),
      table: () => table(title, ['Curve', numeric('Evaluations'), numeric('Value'), numeric('Violation')], rows()),
    };
  }

  /**
   * Appends the best value against evaluations. `data` is { title, series: [{ name, points: [[evaluations, value, violation]] }], end,
   * maximize }, with values in the user's sense and `end` the evaluations so far. Returns { element, update(data), dispose() }.
   */
  function convergence(parent, data) {
    const drawn = figure(parent, convergenceSpec(data));
    return { ...drawn, update: next => drawn.update(convergenceSpec(next)) };
  }

  Object.assign(Charts, { curves, convergence, lastImprovement, percent });
})();
