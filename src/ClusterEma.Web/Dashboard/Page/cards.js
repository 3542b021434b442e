// What is said of one run, apart from its charts.
import { compare } from './curves.js';
import { attemptTable, bar, duration, firstOf, isOpen, note, notice, scoreText } from './parts.js';

const { el, number, numeric, count, counted, brief, clip, table } = Charts;
const mostIslands = 100;

const stops = {
  evaluations: 'the budget is spent', time: 'the time is up', target: 'the target is reached', stall: 'it had stalled',
  infeasible: 'no point met the constraints',
};

const fact = (name, value, ...remarks) => el('div', { class: 'card' },
  el('dt', {}, name), el('dd', {}, value), remarks.filter(Boolean).map(remark => el('dd', { class: 'muted' }, remark)));

const uncertainty = point => point?.standard_error != null && `a mean with standard error ${number(point.standard_error, 2)}`;

const card = (title, ...content) => el('section', { class: 'card', 'data-key': title }, el('h2', {}, title), content);

export function facts(run, history) {
  const { best, fraction, seconds, evaluations, front_score: front } = run;
  const standing = best?.violation ? el('span', { class: 'warn' }, `infeasible by ${number(best.violation, 3)}`) : `${history.sense}d`;
  const left = run.state === 'running' && fraction > 0.001 && `at most ${duration(seconds * (1 - fraction) / fraction)} more at this pace`;
  const failed = run.failed_evaluations > 0 && el('span', { class: 'warn' }, `${count(run.failed_evaluations)} failed`);
  const { workers } = run;
  const threads = () => (run.state === 'running'
    ? `${count(workers.busy_threads)} of ${counted(workers.threads, 'thread')} now` : `of ${counted(workers.threads, 'thread')}`);
  const spent = () => el('div', { class: 'spent' }, bar(fraction), `${Math.floor(100 * fraction)} %`);
  return [
    front ? fact('Front', counted(front.size, 'point'), `hypervolume ${number(front.hypervolume, 4)}`)
      : fact('Best value', number(best?.value, 10), best && standing, !isOpen(run.state) && uncertainty(run.point)),
    fact('Evaluations', count(evaluations), isOpen(run.state) && fraction != null ? spent() : stops[run.stop], failed),
    fact('Time', duration(seconds), left),
    fact('Speed', seconds > 0 ? brief(evaluations / seconds) : '–', 'evaluations a second'),
    workers && fact('Workers busy', `${Math.round(100 * workers.busy)} %`, threads()),
  ];
}

export const troubles = (run, progress) => [
  run.error && notice('bad', 'The run failed', clip(run.error, 2000)),
  run.waiting && notice('warn', 'The run is waiting', run.waiting),
  run.state === 'interrupted'
    && notice('warn', 'No process holds this run', `“ema resume ${run.id}” continues it from its last checkpoint.`),
  ...run.warnings.map(warning => notice('warn', 'Warning', clip(warning, 2000))),
  run.state === 'running' && progress?.workers?.advice && notice('warn', 'Warning', progress.workers.advice),
  run.async && notice('plain', 'Asynchronous', 'Each result is used as it arrives, so the seed alone does not repeat this run.'),
  run.first_failure && notice('warn', 'The first evaluation that failed', clip(run.first_failure, 2000)),
  run.folders.length > 0
    && notice('plain', 'Kept folders',
      run.folders.map(each => `${each.place} (${each.failed ? 'a failure' : 'the best point'})`).join(', ')),
];

export function pointCards({ point, point_evaluations: evaluations, state }) {
  const absence = isOpen(state) ? 'It comes with the first checkpoint.' : 'There is none.';
  if (!point) return card('Best point', el('p', { class: 'empty' }, absence));
  const error = each => (each.standard_error == null ? '' : ` ± ${number(each.standard_error, 3)}`);
  const row = each => [clip(each.name, 200), clip(each.label ?? number(each.value, 12), 60) + error(each)];
  const [variables, outputs] = [point.variables.map(row), point.outputs.map(row)];
  const constraints = point.constraints.map(({ name, slack, satisfied }) =>
    [clip(name, 200), el('span', { class: satisfied ? 'good' : 'bad' }, satisfied ? 'holds' : 'broken'), number(slack)]);
  const age = isOpen(state) && `At the last checkpoint, after ${counted(evaluations, 'evaluation')}.`;
  const value = [number(point.value, 12), uncertainty(point)].filter(Boolean).join(', ');
  const extent = firstOf(variables.length, point.variable_count, 'variable');
  return [
    card('Best point',
      note([`Its value is ${value}.`, age, extent].filter(Boolean).join(' ')),
      table('Best point', ['Variable', numeric('Value')], variables)),
    outputs.length > 0 && card('Named values',
      note(firstOf(outputs.length, point.output_count, 'value')), table('Named values', ['Name', numeric('Value')], outputs)),
    constraints.length > 0 && card('Constraints',
      note(firstOf(constraints.length, point.constraint_count, 'constraint', 'tightest') || 'At the best point, the tightest first.'),
      table('Constraints', ['Constraint', 'State', numeric('Slack')], constraints)),
  ];
}

export function islandCard(progress, addresses, maximize) {
  const all = progress.islands.map((island, index) => ({ ...island, index }));
  const rank = (a, b) => (a.best && b.best ? compare(a.best, b.best, maximize) : !a.best - !b.best);
  const shown = all.length > mostIslands ? all.toSorted(rank).slice(0, mostIslands) : all;
  const rows = shown.map(({ index, algorithm, evaluations, best }) =>
    [`${index + 1}`, addresses && (addresses[index] ?? 'being placed'), algorithm, count(evaluations), scoreText(best, 7)].filter(Boolean));
  return card('Islands', note(firstOf(shown.length, all.length, 'island', 'best')),
    table('Islands', ['Island', addresses && 'Node', 'Algorithm', numeric('Evaluations'), numeric('Best value')].filter(Boolean), rows));
}

export const attemptCard = attempts =>
  card('Recoveries', note('After a loss or an interruption, the run goes on from its last checkpoint.'), attemptTable(attempts, false));
