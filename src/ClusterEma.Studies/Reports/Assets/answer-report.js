// Adds to Report a run's answer: its front or its fit, and its best point.
'use strict';

(() => {
  const { el, number, numeric, count, counted, axis, scale, tip, table, colour, figure } = Charts;
  const { data: run, percent } = Report;
  const { best } = run;
  const MOST_ROWS = 24;

  const range = each => (each.kind === 'choice' ? `one of ${each.choices}` : each.bound === 'fixed' ? 'fixed'
    : each.max === Infinity ? (each.min === -Infinity ? 'any' : `from ${number(each.min)}`)
      : each.min === -Infinity ? `up to ${number(each.max)}`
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
    const { variableCount } = best;
    const few = variableCount <= MOST_ROWS;
    const binned = best.binWidth > 1 ? ` Each mark is the mean and range of ${count(best.binWidth)} neighbours.` : '';
    figure(cards, {
      title: 'Variables against their bounds', option: few ? dots : strip, height: few ? Report.heightOf(variableCount) : undefined,
      description: `Where each value lies between its min and its max.${binned}`,
    });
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

  function values(cards) {
    const { variables, variableCount, outputs, outputCount } = best;
    const hasErrors = !!run.fit?.names;
    const error = each => (each.standardError == null ? 'none' : `± ${number(each.standardError, 3)}`);
    const headings = ['Variable', numeric('Value'), hasErrors && numeric('Standard error'), 'Range', 'At a bound'];
    const rows = variables.map(each => [each.name, each.value, hasErrors && error(each), range(each),
      atBound(each) ? el('span', { class: 'warn' }, each.bound) : 'no'].filter(Boolean));
    if (variableCount) {
      const words = `At a bound: ${count(best.atBounds)} of ${counted(variableCount, 'variable')}.`;
      cards.append(
        Report.panel('Variables', words + listed(rows.length, variableCount, 'first'), table('Variables', headings.filter(Boolean), rows)));
    }
    if (outputCount) {
      cards.append(
        Report.panel('Named values', `What the formulas and the program give at this point.${listed(outputs.length, outputCount, 'first')}`,
        table('Named values', ['Name', numeric('Value')], outputs.map(each => [each.name, number(each.value, 10)]))));
    }
  }

  function curve(cards, { xName, yName, points, count: all, isWeighted }) {
    const residual = ([, observed, model, sigma]) => (observed - model) / sigma;
    const describe = ({ dataIndex }) => tip(`${xName} = ${number(points[dataIndex][0])}`,
      [`Observed ${number(points[dataIndex][1])}`, `Model ${number(points[dataIndex][2])}`,
        `Residual ${number(residual(points[dataIndex]))}`]);
    const xs = points.map(point => point[0]);
    const logX = Charts.least(xs) > 0 ? [{ key: 'logX', label: 'Log x' }] : [];
    const chart = (name, ys, series) => (look, state) => {
      const [x, y] = [scale(xs, state.logX), scale(ys, state.logY)];
      const marks = (of, more) => ({ clip: false, ...more, data: points.map(point => [x.to(point[0]), y.to(of(point))]) });
      const dots = of => marks(of, { type: 'scatter', symbolSize: points.length > 300 ? 4 : 8, color: colour(look, 0) });
      const line = of => marks(of, { type: 'line', showSymbol: false, silent: true, color: colour(look, 1), z: 3 });
      return { xAxis: axis(look, xName, x), yAxis: axis(look, name, y), series: series(dots, line), tooltip: { formatter: describe } };
    };
    const thinned = points.length < all ? ` An even choice of ${count(points.length)} is shown.` : '';
    figure(cards, {
      title: 'Data and model', legend: ['Observed', 'Model'], toggles: [...logX, { key: 'logY', label: 'Log y' }],
      description: `${counted(all, 'observation')}. The line joins the model's values at them.${thinned}`,
      option: chart(yName, points.flatMap(point => point.slice(1, 3)), (dots, line) => [dots(point => point[1]), line(point => point[2])]),
      table: () => table('Data and model', [xName, 'Observed', 'Model', 'Residual'].map(numeric),
        points.map(point => [...point.slice(0, 3), residual(point)].map(value => number(value)))),
    });
    figure(cards, {
      title: 'Residuals', toggles: logX,
      option: chart('Residual', [0, ...points.map(residual)], (dots, line) => [dots(residual), line(() => 0)]),
      description: `Observed less model${isWeighted ? ', divided by sigma' : ''}. They should scatter evenly about 0: a pattern shows `
        + 'something that the model lacks.',
    });
  }

  function correlations({ names, correlations: rows }) {
    const cell = (value, isOwn) => el('span', { class: !isOwn && Math.abs(value) > 0.99 && 'warn' }, value.toFixed(3));
    return Report.panel('Correlations', 'Near 1 or -1, the data hardly tell two parameters apart: a change of one makes up for the other.',
      table('Correlations', ['Parameter', ...names.map(numeric)],
        rows.map((row, a) => [names[a], ...row.map((value, b) => cell(value, a === b))])));
  }

  Report.answer = () => {
    if (run.front) Charts.front(Report.section('The front'), run.front);
    if (run.fit?.curve) curve(Report.section('The fit'), run.fit.curve);
    if (!best) return;
    const cards = Report.section(run.front ? 'The balanced point' : 'The best point');
    cards.append(...best.drawn.map(each => (each.items ? ordering : matrix)(each)));
    values(cards);
    if (run.fit?.names?.length > 1) cards.append(correlations(run.fit));
    if (best.bins.some(bin => bin[0] != null)) point(cards);
    if (best.constraintCount) slack(cards);
  };
})();
