// Shows the data that RunReport writes: the answer first, and the search last.
'use strict';

(() => {
  const { el, number, count, counted } = Charts;
  const { data: run, percent } = Report;
  const { best, front, fit } = run;
  const improved = Charts.lastImprovement(run.improvements.map(each => each.point), run.evaluationsSoFar);

  function result() {
    if (front) {
      const { size, hypervolume, gain, since } = front.score;
      return [
        ['Front', counted(size, 'point'), Charts.clip(front.objectives.map(each => each.name).join(' against '), 80)],
        ['Hypervolume', number(hypervolume, 4), since ? `${percent(gain)} of it won since evaluation ${count(since)}` : ''],
      ];
    }
    const aim = `${run.sense}d${run.target == null ? '' : `, target ${number(run.target)}`}`;
    return [
      [run.isFit ? 'Sum of squares' : 'Best value', best ? number(best.value, 10) : 'none', aim],
      ...best?.standardError == null ? [] : [['Standard error', number(best.standardError, 2), 'the value is a mean of fresh evaluations']],
      ...fit?.degreesOfFreedom
        ? [['Residual deviation', number(fit.residualDeviation, 4), `${counted(fit.degreesOfFreedom, 'degree')} of freedom`]]
        : [],
    ];
  }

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
      ...result(),
      ['Evaluations', count(run.evaluations), reason],
      ...front ? [] : [['Last improvement', improved ? `at ${percent(improved.share)}` : 'none',
        improved ? 'of the run, to nine digits' : '']],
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
    if (fit?.reason) Report.notice('warn', 'Standard errors are missing', fit.reason);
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
  Report.answer();
  Report.why();
  Report.search();
  repeat(Report.section('Repeat this run'));
  Report.main.append(el('footer', { class: 'muted' }, `Report by ClusterEma ${run.build}. Charts by Apache ECharts.`));
})();
