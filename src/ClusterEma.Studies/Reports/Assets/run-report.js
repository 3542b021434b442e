// Shows the data that RunReport writes.
'use strict';

(() => {
  const { el, number, numeric, count, counted, axis, scale, tip, table, colour, figure } = Charts;
  const { data: run, percent } = Report;
  const { best, improvements } = run;
  const maximize = run.sense === 'maximize';
  const last = improvements.at(-1);
  const improved = Charts.lastImprovement(improvements.map(each => each.point), run.evaluationsSoFar);
  const islandName = index => `Island ${index + 1}`;
  const MOST_ROWS = 24;

  function summary() {
    const tone = { finished: 'good', failed: 'bad' }[run.state] ?? 'warn';
    const verdict = !best ? [['no result', 'bad']] : !best.constraintCount ? []
      : [best.violation ? ['not feasible', 'bad'] : ['feasible', 'good']];
    const created = new Date(run.created).toISOString().slice(0, 16).replace('T', ' ');
    Report.heading(run.problem, [[run.state, tone], ...verdict], `Run ${run.id} · started ${created} UTC`);
    const reason = {
      evaluations: 'the budget is spent', target: 'the target is reached', time: 'the time is up', stall: 'the best stopped improving',
      infeasible: 'no point met the constraints',
    }[run.stop] ?? (run.budget ? `of ${count(run.budget)}` : 'unfinished');
    const threads = () => `of ${counted(run.workers.threads, 'thread')}, ${count(run.parallel)} in flight`;
    Report.facts([
      ['Best value', best ? number(best.value, 10) : 'none', `${run.sense}d${run.target == null ? '' : `, target ${number(run.target)}`}`],
      ...best?.standardError == null ? [] : [['Standard error', number(best.standardError, 2), 'the value is a mean of fresh evaluations']],
      ['Evaluations', count(run.evaluations), reason],
      ['Last improvement', improved ? `at ${percent(improved.share)}` : 'none', improved ? 'of the run, to nine digits' : ''],
      ['Time', Report.duration(run.seconds), run.seconds > 0 ? `${Charts.brief(run.evaluations / run.seconds)} evaluations a second` : ''],
      ['Search', Charts.clip(run.algorithm.replaceAll(',', ', '), 60), `${counted(run.islands, 'island')}, seed ${run.seed}`],
      ...run.workers ? [['Workers busy', percent(run.workers.busy), threads()]] : [],
    ]);
    if (run.state === 'failed') Report.notice('bad', 'The run failed', run.error ?? '');
    else if (run.state !== 'finished') Report.notice('warn', 'The run is not finished', 'This is what it had found so far.');
    if (best?.violation) {
      const amount = `The best point breaks ${counted(best.broken, 'constraint')}, by ${number(best.violation)} in all.`;
      Report.notice('bad', 'No feasible point was found', amount);
    }
    for (const warning of run.warnings) Report.notice('warn', 'Warning', warning);
    if (run.failedEvaluations) {
      const title = `${count(run.failedEvaluations)} of ${counted(run.evaluations, 'evaluation')} failed`;
      Report.notice(best ? 'warn' : 'bad', title, run.firstFailure ? `The first: ${run.firstFailure}` : '');
    }
    for (const { place, failure } of run.folders) {
      const whose = failure ? 'a failed evaluation' : 'the best point';
      Report.notice('plain', `The folder of ${whose}`, failure ? `${place}: ${failure}` : place);
    }
  }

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
    Charts.convergence(cards, { ...common, title: 'Best so far', series: overall, description: trend() });
    if (run.islands === 1 || !last) return;
    const series = run.islandCurves.map((points, index) => ({ name: islandName(index), points }));
    const which = series.length < run.islands ? `of the first ${series.length} islands` : 'island';
    const description = `The best that each ${which} knew, immigrants included.`;
    Charts.convergence(cards, { ...common, title: 'Each island', series, description });
  }

  const range = each => (each.kind === 'choice' ? `one of ${each.choices}` : each.bound === 'fixed' ? 'fixed'
    : `${number(each.min)} to ${number(each.max)}${each.kind === 'log' ? ', log' : ''}`);
  const atBound = each => each.bound === 'lower' || each.bound === 'upper';
  const span = (look, name) => axis(look, name, {
    axis: { min: 0, max: 1, interval: 0.25 }, label: tick => ({ 0: 'min', 1: 'max' })[tick] ?? percent(tick),
  });

  function dots(look, _, width) {
    const { variables } = best;
    const label = each => ({ position: each.position > 0.5 ? 'left' : 'right', formatter: () => number(+each.value) });
    const dot = (each, index) =>
      ({ value: [each.position, index], label: label(each), itemStyle: { color: colour(look, atBound(each) ? 1 : 0), opacity: 1 } });
    const words = (each, index) => ({
      value: [0, index], symbolSize: 0, label: { position: 'right', formatter: () => `${Charts.clip(each.value, 20)} (${range(each)})` },
    });
    return {
      xAxis: span(look, 'Place between the bounds'), yAxis: Report.rows(look, variables.map(each => each.name), width),
      tooltip: { formatter: ({ dataIndex }) => tip(variables[dataIndex].name, [variables[dataIndex].value, range(variables[dataIndex])]) },
      series: [
        { type: 'bar', silent: true, barWidth: 4, color: look.grid, data: variables.map(each => (each.position == null ? 0 : 1)) },
        {
          type: 'scatter', symbolSize: 12, clip: false,
          label: { show: true, color: look.text, backgroundColor: look.surface, padding: [1, 4] },
          data: variables.map((each, index) => (each.position == null ? words : dot)(each, index)),
        },
      ],
    };
  }

  function strip(look) {
    const first = index => index * best.binWidth + 1;
    const name = index => (best.binWidth === 1 ? best.variables[index].name
      : `Variables ${count(first(index))} to ${count(Math.min(best.variableCount, first(index + 1) - 1))}`);
    const bins = best.bins.map((bin, index) => [first(index), ...bin, index]).filter(bin => bin[1] != null);
    const spread = (_, api) => {
      const [[x1, y1], [x2, y2]] = [1, 3].map(side => api.coord([api.value(0), api.value(side)]));
      return { type: 'line', shape: { x1, y1, x2, y2 }, style: { stroke: colour(look, 0), opacity: 0.3, lineWidth: 1.5 } };
    };
    const x = { axis: { min: 0, max: best.variableCount }, label: Charts.brief };
    return {
      xAxis: axis(look, 'Variable', x), yAxis: span(look, 'Place between the bounds'),
      tooltip: { formatter: ({ value }) => tip(name(value[4]), [[...new Set([value[1], value[3]].map(percent))].join(' to ')]) },
      series: [
        { type: 'custom', silent: true, data: bins, renderItem: spread, encode: { x: 0, y: [1, 3] } },
        { type: 'scatter', symbolSize: bins.length > 100 ? 4 : 8, color: colour(look, 0), clip: false, data: bins, encode: { x: 0, y: 2 } },
      ],
    };
  }

  const listed = (shown, all, which) =>
    (shown < all ? ` The table has the ${which} ${count(shown)}; ema show ${run.id} --json prints all.` : '');

  function point(cards) {
    const { variables, variableCount } = best;
    const few = variableCount <= MOST_ROWS;
    const binned = best.binWidth > 1 ? ` Each mark is the mean and range of ${count(best.binWidth)} neighbours.` : '';
    const { element } = figure(cards, {
      title: 'Variables against their bounds', option: few ? dots : strip, height: few ? Report.heightOf(variableCount) : undefined,
      description: `At a bound: ${count(best.atBounds)} of ${counted(variableCount, 'variable')}.${binned}`
        + listed(variables.length, variableCount, 'first'),
      table: () => table('Variables', ['Variable', numeric('Value'), 'Range', 'At a bound'],
        variables.map(each => [each.name, each.value, range(each), atBound(each) ? el('span', { class: 'warn' }, each.bound) : 'no'])),
    });
    element.querySelector('details').open = few;
  }

  function ordering({ name, items }) {
    const item = each => el('li', {}, each.name ?? String(each.number), each.name && el('span', { class: 'muted' }, ` ${each.number}`));
    const words = `${counted(items.length, 'item')}, from first to last${items[0].name ? ', each with its number in the table' : ''}.`;
    return Report.card(name, words, el('ol', { class: 'ordering' }, items.map(item)));
  }

  function matrix({ name, columns, rows }) {
    const labels = rows[0].cells[0].text != null;
    const cell = each => {
      const element = el('td', {}, each.text ?? number(each.number, 4));
      const [light, dark] = ['light', 'dark'].map(look => colour(Charts.themes[look], labels ? each.number : 0));
      const strength = labels ? 24 : 40 * (each.position ?? 0);
      element.style.background = `color-mix(in srgb, light-dark(${light}, ${dark}) ${strength}%, transparent)`;
      return element;
    };
    const head = el('tr', {}, el('td'), columns.map(heading => el('th', { scope: 'col' }, heading)));
    const body = rows.map(row => el('tr', {}, el('th', { scope: 'row' }, row.name), row.cells.map(cell)));
    const grid = el('table', { class: 'matrix' }, el('thead', {}, head), el('tbody', {}, body));
    const words = `${counted(rows.length, 'row')} and ${counted(columns.length, 'column')}. `
      + (labels ? 'Each choice has its colour.' : 'The stronger its colour, the nearer a value is to its upper bound.');
    return Report.card(name, words, el('div', { class: 'scroll', tabindex: 0, role: 'group', 'aria-label': name }, grid));
  }

  function slack(cards) {
    const { constraints, constraintCount } = best;
    const shown = constraints.slice(0, MOST_ROWS);
    const option = (look, { log }, width) => {
      const x = scale([0, ...shown.map(each => each.slack)], log);
      const data = shown.map((each, index) =>
        ({ value: [x.to(each.slack), index], itemStyle: { color: each.slack < 0 ? look.bad : look.good } }));
      const stem = ({ dataIndex }, api) => {
        const [[x1, y1], [x2, y2]] = [x.to(0), api.value(0)].map(at => api.coord([at, api.value(1)]));
        return { type: 'line', shape: { x1, y1, x2, y2 }, style: { stroke: data[dataIndex].itemStyle.color, lineWidth: 4, opacity: 0.45 } };
      };
      return {
        xAxis: axis(look, 'Slack', x), yAxis: Report.rows(look, shown.map(each => each.name), width),
        tooltip: { formatter: ({ dataIndex }) => tip(shown[dataIndex].name, [`Slack ${number(shown[dataIndex].slack)}`]) },
        series: [
          { type: 'custom', silent: true, data, renderItem: stem, encode: { x: 0, y: 1 } },
          { type: 'scatter', symbolSize: 12, clip: false, itemStyle: { opacity: 1 }, data },
        ],
      };
    };
    const state = each => el('span', { class: each.slack < 0 ? 'bad' : 'good' }, each.slack < 0 ? 'broken' : 'holds');
    const { element } = figure(cards, {
      title: 'Constraint slack', option, height: Report.heightOf(Math.max(shown.length, Math.min(best.variableCount, 12))),
      toggles: [{ key: 'log', label: 'Log scale', on: Charts.wantsLog(shown.map(each => Math.abs(each.slack))) }],
      description: `Broken: ${count(best.broken)} of ${counted(constraintCount, 'constraint')}. Slack near 0 is what holds the answer back.`
        + (shown.length < constraintCount ? ` These are the tightest ${shown.length}.` : '')
        + listed(constraints.length, constraintCount, 'tightest'),
      table: () => table('Constraints', ['Constraint', numeric('Slack'), 'State'],
        constraints.map(each => [each.name, number(each.slack), state(each)])),
    });
    element.querySelector('details').open = constraintCount <= MOST_ROWS;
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
    const found = routes.map((_, island) => improvements.filter(each => each.island === island).length);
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
        + ' A larger island found more improvements.',
      table: () => table('Migration', ['Island', 'Algorithm', numeric('Improvements'), 'Sends to'], routes.map((destinations, island) =>
        [count(island + 1), islandAlgorithms[island], count(found[island]), destinations.map(to => to + 1).join(', ') || 'none'])),
    });
  }

  function repeat(cards) {
    const words = [
      run.isAsync ? 'This run used each result as it arrived. The command makes a run like it, but the seed alone does not repeat it.'
        : 'With the same build and a deterministic objective, this gives the same result on any number of threads or machines,'
        + ' if their math functions round alike. Another C library, or a processor without FMA, can change it.',
      run.isFile && 'Run it in the folder where the run was started, with the same files.',
      (run.isTimed || run.state !== 'finished')
        && 'A run that the clock or the user stops takes the same path, but may end elsewhere on it.',
      run.extendedAt != null && `This run got a new budget after ${count(run.extendedAt)} evaluations, and its search began again from`
        + ' the best points. The command has the whole budget from the start, so it takes another path.',
      run.knownPoints > 0 && 'The run began with known values: unless the problem file names them, add the same --start and --known.',
      run.startFile && !run.start && `The starting points are too large to include: put your own file in place of ${run.startFile}.`,
    ];
    const href = run.start && URL.createObjectURL(new Blob([JSON.stringify(run.start)], { type: 'application/json' }));
    const start = href && el('a', { href, download: run.startFile }, 'Save the starting points');
    cards.append(Report.card('Command', words.filter(Boolean).join(' '), Report.command(run.command, start)));
  }

  summary();
  convergence(Report.section('Convergence'));
  if (best) {
    const cards = Report.section('The best point');
    cards.append(...best.drawn.map(each => (each.items ? ordering : matrix)(each)));
    if (best.variableCount) point(cards);
    if (best.constraintCount) slack(cards);
  }
  if (last || run.islands > 1) {
    const cards = Report.section('The search');
    if (last) finders(cards);
    if (run.islands > 1) migration(cards);
  }
  repeat(Report.section('Repeat this run'));
  Report.main.append(el('footer', { class: 'muted' }, `Report by ClusterEma ${run.build}. Charts by Apache ECharts.`));
})();
