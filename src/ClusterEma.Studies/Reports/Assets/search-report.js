// Adds to Report how a run's search went.
'use strict';

(() => {
  const { number, numeric, count, counted, axis, scale, tip, table, colour, figure } = Charts;
  const { data: run } = Report;
  const { improvements } = run;
  const maximize = run.isTradeOff || run.sense === 'maximize';
  const last = improvements.at(-1);
  const improved = Charts.lastImprovement(improvements.map(each => each.point), run.evaluationsSoFar);
  const islandName = index => `Island ${index + 1}`;

  /** Whether the search was still getting anywhere, in words. */
  function trend() {
    if (run.isNoisy) return 'The objective is noisy, so the curve shows single lucky values, which look better than their points are.';
    const half = improvements.findLast(({ point }) => point[0] <= run.evaluationsSoFar / 2)?.point;
    if (!last || last.point[2] || !half) return undefined;
    const change = Math.abs(half[1] - last.point[1]);
    return half[2] ? 'The first feasible point came in the second half of the run.'
      : improved.share <= 0.5 ? 'In the second half of the run the best value stayed the same to nine digits.'
        : `The second half of the run improved the best value by ${number(change, 3)}, from ${number(half[1], 10)}.`;
  }

  function convergence(cards) {
    const common = { end: run.evaluationsSoFar, maximize };
    const overall = [{ name: 'Best', points: improvements.map(each => each.point) }];
    const words = run.isTradeOff ? Charts.hypervolumeWords : { title: 'Best so far', description: trend() };
    Charts.convergence(cards, { ...common, ...words, series: overall });
    if (run.islands === 1 || !last || run.isTradeOff) return;
    const series = run.islandCurves.map((points, index) => ({ name: islandName(index), points }));
    const which = series.length < run.islands ? `of the first ${series.length} islands` : 'island';
    const description = `The best that each ${which} knew, immigrants included.`;
    Charts.convergence(cards, { ...common, title: 'Each island', series, description });
  }

  function finders(cards) {
    const names = [...new Set(improvements.map(each => each.algorithm))];
    const option = (look, { log, hidden }, width) => {
      const x = scale([log ? improvements[0].point[0] : 0, run.evaluations], log, Charts.brief);
      const many = run.islands > 12;
      const yAxis = many ? axis(look, 'Island', { axis: { min: 1, max: run.islands, minInterval: 1 }, label: count }, { inverse: true })
        : Report.rows(look, run.islandAlgorithms.map((_, index) => islandName(index)), width);
      const series = names.map((name, index) => ({
        type: 'scatter', color: colour(look, index), symbolSize: 8, clip: false,
        data: improvements.filter(each => each.algorithm === name && !hidden.has(index)).map(each => ({
          value: [x.to(each.point[0]), each.island + (many ? 1 : 0), improvements.indexOf(each)],
          ...(each === last && { symbol: 'diamond', symbolSize: 18, itemStyle: { opacity: 1, borderColor: look.text, borderWidth: 1.5 } }),
        })),
      }));
      const describe = ({ algorithm, island, point: [at, value, violation] }) => tip(`${algorithm} on island ${island + 1}`,
        [`Evaluation ${count(at)}`, `Value ${number(value, 10)}`, ...(violation ? [`Violation ${number(violation)}`] : [])]);
      const formatter = ({ value }) => describe(improvements[value[2]]);
      return { xAxis: axis(look, 'Evaluations', x), yAxis, series, tooltip: { formatter } };
    };
    const headings = [numeric('Evaluation'), numeric('Island'), 'Algorithm', numeric('Value'), numeric('Violation')];
    figure(cards, {
      title: 'Who found each improvement', option, legend: names, canHide: true, toggles: [{ key: 'log', label: 'Log x', on: true }],
      description: `The best point, the diamond, came from island ${last.island + 1} (${last.algorithm}). `
        + 'Of improvements close together, the last is kept.',
      table: () => table('Improvements, latest first', headings, improvements.toReversed().map(({ point: [at, value, violation], ...by }) =>
        [count(at), count(by.island + 1), by.algorithm, number(value, 12), number(violation)])),
    });
  }

  function migration(cards) {
    const { routes, islandAlgorithms } = run;
    const names = [...new Set(islandAlgorithms)];
    const found = routes.map((_, island) => improvements.filter(each => each.island === island && !run.isTradeOff).length);
    const option = (look, _, width) => {
      const room = Math.min(34, (Math.min(width, 300) * 2) / routes.length);
      const isMutual = (from, to) => routes[to].includes(from);
      const links = routes.flatMap((destinations, from) => destinations.filter(to => from < to || !isMutual(from, to))
        .map(to => ({ source: from, target: to, symbol: [isMutual(from, to) ? 'arrow' : 'none', 'arrow'] })));
      const hubs = run.topology === 'star' && routes.length > 3 ? 1 : 0;
      const angle = island => (2 * Math.PI * (island - hubs)) / (routes.length - hubs);
      const place = island => (island < hubs ? { x: 0, y: 0 } : { x: 100 * Math.sin(angle(island)), y: -100 * Math.cos(angle(island)) });
      const data = routes.map((_, island) => ({
        ...place(island), name: String(island + 1), symbolSize: room * (0.8 + (0.45 * found[island]) / Math.max(1, ...found)),
        itemStyle: { color: colour(look, names.indexOf(islandAlgorithms[island])) },
      }));
      const describe = island => tip(islandName(island), [islandAlgorithms[island], counted(found[island], 'improvement')]);
      return {
        tooltip: { formatter: ({ dataType, dataIndex }) => (dataType === 'node' ? describe(dataIndex) : '') },
        series: [{
          type: 'graph', preserveAspect: true, data, links, top: 26, bottom: 26, left: 26, right: 26,
          edgeSymbolSize: links.length > 24 ? 4 : 8,
          label: { show: true, color: look.surface, fontWeight: 600, fontSize: routes.length > 20 ? 9 : 12 },
          lineStyle: { color: look.muted, opacity: links.length > 70 ? 0.25 : 0.7, width: links.length > 24 ? 0.75 : 1.5 },
        }],
      };
    };
    const isolated = run.topology === 'none' || !run.migrants;
    figure(cards, {
      title: 'Migration', option, legend: names,
      description: (isolated ? 'The islands are isolated.'
        : `Topology ${run.topology}: an arrow carries ${counted(run.migrants, 'migrant')} an epoch.`)
        + (!isolated && run.topology === 'random' ? ' The routes change every epoch; these are the first.' : '')
        + (routes.length < run.islands
          ? ` These are the first ${routes.length} of ${count(run.islands)} islands and the routes between them.` : '')
        + (run.isTradeOff ? ' Each island favours its own part of the front.' : ' A larger island found more improvements.'),
      table: () => table('Migration', ['Island', 'Algorithm', numeric('Improvements'), 'Sends to'], routes.map((destinations, island) =>
        [count(island + 1), islandAlgorithms[island], count(found[island]), destinations.map(to => to + 1).join(', ') || 'none'])),
    });
  }

  Report.search = () => {
    convergence(Report.section('Convergence'));
    if (!(last && !run.isTradeOff) && run.islands === 1) return;
    const cards = Report.section('The search');
    if (last && !run.isTradeOff) finders(cards);
    if (run.islands > 1) migration(cards);
  };
})();
