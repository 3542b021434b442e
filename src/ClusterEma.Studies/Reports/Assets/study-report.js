// Shows a StudySummary.
'use strict';

(() => {
  const { el, number, numeric, count, counted, axis, scale, tip, table, colour, figure, disclosure } = Charts;
  const { data: study, percent } = Report;
  const { algorithms, cases, overall } = study;
  const MOST_OPEN_CASES = 24;
  const MOST_DOTS = 100;
  const isContest = algorithms.length > 1 && cases.length > 0;
  const chance = p => (p < 1e-4 && p > 0 ? p.toExponential(1) : number(p, 2));
  const value = figureOf => (Number.isFinite(figureOf) || figureOf == null ? number(figureOf) : 'infeasible');
  const verdict = test => el('span', { class: { win: 'good', loss: 'bad', tie: 'muted' }[test.outcome] }, test.verdict);

  function summary() {
    const runs = cases.length * algorithms.length * study.runs;
    const cells = cases.flatMap(each => each.cells);
    const total = key => cells.reduce((sum, cell) => sum + cell.statistics[key], 0);
    const leaders = overall.standings.filter(each => each.meanRank === overall.standings[0].meanRank);
    const { friedman } = overall;
    const badge = study.warnings?.length ? ['centre bias', 'warn'] : ['no centre bias found', 'good'];
    Report.heading(study.name, study.canFindBias ? [badge] : [],
      `A study of ${counted(algorithms.length, 'algorithm')} on ${counted(cases.length, 'case')}`);
    Report.facts([
      isContest && ['Best mean rank', leaders.map(each => each.algorithm).join(', '),
        `${number(leaders[0].meanRank, 3)} of ${algorithms.length}`],
      friedman && ['Friedman test', `p = ${chance(friedman.p)}`, friedman.verdict],
      ['Runs', count(runs), `${count(study.runs)} for each case and algorithm`],
      ['Feasible', runs ? percent(total('feasible') / runs) : '–', `${counted(total('feasible'), 'run')}`],
    ].filter(Boolean));
    for (const warning of study.warnings ?? []) Report.notice('warn', `Centre bias: ${warning.algorithm}`, warning.message);
    if (study.notes.length) Report.notice('warn', 'What this study cannot tell', study.notes.join(' '));
    if (total('failed')) Report.notice('bad', `${counted(total('failed'), 'run')} failed`, 'They count as worse than any feasible run.');
  }

  function ranks(cards) {
    const { standings, pairs } = overall;
    const option = (look, _, width) => ({
      xAxis: axis(look, 'Mean rank (lower is better)', { axis: { min: 0, max: algorithms.length, minInterval: 1 }, label: String }),
      yAxis: Report.rows(look, standings.map(each => each.algorithm), width), grid: { right: 36 },
      series: [{
        type: 'bar', barMaxWidth: 16, label: { show: true, position: 'right', color: look.text, formatter: bar => number(bar.value, 3) },
        data: standings.map(each => ({ value: each.meanRank, itemStyle: { color: colour(look, algorithms.indexOf(each.algorithm)) } })),
      }],
    });
    const tests = (look, _, width) => ({
      xAxis: axis(look, 'Tests', { axis: { minInterval: 1, max: 'dataMax' }, label: count }),
      yAxis: Report.rows(look, standings.map(each => each.algorithm), width),
      series: [['wins', look.good], ['ties', look.muted], ['losses', look.bad]].map(([key, color]) => ({
        type: 'bar', stack: 'tests', barMaxWidth: 16, color, data: standings.map(each => each[key] || null),
        label: { show: true, color: look.surface, fontSize: 11 },
      })),
    });
    const standingsTable = () => table('Standings',
      ['Algorithm', ...['Mean rank', 'Wins', 'Ties', 'Losses', 'Untestable ties'].map(numeric)],
      standings.map(each =>
        [each.algorithm, number(each.meanRank, 3), ...[each.wins, each.ties, each.losses, each.untestable].map(n => count(n))]));
    const common = { height: Report.heightOf(standings.length), table: standingsTable };
    figure(cards, { ...common, title: 'Mean rank', option, description: 'In each case the algorithms are ranked by their median run.' });
    figure(cards, {
      ...common, title: 'Wins, ties and losses', option: tests,
      description: `From left to right: rank-sum tests against each rival in each case, at the level ${study.alpha}.`
        + (standings.some(each => each.untestable) ? ' Tests that could not have been significant count as ties.' : ''),
    });
    const headings = ['Algorithm', 'Against', 'Verdict', ...['Won / tied / lost', 'p', 'p (Holm)', 'Contrast'].map(numeric)];
    const rows = pairs.map(({ signedRank: test, wins, ties, losses, contrast }) =>
      [test.first, test.second, verdict(test), `${wins} / ${ties} / ${losses}`,
        chance(test.p), chance(test.adjustedP), number(contrast, 3)]);
    const words = "Wilcoxon's signed-rank test of the medians, with Holm's correction. A positive contrast favours the first algorithm.";
    cards.append(Report.card('Pairs over all cases', words, table('Pairs over all cases', headings, rows)));
  }

  const label = ({ problem, dimension, shifted }) => `${problem} (${dimension}${shifted ? ', shifted' : ''})`;

  function medians(cards) {
    const rows = cases.map((each, index) => {
      const first = Charts.least(each.cells.map(cell => cell.rank));
      const click = () => { document.getElementById(`case-${index + 1}`).open = true; };
      const median = ({ rank, statistics }) =>
        (isContest && rank === first && Number.isFinite(statistics.median)
          ? el('strong', {}, value(statistics.median)) : value(statistics.median));
      return [el('a', { href: `#case-${index + 1}`, click }, label(each)), ...each.cells.map(median)];
    });
    const words = `The number after a problem is its dimension.${isContest ? ' The best median of each case is bold.' : ''}`;
    cards.append(Report.card('Median results', words, table('Median results', ['Case', ...algorithms.map(numeric)], rows)));
  }

  function targetsReached(cards, { dimension, cases: included, evaluations, curves }) {
    const title = dimension == null ? 'Share of targets reached' : `Share of targets reached with ${counted(dimension, 'variable')}`;
    const option = (look, { logX, hidden }) => {
      const lines = curves.map(({ algorithm, shares }, index) =>
        ({ name: algorithm, index, points: evaluations.map((at, i) => [at, shares[i]]) }));
      const top = Math.max(1, Math.ceil(5 * Charts.greatest(curves.map(curve => curve.shares.at(-1))))) / 5;
      const y = { to: share => share, axis: { min: 0, max: top, interval: top > 0.4 ? 0.2 : 0.05 }, label: percent };
      return Charts.curves(look, lines.filter(line => !hidden.has(line.index)), { yName: 'Targets reached', logX, y, text: percent });
    };
    const omitted = dimension == null && included < cases.length ? ' Cases without a best known value are left out.' : '';
    figure(cards, {
      title, option, legend: algorithms, canHide: true, height: 360, toggles: [{ key: 'logX', label: 'Log x', on: true }],
      description: `Over all runs of ${counted(included, 'case')}. Each run has 51 targets: errors from 100 down to 1e-8. `
        + `Higher is better.${omitted}`,
      empty: curves.some(curve => curve.shares.at(-1) > 0) ? null : 'No run came within 100 of the best known value.',
      table: () => table(title, ['Evaluations', ...algorithms].map(numeric),
        evaluations.map((at, i) => [count(at), ...curves.map(curve => percent(curve.shares[i]))])),
    });
  }

  /** The quantile of ascending numbers, by linear interpolation. */
  function quantile(sorted, share) {
    const at = (sorted.length - 1) * share;
    return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
  }

  /** What an axis of a case shows: the value, or how far it falls short of the best known. */
  function measure(of, { error }) {
    const sign = of.sense === 'maximize' ? -1 : 1;
    return error ? { name: 'Error', to: x => sign * (x - of.bestKnown) } : { name: 'Value', to: x => x };
  }

  function toggles(of, values, logLabel) {
    const error = of.bestKnown != null;
    return [
      { key: 'log', label: logLabel, on: Charts.wantsLog(values.map(measure(of, { error }).to)) },
      error && { key: 'error', label: 'Error', on: true },
    ].filter(Boolean);
  }

  function medianCurves(cards, of) {
    const all = of.cells.flatMap(cell => cell.curve.median).filter(Number.isFinite);
    const option = (look, state) => {
      const { name, to } = measure(of, state);
      const lines = of.cells.map(({ algorithm, curve }, index) => ({
        name: algorithm, index,
        points: of.grid.map((at, i) => [at, to(curve.median[i])]).filter(row => row.every(Number.isFinite)),
        band: of.grid.map((at, i) => [at, to(curve.lower[i]), to(curve.upper[i])]).filter(row => row.every(Number.isFinite)),
      }));
      return Charts.curves(look, lines.filter(line => !state.hidden.has(line.index)), { yName: name, logX: state.logX, logY: state.log });
    };
    const quartiles = ({ curve }, i) => `${value(curve.median[i])} (${value(curve.lower[i])} to ${value(curve.upper[i])})`;
    figure(cards, {
      title: `Convergence on ${label(of)}`, option, legend: algorithms, canHide: true,
      description: 'The median run, and a band from the first to the third quartile.',
      empty: all.length ? null : 'No algorithm found a feasible point in most of its runs.',
      toggles: [{ key: 'logX', label: 'Log x', on: true }, ...toggles(of, all, 'Log y')],
      table: () => table('Medians and quartiles', ['Evaluations', ...algorithms].map(numeric),
        of.grid.map((at, i) => [count(at), ...of.cells.map(cell => quartiles(cell, i))])),
    });
  }

  function boxes(cards, of) {
    const samples = of.cells.map(cell => cell.values.filter(Number.isFinite));
    const names = of.cells.map(({ algorithm, values }, i) =>
      (samples[i].length < values.length ? `${algorithm} (${samples[i].length}/${values.length})` : algorithm));
    const five = sample => (sample.length ? [0, 0.25, 0.5, 0.75, 1].map(share => quantile(sample.toSorted((a, b) => a - b), share)) : []);
    const parts = ['Least', 'First quartile', 'Median', 'Third quartile', 'Greatest'];
    const option = (look, state, width) => {
      const { name, to } = measure(of, state);
      const shown = samples.map(sample => sample.map(to));
      const x = scale(shown.flat(), state.log);
      const data = shown.map((sample, i) => ({
        value: sample.length ? five(sample).map(x.to) : Array(5).fill('-'),
        itemStyle: { color: `${colour(look, i)}30`, borderColor: colour(look, i), borderWidth: 1.5 },
      }));
      const runs = shown.flatMap((sample, i) => (sample.length > MOST_DOTS ? [] : sample)
        .map(each => ({ value: [x.to(each), i], itemStyle: { color: colour(look, i), opacity: 0.6 } })));
      return {
        xAxis: axis(look, name, x), yAxis: Report.rows(look, names, width),
        tooltip: { formatter: ({ dataIndex: i }) => tip(names[i], five(shown[i]).map((each, part) => `${parts[part]}: ${number(each)}`)) },
        series: [
          { type: 'boxplot', boxWidth: [6, 20], clip: false, data },
          { type: 'scatter', silent: true, symbolSize: 5, clip: false, data: runs },
        ],
      };
    };
    figure(cards, {
      title: `Final values on ${label(of)}`, option, toggles: toggles(of, samples.flat(), 'Log scale'),
      height: Math.max(300, Report.heightOf(names.length)), empty: samples.flat().length ? null : 'No run found a feasible point.',
      description: 'The quartiles and extremes of the feasible runs.',
      table: () => table('Final values', ['Algorithm', ...parts.map(numeric)],
        samples.map((sample, i) => [names[i], ...parts.map((_, part) => number(five(sample)[part]))])),
    });
  }

  function toTarget(cards, of) {
    const hits = of.cells.flatMap(cell => cell.evaluationsToTarget);
    const start = Math.max(1, Math.floor(Charts.least(hits) / 2));
    const end = Math.max(of.grid.at(-1) ?? 1, Charts.greatest(hits));
    const option = (look, { logX, hidden }) => {
      const lines = of.cells.map(({ algorithm, evaluationsToTarget, values }, index) => ({
        name: algorithm, index, end, points: [[start, 0], ...evaluationsToTarget.map((at, i) => [at, (i + 1) / values.length])],
      }));
      const y = { to: share => share, axis: { min: 0, max: 1, interval: 0.25 }, label: percent };
      return Charts.curves(look, lines.filter(line => !hidden.has(line.index)), { yName: 'Runs at the target', logX, y, text: percent });
    };
    figure(cards, {
      title: `Evaluations to target on ${label(of)}`, option, legend: algorithms, canHide: true,
      description: `The share of runs that had reached ${number(of.target, 10)}.`, toggles: [{ key: 'logX', label: 'Log x', on: true }],
      empty: hits.length ? null : `No run reached the target, ${number(of.target, 10)}.`,
      table: () => table('Evaluations to target', ['Algorithm', 'Evaluations of each run that reached it'],
        of.cells.map(cell => [cell.algorithm, cell.evaluationsToTarget.map(count).join('; ') || 'none'])),
    });
  }

  function statistics(of) {
    const aims = of.target != null;
    const headings = ['Rank', 'Best', 'Median', 'Mean', 'Deviation', 'Worst', 'Feasible',
      ...(aims ? ['Success', 'Expected evaluations'] : [])];
    const rows = of.cells.map(({ algorithm, rank, values, statistics: s }) => [
      algorithm, number(rank), value(s.best), value(s.median), value(s.mean), number(s.deviation, 3), value(s.worst),
      `${s.feasible}/${values.length}`,
      ...(aims ? [percent(s.successRate), Number.isFinite(s.expectedEvaluations) ? count(s.expectedEvaluations) : '∞'] : []),
    ]);
    const tests = () => table('Rank-sum tests', ['Algorithm', 'Against', 'Verdict', ...['p', 'p (Holm)', 'Effect A'].map(numeric)],
      of.tests.map(test => [test.first, test.second, verdict(test), chance(test.p), chance(test.adjustedP), number(test.effect, 2)]));
    const commands = () => el('div', {}, of.cells.map(cell => Report.command(cell.command)));
    const origin = of.bestKnown == null ? '' : ` The error is measured from the best known, ${number(of.bestKnown, 10)}.`;
    const words = `The value is ${of.sense}d.${origin}`;
    return Report.card('Statistics', words, table(`Statistics of ${label(of)}`, ['Algorithm', ...headings.map(numeric)], rows),
      of.tests.length > 0 && disclosure('Rank-sum tests', tests), disclosure('Commands that repeat the first runs', commands));
  }

  /** A case is built when it is first opened, so that a study of any size opens at once. */
  function caseSection(of, index) {
    const cards = el('div', { class: `cards aligned${of.target == null ? '' : ' thirds'}` });
    function fill() {
      if (!details.open || cards.firstChild) return;
      medianCurves(cards, of);
      boxes(cards, of);
      if (of.target != null) toTarget(cards, of);
      cards.append(statistics(of));
    }
    const details = el('details', { id: `case-${index + 1}`, toggle: fill }, el('summary', {}, el('h2', {}, label(of))), cards);
    details.open = index === 0 || cases.length <= MOST_OPEN_CASES;
    Report.main.append(details);
    fill();
  }

  summary();
  if (cases.length) {
    const cards = Report.section(isContest ? 'Ranks and significance' : 'Overview');
    if (isContest) ranks(cards);
    medians(cards);
  }
  if (study.targetsReached.length) {
    const cards = Report.section('Targets reached');
    for (const shares of study.targetsReached) targetsReached(cards, shares);
  }
  cases.forEach(caseSection);
  Report.section('Repeat this study').append(Report.card('Command', 'Run it in the folder where the study was started.',
    Report.command(study.command)));
  Report.main.append(el('footer', { class: 'muted' }, `Report by ClusterEma ${study.build}. Charts by Apache ECharts.`));
})();
